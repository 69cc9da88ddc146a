import { cp, readFile, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ORIGINALS_FOLDER } from '../projects/collect.ts';
import type { Engine } from '../projects/engine.ts';
import { describeFile } from '../projects/import.ts';
import { Project } from '../projects/project.ts';
import { Scratch } from '../projects/scratch.ts';
import { TOOLS } from './index.ts';
import type { Tool } from './tool.ts';

/** A photograph's entry may have further fields, which the tools read. */
interface Manifest {
  sets: { name: string; tool: string; photos: { file: string; credit: string; licence: string }[] }[];
}

async function fill(project: Project, samples: string, engine: Engine): Promise<void> {
  const tools = await Promise.all(TOOLS.map((tool: Tool) => tool.inWindow()));
  const { sets } = JSON.parse(await readFile(join(samples, 'manifest.json'), 'utf8')) as Manifest;
  for (const [index, { name, tool, photos }] of sets.entries()) {
    engine.progress({ stage: name, fraction: index / sets.length });
    const setId = project.sets.add(name);
    project.view.save(`tool/${setId}`, tool);
    for (const photo of photos) {
      const { file, credit, licence } = photo;
      const copy = project.file(ORIGINALS_FOLDER, file);
      await cp(join(samples, file), copy);
      const facts = await describeFile(project, engine, copy);
      const image = project.image(project.images.add({ ...facts, setId, credit: `${credit}, ${licence}` }));
      for (const { prepareSample } of tools) prepareSample?.(project, image, photo);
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
