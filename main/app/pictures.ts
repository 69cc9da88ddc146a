import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { QUICK_LEVEL, type TileAddress } from '../../native-worker/api/tiles.ts';
import type { PictureId } from '../api/urls.ts';
import { lanes, tuning } from '../engine/lanes.ts';
import type { Project } from '../projects/project.ts';
import { resultFile } from '../projects/results.ts';
import { previewFile } from '../projects/tool-store.ts';

/** The kinds of picture that the window may ask for, and where the file of each is. */
const PICTURES = new Map<string, (project: Project, id: number, version: string) => string>([
  ['photo', (project, id) => project.originalOf(project.image(id))],
  ['result', resultFile],
  ['preview', previewFile],
]);

function locate(project: Project, { kind, id, version }: PictureId): string {
  const file = PICTURES.get(kind)?.(project, id, version);
  if (!file) throw new Error(`There are no pictures of the kind ${kind}.`);
  return file;
}

const tileOf = (file: string, address: TileAddress): Promise<Uint8Array> =>
  lanes.tiles.call('tile', { file, address, cacheMegabytes: tuning.current.cache });

export const readTile = async (project: Project, picture: PictureId, address: TileAddress): Promise<Uint8Array> =>
  tileOf(locate(project, picture), address);

/** Starts decoding a file that is about to be shown. The tile itself is of no interest, and may not exist. */
export function expectPicture(file: string): void {
  tileOf(file, { level: QUICK_LEVEL, column: 0, row: 0 }).catch(() => undefined);
}

const THUMBNAILS = ['cache', 'thumbnails'];

/** The filmstrip and the viewer often ask for the same thumbnail at once. */
const beingMade = new Map<string, Promise<void>>();

export const clearThumbnails = (project: Project): Promise<void> =>
  rm(project.file(...THUMBNAILS), { recursive: true, force: true });

/** A JPEG. It is kept in the project's cache, where it outlasts a missing original. */
export async function readThumbnail(project: Project, picture: PictureId): Promise<Uint8Array> {
  const name = createHash('sha1').update(`${picture.kind}/${picture.id}/${picture.version}`).digest('hex');
  const target = project.file(...THUMBNAILS, `${name}.jpg`);
  if (!existsSync(target) && !beingMade.has(target)) {
    // The latest asked for are the ones still in view.
    const made = lanes.library.call('thumbnail', { file: locate(project, picture), target }, { urgent: true });
    beingMade.set(
      target,
      made.finally(() => beingMade.delete(target)),
    );
  }
  await beingMade.get(target);
  return readFile(target);
}
