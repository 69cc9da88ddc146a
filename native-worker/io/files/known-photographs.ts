// The photographs of the user's projects, by content. Each project leaves a list in the user's cache, so that a
// command can spare them without knowing of any project.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rename } from './durable.ts';
import { attempt } from './file-errors.ts';
import { partialPath } from './partial-file.ts';
import { reading } from './read-at.ts';
import { cachePath } from './user-cache.ts';

export interface Content {
  /** This is the file's SHA-256. */
  hash: string;
  /** It is null if the size is not known. */
  bytes: number | null;
}

const CHUNK_BYTES = 4 << 20;

export const hashOf = (file: string): string =>
  reading(file, (read) => {
    const digest = createHash('sha256');
    for (let at = 0, chunk; (chunk = read(at, CHUNK_BYTES)).length > 0; at += chunk.length) digest.update(chunk);
    return digest.digest('hex');
  });

/** A list has the project's folder as JSON, then a line for each content. */
const listOf = (project: string, contents: Content[]): string =>
  [JSON.stringify(project), ...contents.map(({ bytes, hash }) => `${bytes} ${hash}`)].join('\n');

const projectOf = (list: string): string => JSON.parse(list.split('\n', 1)[0]) as string;

const folder = (): string => cachePath('photographs');

/** The list of a project that is gone is dropped. If it has only moved, it leaves a new one when it is next opened. */
function currentLists(): string[] {
  const names = attempt(() => readdirSync(folder())) ?? [];
  return names.flatMap((name) => {
    if (name.startsWith('.')) return [];
    const list = attempt(() => readFileSync(join(folder(), name), 'utf8'));
    if (list && attempt(() => existsSync(projectOf(list)))) return [list];
    attempt(() => rmSync(join(folder(), name)));
    return [];
  });
}

/** A project works as well without a cache, so a failure here is none of its own. */
export function declarePhotographs(project: string, contents: Content[]): void {
  const file = join(folder(), createHash('sha256').update(project).digest('hex').slice(0, 16));
  // Without a size, every file that any command replaces would have to be read.
  const list = listOf(
    project,
    contents.filter(({ bytes }) => bytes !== null),
  );
  const earlier = attempt(() => readFileSync(file, 'utf8'));
  if (earlier === list) return;
  if (earlier === undefined) currentLists();
  attempt(() => {
    const partial = partialPath(folder());
    mkdirSync(folder(), { recursive: true });
    writeFileSync(partial, list);
    rename(partial, file);
  });
}

export class KnownPhotographs {
  private readonly lists = currentLists();

  /** Adds what an open project knows at this moment. */
  including(project: string, contents: Content[]): this {
    this.lists.unshift(listOf(project, contents));
    return this;
  }

  /** The folder of a project that has this file's content. Only a file of a known size is read. */
  projectWith(file: string): string | undefined {
    const stats = attempt(() => statSync(file));
    if (!stats?.isFile()) return undefined;
    const candidates = this.lists.filter((list) => list.includes(`\n${stats.size} `) || list.includes('\nnull '));
    const hash = candidates.length > 0 && attempt(() => hashOf(file));
    const list = hash && candidates.find((each) => each.includes(` ${hash}`));
    return list ? projectOf(list) : undefined;
  }
}
