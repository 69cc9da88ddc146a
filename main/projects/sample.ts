import { cp, readFile, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Box } from '../../native-worker/api/geometry.ts';
import { ORIGINALS_FOLDER } from './collect.ts';
import type { Engine } from './engine.ts';
import { describeFile } from './import.ts';
import { Project } from './project.ts';
import { Scratch } from './scratch.ts';
import { addStep } from './segment/history.ts';

interface Manifest {
  sets: { name: string; tool: string; photos: { file: string; box?: Box; credit: string; licence: string }[] }[];
}

async function fill(project: Project, samples: string, engine: Engine): Promise<void> {
  const { sets } = JSON.parse(await readFile(join(samples, 'manifest.json'), 'utf8')) as Manifest;
  for (const [index, { name, tool, photos }] of sets.entries()) {
    engine.progress({ stage: name, fraction: index / sets.length });
    const setId = project.sets.add(name);
    project.view.save(`tool/${setId}`, tool);
    for (const { file, box, credit, licence } of photos) {
      const copy = project.file(ORIGINALS_FOLDER, file);
      await cp(join(samples, file), copy);
      const imageId = project.images.add({
        ...(await describeFile(project, engine, copy)),
        setId,
        credit: `${credit}, ${licence}`,
      });
      if (box) addStep(project, imageId, { kind: 'box', label: 1, box });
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
