import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import type { TileAddress } from '../../native-worker/api/tiles.ts';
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

export function readTile(project: Project, picture: PictureId, address: TileAddress): Promise<Uint8Array> {
  return lanes.tiles.call('tile', { file: locate(project, picture), address, cacheMegabytes: tuning.current.cache });
}

const THUMBNAILS = ['cache', 'thumbnails'];

export const clearThumbnails = (project: Project): Promise<void> =>
  rm(project.file(...THUMBNAILS), { recursive: true, force: true });

/** A JPEG. It is kept in the project's cache, where it outlasts a missing original. */
export async function readThumbnail(project: Project, picture: PictureId): Promise<Uint8Array> {
  const name = createHash('sha1').update(`${picture.kind}/${picture.id}/${picture.version}`).digest('hex');
  const target = project.file(...THUMBNAILS, `${name}.jpg`);
  // The latest asked for are the ones still in view.
  if (!existsSync(target))
    await lanes.library.call('thumbnail', { file: locate(project, picture), target }, { urgent: true });
  return readFile(target);
}
