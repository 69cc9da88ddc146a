// How a project stores the Match tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { flag } from '../../../native-worker/api/option-kinds.ts';
import type { Result } from '../../../native-worker/tools/index.ts';
import { pairOptions, type PairResult, type PairView } from '../../../native-worker/tools/match/api/pair.ts';
import {
  type CarriedFrame,
  commonSubjectOptions,
  type MaskedFrame,
  propagateOptions,
} from '../../../native-worker/tools/match/api/set-masks.ts';
import type { Edit, LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import { optionValues, type OptionValues } from '../../api/options.ts';
import type { CommonOutcome } from '../../api/results.ts';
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

export interface SetRecipe extends CommonRecipe {
  options: OptionValues;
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

export interface SetOutcome
  extends CommonOutcome, Partial<Pick<Result<'commonSubject'>, 'verdict' | 'reason' | 'trace'>> {
  frames: MatchFrame[];
}

export interface PairRecipe extends CommonRecipe {
  options: OptionValues;
  mode: 'pair';
  /** The marks on each photograph. */
  edits: Edit[][];
}

export interface PairOutcome extends CommonOutcome, Omit<PairResult, 'views'> {
  views: Omit<PairView, 'file'>[];
}

export type SetMatch = ResultRow<SetRecipe, SetOutcome>;
export type PairMatch = ResultRow<PairRecipe, PairOutcome>;
export type StoredMatch = SetMatch | PairMatch;

export const isPairMatch = (match: StoredMatch): match is PairMatch => match.recipe.mode === 'pair';

/** A mask that the user has drawn, imported, corrected or accepted. No result ever replaces it. */
export interface OwnMask {
  imageId: number;
  finished: boolean;
}

/** While a job on a set runs, a photograph has a small mask, and later a verdict too. */
export interface LiveFrame {
  labels?: LabelRuns;
  frame?: MatchFrame;
}

/** Labels by image id. */
export type Masks = Record<number, LabelRuns | undefined>;

const { masks, cutouts, labelImages, format, softEdges, edgeWidth } = segmentExportOptions.shape;

export const matchExportOptions = z.object({
  masks,
  cutouts,
  labelImages: flag('Label images', labelImages.meta()?.description ?? ''),
  sureOnly: flag('Sure only', 'Leave out doubtful masks that you have not accepted or corrected.'),
  warped: flag('Warped subjects', "For a pair: each photograph's subject as the other shows it.", true),
  flow: flag('Flow', 'For a pair: where each pixel is in the other photograph, as .flo and in the colour wheel.', true),
  verdicts: flag('Verdicts', 'match.json, with how far to trust each mask and how it was made.', true),
  format,
  softEdges,
  edgeWidth,
});
export type MatchExportOptions = z.infer<typeof matchExportOptions>;
