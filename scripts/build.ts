// Builds every part, or only those named: npm run build -- kernels cli
import { buildApp, buildRenderer } from './build/app.ts';
import { buildKernels } from './build/kernels.ts';
import { buildCommandLine, buildDecoderThread, buildPoolThread } from './build/node.ts';
import { buildSqlite } from './setup/sqlite.ts';

const PARTS: Record<string, () => Promise<unknown>> = {
  kernels: () => Promise.all([buildKernels(), buildPoolThread(), buildDecoderThread()]),
  cli: buildCommandLine,
  app: buildApp,
  renderer: buildRenderer,
  sqlite: buildSqlite,
};

const named = process.argv.slice(2);
for (const part of named.length > 0 ? named : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, part))
    throw new Error(`No part "${part}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  await PARTS[part]();
}
