import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FunctionPrototype, NamedTypeNode, Program } from 'assemblyscript';

const SOURCES = 'native-worker/kernels';
const BINARY = 'dist/kernels/kernels.wasm';
const DECLARATIONS = 'native-worker/parallel/generated';

const FLAGS = [
  ...['-O3', '--noAssert', '--debug', '--runtime', 'stub', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

const PARAMETER_TYPES: Record<string, string> = { usize: 'ArrayBufferView | null', bool: 'boolean' };
const typeName = (node: unknown): string => (node as NamedTypeNode).name.identifier.text;

/** TypeScript's view of the kernels, read from their AssemblyScript signatures. */
function declare(program: Program): string {
  const entry = program.filesByName.get(`${SOURCES}/index`);
  const serial: string[] = [];
  const spread: string[] = [];
  const visit = (file: typeof entry): void => {
    for (const [name, element] of file?.exports ?? []) {
      const { parameters, returnType } = (element as FunctionPrototype).functionTypeNode;
      const typed = parameters.map(({ name, type }) => `${name.text}: ${PARAMETER_TYPES[typeName(type)] ?? 'number'}`);
      serial.push(`  ${name}(${typed.join(', ')}): ${typeName(returnType) === 'void' ? 'void' : 'number'};`);
      if (parameters[0]?.name.text !== 'begin') continue;
      spread.push(`  ${name}(${['total: number', 'grain: number', ...typed.slice(2)].join(', ')}): void;`);
    }
    file?.exportsStar?.forEach(visit);
  };
  visit(entry);
  return ['export interface Kernels {', ...serial, '}', 'export interface ParallelKernels {', ...spread, '}', ''].join(
    '\n',
  );
}

const modified = (file: string): Promise<number> =>
  stat(file).then(
    (found) => found.mtimeMs,
    () => 0,
  );

async function isFresh(): Promise<boolean> {
  const sources = (await readdir(SOURCES, { recursive: true })).map((name) => join(SOURCES, name));
  const changes = await Promise.all([...sources, 'scripts/build/kernels.ts'].map(modified));
  const built = await Promise.all([BINARY, join(DECLARATIONS, 'kernels.ts')].map(modified));
  return Math.min(...built) > Math.max(...changes);
}

export async function buildKernels(): Promise<void> {
  if (await isFresh()) return;
  const { default: asc } = await import('assemblyscript/asc');
  let declarations = '';
  const transform = { afterInitialize: (program: Program) => void (declarations = declare(program)) };
  const { error } = await asc.main([`${SOURCES}/index.ts`, '--outFile', BINARY, ...FLAGS], {
    stderr: process.stderr,
    transforms: [transform as never],
  });
  if (error) throw error;
  await mkdir(DECLARATIONS, { recursive: true });
  await writeFile(join(DECLARATIONS, 'kernels.ts'), declarations);
}
