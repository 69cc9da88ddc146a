// How a project stores the Landmarks tool's work. A photograph has a marking; a result is a model.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { box } from '../../../native-worker/api/geometry.ts';
import { flag } from '../../../native-worker/api/option-kinds.ts';
import {
  assessment,
  type Assessment,
  type ModelSummary,
  shape,
  type Shape,
  writeOptions,
} from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { optionValues, type OptionValues } from '../../api/options.ts';
import type { CommonOutcome } from '../../api/results.ts';

export const landmarksSetup = z.object({ training: optionValues.default({}), fitting: optionValues.default({}) });
export type LandmarksSetup = z.infer<typeof landmarksSetup>;

export const marking = shape.extend({
  /** Whether the user vouches for the points. Models learn from examples, and never move their points. */
  example: z.boolean().default(false),
  /** Where fitting starts. */
  box: box.optional(),
  /** Set while the points are as a model placed them. */
  fit: assessment.extend({ modelId: z.int(), options: optionValues }).optional(),
});
export type Marking = z.infer<typeof marking>;

export const NO_MARKING: Marking = { points: [], hidden: [], example: false };

/** One photograph's marking, as the editor needs it. */
export interface MarkingDraft {
  imageId: number;
  marking: Marking;
  canUndo: boolean;
  canRedo: boolean;
}

/** What the filmstrip shows of a marking. */
export interface MarkingSummary extends Partial<Pick<Assessment, 'verdict' | 'score'>> {
  imageId: number;
  pointCount: number;
  example: boolean;
}

export function summarise(imageId: number, { points, example, fit }: Marking): MarkingSummary {
  const pointCount = points.length;
  return { imageId, pointCount, example: example && pointCount > 0, verdict: fit?.verdict, score: fit?.score };
}

/** Examples and good fits are exported; doubtful fits only if wanted, and mere starting points never. */
export const isExported = ({ example, verdict }: MarkingSummary, doubtful: boolean): boolean =>
  example || verdict === 'fitted' || (verdict === 'doubtful' && doubtful);

export interface ModelRecipe extends CommonRecipe {
  /** The points of each of `images`. */
  shapes: Shape[];
  options: OptionValues;
  /** The name of the file that it came from, if it was not trained here. */
  imported?: string;
}

export type StoredModel = ResultRow<ModelRecipe, ModelSummary & CommonOutcome>;

export const landmarksExportOptions = writeOptions.extend({
  doubtful: flag('Doubtful fits', 'Include photographs whose fit is in doubt. Failed ones are always left out.', true),
  model: flag('Model', 'Write the model too, for another set or the command line.'),
});
export type LandmarksExportOptions = z.infer<typeof landmarksExportOptions>;
