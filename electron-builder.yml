appId: app.coalign
productName: Coalign
directories:
  output: release

files:
  - dist/{app,renderer,kernels,native}/**
  - samples/**
  - '!**/*.map'
  # These are inside the bundles already.
  - '!node_modules/{bmp-ts,commander,is-any-array,ml-*,zod}/**'
  # Of libheif's three builds, one is used.
  - '!node_modules/libheif-js/{libheif/**,libheif-wasm/*-bundle.*}'
  # These are needed only to compile.
  - '!node_modules/{node-addon-api,better-sqlite3/deps,better-sqlite3/src,sharp/src}/**'

# Native code and libvips open files by their real paths.
asarUnpack:
  - '**/*.node'
  - node_modules/{sharp,@img}/**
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
  target: dir
  category: Graphics
  executableName: coalign-app
  files:
    # A list of exclusions alone would mean "everything else".
    - package.json
    # On Linux the app uses sharp's WebAssembly build.
    - '!node_modules/@img/sharp-{linux,libvips}*/**'
    - '!node_modules/better-sqlite3/prebuilds/{darwin,win32,linuxmusl}*'
mac:
  target: dir
  category: public.app-category.photography
win:
  target: dir
