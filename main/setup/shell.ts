import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');

export const isRoot = process.getuid?.() === 0;

/** Something that the machine lacks. The message says what to do, so scripts print it without a stack. */
export class SetupError extends Error {}

export const announce = (message: string): void => console.error(`coalign: ${message}`);

export const hasProgram = (name: string): boolean =>
  (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));

/** Runs a program quietly and returns what it printed. If it fails, the error holds the end of its output. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}): string {
  const done = spawnSync(program, args, { maxBuffer: Infinity, ...options, encoding: 'utf8' });
  if (done.status === 0) return done.stdout;
  const output = done.error?.message ?? `${done.stdout}${done.stderr}`.trim().split('\n').slice(-15).join('\n');
  throw new SetupError(`${[program, ...args].join(' ')} failed:\n${output}`);
}

/** Runs a program on this terminal, and ends the script if it fails. */
export function runAloud(program: string, args: string[], options: SpawnSyncOptions = {}): void {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) throw new SetupError(`${program} could not be started: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export async function script(main: () => unknown): Promise<void> {
  try {
    await main();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    announce(error.message);
    process.exitCode = 1;
  }
}
