// The record of the files that Coalign has written. It is kept in the user's cache, so that an output folder holds
// nothing but results. Losing it is safe: a file that is not recognised is left alone.
import { createHash } from 'node:crypto';
import {
  type BigIntStats,
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { rename } from './durable.ts';
import { attempt } from './file-errors.ts';
import { folded } from './paths.ts';
import { cachePath } from './user-cache.ts';

/** With 256 pages and their predecessors, the ledger holds at least the last four million files, in 128 MB at most. */
const PAGE_BYTES = 1 << 18;

/** The ledger of a user whose cache can't be written to lies beside the files. */
const LOCAL_PAGE = '.coalign-written';

/** An entry survives a move of the folder, but no edit of the file and no other file taking its name. */
function entryFor(path: string, { size, mtimeNs }: BigIntStats): string {
  const digest = createHash('sha256').update(`${folded(basename(path))}/${size}/${mtimeNs}`);
  return `${digest.digest('hex').slice(0, 15)}\n`;
}

const pageFor = (entry: string): string => join(cachePath('written'), entry.slice(0, 2));

/** Gives the page's new size. One short append needs no lock, however many commands are writing. */
function append(page: string, entry: string): number {
  const { O_APPEND, O_CREAT, O_NOFOLLOW, O_WRONLY } = constants;
  mkdirSync(dirname(page), { recursive: true });
  const descriptor = openSync(page, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW);
  try {
    writeSync(descriptor, entry);
    return fstatSync(descriptor).size;
  } finally {
    closeSync(descriptor);
  }
}

/** Call it before the file takes the name `path`, so that no kill can leave it there unrecorded. */
export function enterInLedger(path: string, stats: BigIntStats): void {
  const entry = entryFor(path, stats);
  const page = pageFor(entry);
  const size = attempt(() => append(page, entry));
  if (size === undefined) attempt(() => append(join(dirname(path), LOCAL_PAGE), entry));
  else if (size > PAGE_BYTES) attempt(() => rename(page, `${page}.old`));
}

export function isInLedger(path: string, stats: BigIntStats): boolean {
  const entry = entryFor(path, stats);
  const pages = [pageFor(entry), `${pageFor(entry)}.old`, join(dirname(path), LOCAL_PAGE)];
  return pages.some((page) => attempt(() => readFileSync(page).includes(entry)));
}
