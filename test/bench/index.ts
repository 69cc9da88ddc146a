// npm run bench -- [name...] [--data FOLDER] [--picture FILE]
// Each *.bench.ts file exports a default async function of those flags, and runs in a process of its own
// so that its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const options = { data: { type: 'string' }, picture: { type: 'string' }, child: { type: 'boolean' } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const known = readdirSync(new URL('.', import.meta.url)).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);

if (values.child) {
  const { default: run } = await import(`./${positionals[0]}.bench.ts`);
  const { peakMegabytes } = await import('./measure.ts');
  await run(values);
  console.log(`peak memory: ${peakMegabytes()} MB`);
} else {
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`No benchmark "${unknown}". There are: ${known.join(', ')}.`);
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
  const flags = Object.entries(values).map(([flag, value]) => `--${flag}=${value}`);
  for (const name of positionals.length > 0 ? positionals : known) {
    console.log(`\n${name}`);
    const args = [...process.execArgv, fileURLToPath(import.meta.url), '--child', name, ...flags];
    if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
}
