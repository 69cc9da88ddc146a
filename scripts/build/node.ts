import { build, type BuildOptions, type Plugin } from 'esbuild';

/** Half of zod is its translations, which every start would otherwise parse. English is imported apart from these. */
const withoutTranslations: Plugin = {
  name: 'without-translations',
  setup: (bundler) => bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: 'export {};' })),
};

/** Native packages find their binaries relative to their own files, so they stay outside the bundles. */
export const NODE_BUNDLE = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  external: ['electron', 'sharp', 'better-sqlite3'],
  sourcemap: 'linked',
  // Less to parse at each start. Names stay, for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: 'warning',
  plugins: [withoutTranslations],
  // Bundled CommonJS packages still call require for Node's own modules.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
} satisfies BuildOptions;

/** The LGPL libraries stay outside the bundle, as packages that anyone can replace. */
export async function buildDecoderThread(): Promise<void> {
  await build({
    ...NODE_BUNDLE,
    entryPoints: ['native-worker/io/images/decoders/thread.ts'],
    external: ['libheif-js', 'libraw-wasm'],
    outfile: 'dist/kernels/decoder-thread.mjs',
  });
}
