appId: app.coalign
productName: Coalign
directories:
  output: release

files:
  - dist/{app,cli,program,renderer,kernels,native}/**
  - samples/**
  - '!**/*.map'
  # These are inside the bundles already.
  - '!node_modules/{bmp-ts,commander,is-any-array,ml-*,simplify-js,zod}/**'
  # Of libheif's three builds, one is used.
  - '!node_modules/libheif-js/{libheif/**,libheif-wasm/*-bundle.*}'
  # These are needed only to compile.
  - '!node_modules/{node-addon-api,better-sqlite3/deps,better-sqlite3/src,sharp/src}/**'

extraResources:
  - { from: build/bin, to: bin }
  - { from: dist/notices, to: notices }
  - { from: ., to: manual, filter: [README.md, docs/**] }

# A project is a folder, which only macOS can open as a document. So each also holds a file to double-click.
fileAssociations:
  - ext: coalign-project
    name: Coalign project
    description: Coalign project
    mimeType: application/x-coalign-project

# Native code and libvips open files by their real paths.
asarUnpack:
  - '**/*.node'
  - node_modules/{sharp,@img}/**
  # The LGPL asks that these can be replaced.
  - node_modules/{libheif-js,libraw-wasm}/**
  - samples/**

# Both native packages use Node-API, so one binary serves Node and Electron.
npmRebuild: false

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  resetAdHocDarwinSignature: true

linux:
  target: [AppImage, deb, tar.gz]
  maintainer: Coalign developers
  syncDesktopName: true
  synopsis: Photograph alignment and segmentation
  category: Graphics
  executableName: coalign-app
  files:
    # A list of exclusions alone would mean "everything else".
    - package.json
    # On Linux the app uses sharp's WebAssembly build.
    - '!node_modules/@img/sharp-{linux,libvips}*/**'
    - '!node_modules/better-sqlite3/prebuilds/{darwin,win32,linuxmusl}*'
appImage:
  # Left unset, this turns Chromium's sandbox off in the desktop entry.
  executableArgs: []
deb:
  packageCategory: graphics
  compression: gz
  depends: [libgtk-3-0t64 | libgtk-3-0, libasound2t64 | libasound2, libnss3, libgbm1, xdg-utils]
  recommends: [shared-mime-info]
  fpm: [build/linux-command=/usr/bin/coalign]
mac:
  target: dmg
  fileAssociations:
    - { ext: coalign, name: Coalign project folder, isPackage: true }
  category: public.app-category.photography
win:
  target: nsis
nsis:
  include: build/installer.nsh
