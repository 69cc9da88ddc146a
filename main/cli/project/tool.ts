// A tool's part in `coalign project run` and `coalign project export` is made from these.
import type { Command } from 'commander';
import type { z } from 'zod';
import type { ImageRow } from '../../../db/images.ts';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import type { SetRow } from '../../../db/sets.ts';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { optionsAmong, type OptionValues } from '../../api/options.ts';
import { newestOfEach, type PhotoResult } from '../../api/results.ts';
import type { Engine } from '../../projects/engine.ts';
import type { ExportReport } from '../../projects/export.ts';
import type { Exporter } from '../../projects/exporter.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import type { ToolStore } from '../../projects/tool-store.ts';
import { parseWhole } from '../flags.ts';

export interface SetJob {
  project: Project;
  engine: Engine;
  set: SetRow;
  /** These are the set's photographs that are not excluded. */
  images: ImageRow[];
  /** Only the flags that were typed are here, so that the rest can come from how the tool was set up in the app. */
  flags: Record<string, unknown>;
}

/** People read `lines`, and --json prints `data`. A run is partial if some photographs failed. */
export interface RunReport {
  lines: string[];
  data: object;
  partial?: boolean;
}

export interface ProjectRun {
  /** Each option of these schemas becomes a flag, after the tool's own. */
  options: z.ZodObject[];
  addFlags(command: Command): unknown;
  /** Says whether the set has anything to work on. The others are passed over unless --set names them. */
  suits: (job: SetJob) => boolean;
  run: (job: SetJob) => Promise<RunReport>;
}

export interface ProjectExport<Subject = unknown, Options = unknown> {
  options: z.ZodObject & z.ZodType<Options>;
  addFlags?(command: Command): unknown;
  /** Chooses what to export. Unless `suits` says otherwise, a set suits if it has that. */
  subjectOf(job: SetJob): Subject | undefined;
  suits?(job: SetJob): boolean;
  write(...args: [...Parameters<Exporter<Subject, Options>>, flags: SetJob['flags']]): Promise<ExportReport>;
}

/** This is what a tool's cli/project.ts exports. */
export interface ProjectCommands {
  projectRun: ProjectRun;
  projectExport: ProjectExport;
}

/** Returns the options that the app saved, with the typed flags on top. */
export const withFlags = (saved: OptionValues | undefined, { flags }: SetJob, schema: z.ZodObject): OptionValues => ({
  ...saved,
  ...optionsAmong(flags, schema),
});

export const withNames = <Item extends { imageId: number }>({ project }: SetJob, items: Item[]) =>
  items.map((item) => ({ name: fileNameOf(project.image(item.imageId)), ...item }));

/** Returns the photographs of that name, even if they are excluded, or with no name all those in use. */
export const photosChosen = ({ project, set, images }: SetJob, name: unknown): ImageRow[] =>
  name === undefined ? images : project.images.inSet(set.id).filter((image) => fileNameOf(image) === name);

/** Returns the photograph of that name, or with no name the first. It looks only at those in use, unless told otherwise. */
export function photoNamed(job: SetJob, name: unknown, among = job.images): ImageRow {
  const image = among.find((each) => name === undefined || fileNameOf(each) === name);
  if (!image) throw inputError(job.set.name, `it has no included photograph ${JSON.stringify(name) ?? 'at all'}`);
  return image;
}

export const addResultFlag = (command: Command, otherwise = 'the newest'): Command =>
  command.option('--result <id>', `One result, as \`list\` numbers them. (default: ${otherwise})`, parseWhole(1));

type History<Result extends ResultRow<CommonRecipe>> = Pick<
  ToolStore<unknown, Result>,
  'result' | 'results' | 'latest'
>;

/** Returns the result that --result names, or else the newest. */
export function resultChosen<Result extends ResultRow<CommonRecipe>>(
  store: History<Result>,
  { project, set, flags }: SetJob,
): Result | undefined {
  if (typeof flags.result !== 'number') return store.latest(project, set.id);
  const result = store.result(project, flags.result);
  if (result.setId !== set.id) throw new CoalignError('usage', `result ${result.id} is not of ${set.name}`);
  return result;
}

/** Returns the result that --result names, or else the newest of each photograph in use. */
export function resultsChosen<Result extends PhotoResult>(store: History<Result>, job: SetJob): Result[] | undefined {
  const named = job.flags.result !== undefined && resultChosen(store, job);
  const results = named ? [named] : newestOfEach(store.results(job.project, job.set.id), job.images);
  return results.length > 0 ? results : undefined;
}
