import { cp, readFile, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Box, Point } from '../../native-worker/api/geometry.ts';
import type { PaintStroke } from '../../native-worker/tools/restore/api/restore.ts';
import type { Target } from './structures/api.ts';
import { ORIGINALS_FOLDER } from '../projects/collect.ts';
import type { Engine } from '../projects/engine.ts';
import { describeFile } from '../projects/import.ts';
import { saveMarking } from './landmarks/markings.ts';
import { Project } from '../projects/project.ts';
import { Scratch } from '../projects/scratch.ts';
import { addStep } from './segment/history.ts';

/** With the work that is already done on it, so that its tool needs only one click. */
interface SamplePhoto {
  file: string;
  credit: string;
  licence: string;
  box?: Box;
  stroke?: Point[];
  template?: Box;
  structure?: Target;
  scratches?: PaintStroke[];
  points?: Point[];
}

interface Manifest {
  sets: { name: string; tool: string; photos: SamplePhoto[] }[];
}

function prepare(project: Project, setId: number, imageId: number, photo: SamplePhoto): void {
  const { box, stroke, template, structure, scratches, points } = photo;
  if (box) addStep(project, imageId, { kind: 'box', label: 1, box });
  if (stroke) addStep(project, imageId, { kind: 'stroke', label: 1, radius: 5, points: stroke });
  if (template) project.sets.saveSetup(setId, 'find', { template: { kind: 'box', imageId, box: template } });
  if (structure) project.sets.saveSetup(setId, 'structures', { options: { find: structure } });
  if (scratches) project.sets.saveSetup(setId, 'restore', { strokes: { [imageId]: scratches } });
  if (points) saveMarking(project, imageId, { points, hidden: [], example: true });
}

async function fill(project: Project, samples: string, engine: Engine): Promise<void> {
  const { sets } = JSON.parse(await readFile(join(samples, 'manifest.json'), 'utf8')) as Manifest;
  for (const [index, { name, tool, photos }] of sets.entries()) {
    engine.progress({ stage: name, fraction: index / sets.length });
    const setId = project.sets.add(name);
    project.view.save(`tool/${setId}`, tool);
    for (const photo of photos) {
      const { file, credit, licence } = photo;
      const copy = project.file(ORIGINALS_FOLDER, file);
      await cp(join(samples, file), copy);
      const imageId = project.images.add({
        ...(await describeFile(project, engine, copy)),
        setId,
        credit: `${credit}, ${licence}`,
      });
      prepare(project, setId, imageId, photo);
    }
  }
}

/** Makes a project, whole or not at all, that holds its own copies of the photographs in the `samples` folder. */
export async function createSample(folder: string, samples: string, engine: Engine): Promise<void> {
  using staging = new Scratch(dirname(folder));
  const draft = join(staging.path, basename(folder));
  {
    using project = Project.create(draft);
    await fill(project, samples, engine);
  }
  await rename(draft, folder);
}
