import { dirname } from 'node:path';
import { inputError } from '../../../native-worker/api/errors.ts';
import { isFolder } from '../../../native-worker/io/files/paths.ts';
import { checkInside, checkShapes } from '../../../native-worker/io/landmarks/check.ts';
import { gatherLandmarks, landmarkFilesIn } from '../../../native-worker/io/landmarks/gather.ts';
import type { Project } from '../../projects/project.ts';
import { saveMarking } from './markings.ts';

export interface PointsImport {
  /** Files or folders. With none, the files beside the photographs are read. */
  paths: string[];
  oneBased?: boolean;
  /** The photograph that takes a single file which matches no name. */
  fallbackId?: number;
}

/** Makes examples of the photographs that the files have points for. A faulty file stops it before anything changes. */
export async function importPoints(
  project: Project,
  setId: number,
  { paths, oneBased, fallbackId }: PointsImport,
): Promise<{ imageIds: number[]; warnings: string[] }> {
  const images = project.images.inSet(setId);
  const photos = images.map((image) => project.originalOf(image));
  const imageOf = (photo: string) => images[photos.indexOf(photo)];
  const places =
    paths.length > 0
      ? paths
      : new Set(photos.filter((_, i) => !project.isMissing(images[i])).map((photo) => dirname(photo)));
  const sources: string[] = [];
  for (const place of places) sources.push(...(isFolder(place) ? await landmarkFilesIn(place, photos) : [place]));
  const { marked, warnings } = await gatherLandmarks(sources, photos, {
    oneBased,
    heightOf: (photo) => imageOf(photo).height,
    fallback: sources.length === 1 ? photos[images.findIndex(({ id }) => id === fallbackId)] : undefined,
  });
  if (marked.length === 0) {
    const cause = warnings.length > 0 ? ` (${warnings[0]})` : '';
    throw inputError(project.set(setId).name, `no landmarks were found for its photographs${cause}`);
  }
  checkShapes(marked);
  for (const image of marked) checkInside(image, imageOf(image.file));
  project.transaction(() => {
    for (const { file, points, hidden } of marked)
      saveMarking(project, imageOf(file).id, { points, hidden, example: true });
  });
  return { imageIds: marked.map(({ file }) => imageOf(file).id), warnings };
}
