import { spawnSync } from 'node:child_process';
import { readdir, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';

const SOURCES = 'native-worker';
const ENTRY = 'native-worker/solvers/kernels/index.ts';
const TRANSFORM = './scripts/build/kernel-transform.js';
const BINARY = 'dist/kernels/kernels.wasm';
const DECLARATIONS = 'native-worker/parallel/generated/kernels.ts';

const FLAGS = [
  // --debug keeps the names for profiles. Warnings 112 and 235 are about exports that only other kernels import.
  ...[
    '-O3',
    '--noAssert',
    '--debug',
    '--disableWarning',
    '112',
    '--disableWarning',
    '235',
    '--runtime',
    'stub',
    '--enable',
    'simd,threads',
  ],
  ...['--importMemory', '--sharedMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

const modified = (file: string): Promise<number> =>
  stat(file).then(
    (found) => found.mtimeMs,
    () => 0,
  );

async function isFresh(): Promise<boolean> {
  const names = await readdir(SOURCES, { recursive: true });
  const sources = names.filter((name) => name.split(sep).includes('kernels')).map((name) => join(SOURCES, name));
  const changes = await Promise.all([...sources, TRANSFORM, 'scripts/build/kernels.ts'].map(modified));
  const built = await Promise.all([BINARY, DECLARATIONS].map(modified));
  return Math.min(...built) > Math.max(...changes);
}

export async function buildKernels(): Promise<void> {
  if (await isFresh()) return;
  // In a process of its own, because tsx takes longer to load the compiler than it takes to run.
  const compiler = createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js');
  const args = [compiler, ENTRY, '--outFile', BINARY, '--transform', TRANSFORM, ...FLAGS];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0)
    throw new Error('The kernels did not compile.');
}
