// The libraries that are compiled into the packages we ship, where no package manager can see them.

export interface Library {
  /** Where its source code is published. */
  source: string;
  /** Its file in build/licences/libraries, if that has another name. */
  file?: string;
  /** What stands in for that file if there is none. */
  terms?: string;
}

const github = (path: string): string => `https://github.com/${path}`;
const gnome = (name: string): string => `https://download.gnome.org/sources/${name}/`;

export const LIBRARIES: Record<string, Library | undefined> = {
  aom: { source: 'https://aomedia.googlesource.com/aom/' },
  cairo: { source: 'https://www.cairographics.org/releases/' },
  cgif: { source: github('dloebl/cgif') },
  emscripten: { source: github('emscripten-core/emscripten') },
  expat: { source: github('libexpat/libexpat') },
  fontconfig: { source: 'https://gitlab.freedesktop.org/fontconfig/fontconfig' },
  freetype: { source: 'https://freetype.org/download.html' },
  fribidi: { source: github('fribidi/fribidi') },
  glib: { source: gnome('glib') },
  harfbuzz: { source: github('harfbuzz/harfbuzz') },
  highway: { source: github('google/highway') },
  lcms: { source: 'https://www.littlecms.com/' },
  libarchive: { source: 'https://www.libarchive.org/' },
  libde265: { source: github('strukturag/libde265') },
  libexif: { source: 'https://libexif.github.io/' },
  libffi: { source: github('libffi/libffi') },
  libheif: { source: github('strukturag/libheif') },
  libimagequant: {
    source: github('lovell/libimagequant'),
    terms: 'Copyright Kornel Lesiński, Jef Poskanzer and Greg Roelofs, under BSD-2-Clause.',
  },
  libjpeg: { source: 'https://www.ijg.org/' },
  libnsgif: { source: 'https://www.netsurf-browser.org/projects/libnsgif/' },
  libpng: { source: github('pnggroup/libpng') },
  libraw: { source: 'https://www.libraw.org/download' },
  librsvg: { source: gnome('librsvg') },
  libtiff: { source: 'https://gitlab.com/libtiff/libtiff' },
  libultrahdr: { source: github('google/libultrahdr'), terms: 'Copyright its authors, under MIT.' },
  libvips: { source: github('libvips/libvips') },
  libwebp: { source: 'https://chromium.googlesource.com/webm/libwebp' },
  libxml2: { source: gnome('libxml2') },
  mozjpeg: { source: github('mozilla/mozjpeg'), file: 'libjpeg' },
  pango: { source: gnome('pango') },
  pixman: { source: 'https://www.cairographics.org/releases/' },
  'proxy-libintl': { source: github('frida/proxy-libintl'), terms: 'Copyright its authors, under LGPL-3.0.' },
  resvg: { source: github('linebender/resvg'), terms: 'Copyright its authors, under MIT.' },
  sqlite: { source: 'https://www.sqlite.org/', terms: 'SQLite is in the public domain.' },
  'zlib-ng': { source: github('zlib-ng/zlib-ng'), file: 'zlib' },
};

/** sharp's packages are not here, since each lists its libraries in its README. */
export const COMPILED_INTO: Record<string, string[] | undefined> = {
  'better-sqlite3': ['sqlite'],
  'libheif-js': ['libheif', 'libde265', 'emscripten'],
  'libraw-wasm': ['libraw', 'lcms', 'libjpeg', 'emscripten'],
};

/** The terms of packages that come without a licence file. */
export const UNSTATED: Record<string, string | undefined> = {
  'libraw-wasm': 'Copyright ybouane, under ISC.',
};

export const ABOUT_COMPILED = `This software is based in part on the work of the Independent JPEG Group, and on that of the FreeType Team.

Some of these libraries are under the LGPL or the MPL. Coalign does not change them, and loads them from the packages named
with each, in resources/app.asar.unpacked/node_modules, where you may replace them with builds of your own. Their source code
is at the address given with each. The scripts that build them, which name the exact versions, are at:

- ${github('lovell/sharp-libvips')}, ${github('libvips/build-win64-mxe')} and ${github('kleisauke/wasm-vips')}, for sharp
- ${github('catdad-experiments/libheif-js')}, for libheif-js
- ${github('ybouane/LibRaw-Wasm')}, for libraw-wasm`;
