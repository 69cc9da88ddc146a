// From what was typed to what it names.
import { dirname } from 'node:path';
import { DamagedDatabase } from '../../../db/errors.ts';
import type { SetRow } from '../../../db/sets.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { backupsIn } from '../../projects/backups.ts';
import { noticeChanges } from '../../projects/changes.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import { Project } from '../../projects/project.ts';
import { warn } from '../terminal.ts';

function openAdvising(path: string): Project {
  try {
    return Project.open(path, warn);
  } catch (error) {
    if (!(error instanceof DamagedDatabase) || backupsIn(dirname(error.file)).length === 0) throw error;
    throw new CoalignError('input', `${error.message}; \`coalign project recover\` restores its newest backup`);
  }
}

/** Opens a project, and catches up with any originals that have changed. */
export async function openCurrent(path: string, engine: Engine, quiet = false): Promise<Project> {
  const project = openAdvising(path);
  try {
    const { changed } = await noticeChanges(project, engine);
    for (const image of quiet ? [] : changed)
      warn(`${project.originalOf(image)}: it has changed, so results made from it are stale`);
    return project;
  } catch (error) {
    project[Symbol.dispose]();
    throw error;
  }
}

export function setNamed(project: Project, name: string): SetRow {
  const all = project.sets.all();
  const set = all.find((each) => each.name === name);
  if (set) return set;
  throw new CoalignError(
    'usage',
    `there is no set "${name}"; the sets are: ${all.map((each) => each.name).join(', ')}`,
  );
}

/** Their ids. A name must not stand for two photographs. */
export function photosNamed(project: Project, names: string[], set?: string): number[] {
  const images = set === undefined ? project.images.all() : project.images.inSet(setNamed(project, set).id);
  return [...new Set(names)].map((name) => {
    const named = images.filter((image) => fileNameOf(image) === name);
    if (named.length === 1) return named[0].id;
    const problem = named.length === 0 ? 'is no photograph' : 'are several photographs';
    throw new CoalignError('usage', `there ${problem} "${name}" in ${set ?? 'the project'}`);
  });
}
