import type { ImageRow } from '../../db/images.ts';
import type { Removal } from '../../db/removals.ts';
import type { ResultSummary } from '../../db/results.ts';
import type { SetRow } from '../../db/sets.ts';
import { fileNameOf } from './names.ts';
import type { Project } from './project.ts';
import { removalsIn } from './removal.ts';

export interface ImageInfo extends Omit<ImageRow, 'bytes' | 'modified' | 'formerHash'> {
  name: string;
  /** The original is not where the project left it. */
  missing: boolean;
  /** Its file holds other content than was worked on. */
  changed: boolean;
}

export interface SetInfo extends SetRow {
  images: ImageInfo[];
  /** The newest comes first. */
  results: ResultSummary[];
}

export interface Overview {
  name: string;
  folder: string;
  /** Why no change can be saved, if that is so. */
  readOnly?: string;
  sets: SetInfo[];
  /** These can still be undone, and the newest comes first. */
  removals: Removal[];
}

export function describeImage(project: Project, image: ImageRow): ImageInfo {
  const { id, setId, path, page, hash, width, height, format, depth, taken, excluded, credit } = image;
  const state = { excluded, missing: project.isMissing(image), changed: image.formerHash !== null };
  return {
    id,
    setId,
    name: fileNameOf(image),
    path,
    page,
    hash,
    width,
    height,
    format,
    depth,
    taken,
    credit,
    ...state,
  };
}

/** All that the window's shell and `coalign project list` show. */
export function overviewOf(project: Project): Overview {
  const sets = project.sets.all().map((set) => ({
    ...set,
    images: project.images.inSet(set.id).map((image) => describeImage(project, image)),
    results: project.results.inSet(set.id),
  }));
  return {
    name: project.name,
    folder: project.folder,
    readOnly: project.readOnly,
    sets,
    removals: removalsIn(project),
  };
}
