// How a project stores the Restore tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { renderOptions } from '../../../native-worker/tools/align/api/render.ts';
import type { Result } from '../../../native-worker/tools/index.ts';
import {
  paintStroke,
  type PaintStroke,
  restoreOptions,
  type RestoreOptions,
} from '../../../native-worker/tools/restore/api/restore.ts';
import { optionValues } from '../../api/options.ts';
import type { CommonOutcome } from '../../api/results.ts';

/** A project keeps its pictures without loss, so the format is chosen only on export. */
export const restoreRunOptions = restoreOptions.omit({ format: true });

export const restoreSetup = z.object({
  options: optionValues.default({}),
  /** The area to fill, by image id. */
  strokes: z.record(z.string(), z.array(paintStroke)).default({}),
});
export type RestoreSetup = z.infer<typeof restoreSetup>;

/** Of one photograph. */
export interface RestoreRecipe extends CommonRecipe {
  strokes: PaintStroke[];
  options: RestoreOptions;
}

export interface RestoreOutcome extends Omit<Result<'restore'>, 'output'>, CommonOutcome {
  /** The picture's name among the result's files. */
  file: string;
}

export type RestoredPhoto = ResultRow<RestoreRecipe, RestoreOutcome>;

export const restoreExportOptions = z.object({
  format: restoreOptions.shape.format,
  quality: renderOptions.shape.quality,
});
export type RestoreExportOptions = z.infer<typeof restoreExportOptions>;
