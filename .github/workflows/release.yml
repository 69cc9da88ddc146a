# A tag such as v1.2.0 tests and packages the app on three systems, and drafts a release with the results.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - if: runner.os == 'Linux'
        run: .ci/run
      - run: npm run package
        env:
          COALIGN_HOMEPAGE: ${{ github.server_url }}/${{ github.repository }}
      - run: npx playwright test --config test/package app.spec.ts
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ runner.os }}
          # Packages on the fallback Electron are in a folder below, so they can't be released.
          path: release/coalign-*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" coalign-*
        env:
          GH_TOKEN: ${{ github.token }}
