import { join } from 'node:path';
import { BACKGROUND } from '../../../native-worker/tools/segment/api/segment.ts';
import { isBlank } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { draftOf } from './history.ts';
import { valuesIn } from './labels.ts';
import { labellingOf } from './solve.ts';

/** For other tools: writes the mask of all that is not background into `folder`, and returns the file, if there is any. */
export async function subjectMask(
  project: Project,
  engine: Engine,
  imageId: number,
  folder: string,
): Promise<string | undefined> {
  if (isBlank(draftOf(project, imageId))) return undefined;
  const { labels, advice } = await labellingOf(project, engine, imageId);
  if (advice || valuesIn(labels).every((value) => value === BACKGROUND)) return undefined;
  const name = `subject-${imageId}.png`;
  const file = project.originalOf(project.image(imageId));
  await engine.run({ operation: 'writeMasks', inputs: { file, labels, masks: [{ name }] }, out: folder });
  return join(folder, name);
}
