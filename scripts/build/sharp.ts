import { readFile, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { loadBundle } from '../../native-worker/parallel/code-cache.ts';
import { NODE_BUNDLE } from './node.ts';

/** esbuild takes a computed name for a pattern of files to bundle, unless the call is indirect. */
const withComputedRequires: Plugin = {
  name: 'with-computed-requires',
  setup: (bundler) =>
    bundler.onLoad({ filter: /sharp.dist.\w+\.cjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replaceAll('require(`', '[require][0](`'),
    })),
};

/**
 * sharp's JavaScript as one file, which loads much sooner than its sixty. Its binaries stay where they were
 * installed, and are found as sharp itself would find them.
 */
export async function buildSharp(): Promise<void> {
  const outfile = resolve('dist/kernels/sharp.cjs');
  await rm(`${outfile}.cache`, { force: true });
  await build({
    ...NODE_BUNDLE,
    entryPoints: [createRequire(import.meta.url).resolve('sharp')],
    format: 'cjs',
    external: ['@img/sharp-*'],
    plugins: [withComputedRequires],
    banner: { js: "require = require('node:module').createRequire(require.resolve('sharp'));" },
    outfile,
  });
  loadBundle(outfile).saveCodeCache();
}
