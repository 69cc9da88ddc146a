// How a project stores the Match tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import type { Result } from '../../../native-worker/tools/index.ts';
import { pairOptions, type PairResult, type PairView } from '../../../native-worker/tools/match/api/pair.ts';
import type { Edit, LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import {
  type CarriedFrame,
  commonSubjectOptions,
  type MaskedFrame,
  propagateOptions,
} from '../../../native-worker/tools/match/api/set-masks.ts';
import { type OptionValues, optionValues } from '../../api/options.ts';
import { segmentExportOptions } from '../segment/api.ts';

/** `carry`: from marked photographs to the rest. `set`: the common subject, with no hints. `pair`: two, point by point. */
export const matchMode = z.enum(['carry', 'set', 'pair']);
export type MatchMode = z.infer<typeof matchMode>;

/** A project always keeps a pair's pictures. */
export const MATCH_OPTIONS = {
  carry: propagateOptions,
  set: commonSubjectOptions,
  pair: pairOptions.omit({ pictures: true }),
} satisfies Record<MatchMode, z.ZodObject>;

export const matchSetup = z.object({
  /** Missing until the user chooses one. */
  mode: matchMode.optional(),
  options: z.partialRecord(matchMode, optionValues).default({}),
});
export type MatchSetup = z.infer<typeof matchSetup>;

interface Recipe extends CommonRecipe {
  options: OptionValues;
}

interface Outcome {
  solveSeconds: number;
  warnings: string[];
}

export interface SetRecipe extends Recipe {
  mode: 'carry' | 'set';
  /** Those of `images` that were carried from. The result's folder keeps their labels as they then were. */
  sourceIds: number[];
}

export interface MatchFrame extends Omit<MaskedFrame, 'file'> {
  imageId: number;
  /** In its files' names. */
  number: number;
  route?: CarriedFrame['route'];
}

export interface SetOutcome extends Outcome, Partial<Pick<Result<'commonSubject'>, 'verdict' | 'reason' | 'trace'>> {
  frames: MatchFrame[];
}

export interface PairRecipe extends Recipe {
  mode: 'pair';
  /** The marks on each photograph. */
  edits: Edit[][];
}

export interface PairOutcome extends Outcome, Omit<PairResult, 'views'> {
  views: Omit<PairView, 'file'>[];
}

export type SetMatch = ResultRow<SetRecipe, SetOutcome>;
export type PairMatch = ResultRow<PairRecipe, PairOutcome>;
export type Match = SetMatch | PairMatch;

export const isPairMatch = (match: Match): match is PairMatch => match.recipe.mode === 'pair';

/** A mask that the user has drawn, imported, corrected or accepted. No result ever replaces it. */
export interface OwnMask {
  imageId: number;
  finished: boolean;
}

/** The current best for one photograph of a set, at a small size. */
export interface MaskSketch {
  imageId: number;
  labels: LabelRuns;
}

/** Labels by image id. */
export type Masks = Record<number, LabelRuns | undefined>;

const file = (title: string, description: string, initial: boolean) =>
  z.boolean().default(initial).meta({ title, description });

const { masks, cutouts, labelImages, format, softEdges, edgeWidth } = segmentExportOptions.shape;

export const matchExportOptions = z.object({
  masks,
  cutouts,
  labelImages: file('Label images', labelImages.meta()?.description ?? '', false),
  sureOnly: file('Sure only', 'Leave out doubtful masks that you have not accepted or corrected.', false),
  warped: file('Warped subjects', "For a pair: each photograph's subject as the other shows it.", true),
  flow: file('Flow', 'For a pair: where each pixel is in the other photograph, as .flo and in the colour wheel.', true),
  verdicts: file('Verdicts', 'match.json, with how far to trust each mask and how it was made.', true),
  format,
  softEdges,
  edgeWidth,
});
export type MatchExportOptions = z.infer<typeof matchExportOptions>;
