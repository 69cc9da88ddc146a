import { rmSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { workName } from './abandoned.ts';
import { renameDurably } from './durable.ts';

/** A file being written. Calls must not overlap. */
export class Sink {
  length = 0;

  constructor(private readonly file: FileHandle) {}

  async append(bytes: Uint8Array): Promise<void> {
    await this.overwrite(this.length, bytes);
    this.length += bytes.length;
  }

  async overwrite(position: number, bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      done += (await this.file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    }
  }
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const unfinished = new Set<string>();

function discard(partial: string): void {
  rmSync(partial, { force: true, recursive: true });
  unfinished.delete(partial);
  if (unfinished.size === 0) for (const signal of SIGNALS) process.off(signal, discardAllAndResend);
}

function discardAllAndResend(signal: NodeJS.Signals): void {
  unfinished.forEach(discard);
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/**
 * Signals are caught only while there is something to clean up. A handler needs the event loop, which writers
 * yield to and solvers don't, so at all other times Ctrl-C is left to end the process at once.
 */
function track(partial: string): void {
  if (unfinished.size === 0) for (const signal of SIGNALS) process.on(signal, discardAllAndResend);
  unfinished.add(partial);
}

/** Keeps Ctrl-C from leaving a folder of unfinished work behind. */
export function discardedOnSignal(folder: string): Disposable {
  track(folder);
  return { [Symbol.dispose]: () => discard(folder) };
}

export const partialPath = (folder: string): string => join(folder, `${workName()}.partial`);

/**
 * Writes under a hidden name, syncs and renames, so that `path` holds either what it did or the whole new file.
 * `beforeRename` sees the finished file, and may throw to keep it from taking its place.
 */
export async function writeAtomically(
  path: string,
  fill: (sink: Sink) => Promise<void>,
  beforeRename?: (partial: string) => void,
): Promise<void> {
  const partial = partialPath(dirname(path));
  track(partial);
  try {
    const file = await open(partial, 'wx');
    try {
      await fill(new Sink(file));
      await file.datasync();
    } finally {
      await file.close();
    }
    beforeRename?.(partial);
    renameDurably(partial, path);
  } finally {
    discard(partial);
  }
}
