import { rm } from 'node:fs/promises';
import { build } from 'esbuild';
import { NODE_BUNDLE } from './node.ts';

/** Electron's main process, the preload script and the engine. */
export async function buildApp(): Promise<void> {
  const outdir = 'dist/app';
  await rm(outdir, { recursive: true, force: true });
  const entryPoints = {
    main: 'main/app/entry.ts',
    engine: 'native-worker/host/process.ts',
    'engine-thread': 'native-worker/host/thread.ts',
  };
  // Each tool declares its commands too, which only the command line loads.
  const external = [...NODE_BUNDLE.external, './cli/*'];
  await Promise.all([
    build({ ...NODE_BUNDLE, external, entryPoints, splitting: true, outdir }),
    // A sandboxed preload script can be neither a module nor more than one file.
    build({
      ...NODE_BUNDLE,
      entryPoints: ['main/app/preload.ts'],
      format: 'cjs',
      banner: {},
      outfile: `${outdir}/preload.cjs`,
    }),
  ]);
}

export async function buildRenderer(): Promise<void> {
  const [vite, { svelte }] = await Promise.all([import('vite'), import('@sveltejs/vite-plugin-svelte')]);
  await vite.build({
    configFile: false,
    root: 'renderer',
    logLevel: 'warn',
    plugins: [svelte({ configFile: false })],
    build: {
      outDir: '../dist/renderer',
      emptyOutDir: true,
      target: 'chrome130',
      // The content security policy allows no data: URLs.
      assetsInlineLimit: 0,
      modulePreload: false,
      // The page is read from the disk, not downloaded.
      chunkSizeWarningLimit: 1000,
      license: { fileName: 'notices.md' },
      rolldownOptions: { checks: { pluginTimings: false } },
      reportCompressedSize: false,
    },
  });
}
