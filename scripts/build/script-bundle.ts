import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { loadBundle } from '../../native-worker/parallel/code-cache.ts';
import { NODE_BUNDLE } from './node.ts';

export const AS_SCRIPT = {
  format: 'cjs',
  // A script has no `import`, so external packages are required.
  supported: { 'dynamic-import': false },
  banner: { js: `'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
  define: { 'import.meta.url': 'bundleUrl', 'import.meta.dirname': '__dirname' },
} satisfies BuildOptions;

/**
 * Builds one CommonJS file for `loadBundle`, and its code cache. A module in it is run only when it is first imported.
 * `contents` is its entry, which exports `loadAll` to import whatever is worth having in the cache.
 */
export async function buildScriptBundle(contents: string, outfile: string): Promise<void> {
  // V8 would take an old cache for any source of the same length.
  await rm(`${outfile}.cache`, { force: true });
  // Each tool declares its calls too, which only the app loads.
  const external = [...NODE_BUNDLE.external, '*/calls.ts'];
  await build({ ...NODE_BUNDLE, ...AS_SCRIPT, external, stdin: { contents, resolveDir: '.' }, outfile });
  const bundle = loadBundle<{ loadAll(): unknown }>(resolve(outfile));
  await bundle.exports.loadAll();
  bundle.saveCodeCache();
}
