import type { z } from 'zod';
import type { ImageRow } from '../../db/images.ts';
import type { CommonRecipe, ResultRow } from '../../db/results.ts';
import type { Progress } from '../../native-worker/api/operation.ts';
import type { Interim } from '../api/events.ts';
import { inUse } from '../api/results.ts';
import type { Engine } from './engine.ts';
import type { Project } from './project.ts';
import { loadResult, resultIds, storeResult } from './results.ts';

export const imagesInUse = (project: Project, setId: number): ImageRow[] => inUse(project.images.inSet(setId));

/** A recipe names its photographs by id and by content, so that a result can tell when it is stale. */
export const identify = (images: ImageRow[]): CommonRecipe['images'] => images.map(({ id, hash }) => ({ id, hash }));

/** Returns the photographs of a recipe in its order, and throws if one has been removed. */
export const imagesOf = (project: Project, { images }: CommonRecipe): ImageRow[] =>
  images.map(({ id }) => project.image(id));

/** A project keeps only the latest preview, whichever tool made it. */
export const previewFile = (project: Project): string => project.file('cache', 'preview.png');

/** Reads and writes what a project keeps for one tool: a setup for each set, and a history of results. */
export class ToolStore<Setup, Result extends ResultRow<CommonRecipe>> {
  constructor(
    readonly tool: string,
    readonly schema: z.ZodType<Setup>,
  ) {}

  setup(project: Project, setId: number): Setup {
    return this.schema.parse(project.sets.setup(setId, this.tool) ?? {});
  }

  /** Whatever `changes` leaves out stays as it was. */
  saveSetup(project: Project, setId: number, changes: Partial<Setup>): void {
    project.sets.saveSetup(project.set(setId).id, this.tool, { ...this.setup(project, setId), ...changes });
  }

  result(project: Project, id: number): Result {
    return loadResult(project, this.tool, id) as Result;
  }

  /** The newest comes first. */
  results(project: Project, setId: number): Result[] {
    return resultIds(project, setId, this.tool).map((id) => this.result(project, id));
  }

  latest(project: Project, setId: number): Result | undefined {
    const id = resultIds(project, setId, this.tool).at(0);
    return id === undefined ? undefined : this.result(project, id);
  }

  /** Records a result, and takes over the folder of its files. */
  save<Saved extends Result = Result>(project: Project, result: Unsaved<NoInfer<Saved>>, files?: string): Saved {
    return storeResult(project, { ...result, tool: this.tool }, files) as Saved;
  }

  /** Passes an operation's progress on to the job, and shows the window whatever `read` finds in it. */
  showing(engine: Engine, read: (progress: Progress) => Interim['values'] | undefined): Engine['progress'] {
    return (progress) => {
      const values = engine.show && read(progress);
      if (values) engine.show?.({ tool: this.tool, values });
      engine.progress(progress);
    };
  }

  /** Does the same for the results that an operation on `images` delivers, one photograph at a time. */
  showingEach<Item>(engine: Engine, images: { id: number }[], read: (item: Item, index: number) => unknown) {
    return this.showing(
      engine,
      ({ item }) => item && { [images[item.index].id]: read(item.result as Item, item.index) },
    );
  }
}

type Unsaved<Result extends ResultRow> = Pick<Result, 'setId' | 'title' | 'recipe' | 'outcome'>;
