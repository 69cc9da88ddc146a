// How a project stores the Find tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { box } from '../../../native-worker/api/geometry.ts';
import { flag } from '../../../native-worker/api/option-kinds.ts';
import type { Match, SearchedImage } from '../../../native-worker/tools/find/api/find.ts';
import { optionValues } from '../../api/options.ts';
import { type CommonOutcome, type Excludable, inUse } from '../../api/results.ts';

export const templateSource = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('box'), imageId: z.int(), box }),
  /** `file` is the project's copy, and `name` that of the original. */
  z.object({ kind: z.literal('file'), file: z.string(), name: z.string() }),
]);
export type TemplateSource = z.infer<typeof templateSource>;

export const findSetup = z.object({
  template: templateSource.optional(),
  /** Whether the app searches the photograph in view or the whole set. */
  scope: z.enum(['image', 'set']).default('set'),
  options: optionValues.default({}),
});
export type FindSetup = z.infer<typeof findSetup>;

export interface FindRecipe extends FindSetup, CommonRecipe {
  template: TemplateSource;
}

/** `heatMap` and `thumbnail` name files in the result's folder. */
export interface SearchedPhoto extends Omit<SearchedImage, 'file' | 'matches'> {
  imageId: number;
  matches: (Match & { thumbnail: string | null })[];
}

export interface FindOutcome extends CommonOutcome {
  images: SearchedPhoto[];
}

export type StoredSearch = ResultRow<FindRecipe, FindOutcome>;

/** Names a match within a result. Ranks are per photograph, from 1. */
export const matchId = z.object({ imageId: z.int(), rank: z.int().positive() });
export type MatchId = z.infer<typeof matchId>;

export const keyOf = ({ imageId, rank }: MatchId): string => `${imageId}/${rank}`;

const decision = z.enum(['accepted', 'rejected']);
export type Decision = z.infer<typeof decision>;

/** What the user has made of a result. It is kept apart, since results never change. */
export const review = z.object({
  /** Hides weaker matches, unless they were accepted. */
  minScore: z.number().default(-1),
  /** By `keyOf`. */
  decisions: z.record(z.string(), decision).default({}),
});
export type Review = z.infer<typeof review>;

export type ReviewedSearch = StoredSearch & { review: Review };

export type ReviewedMatch = SearchedPhoto['matches'][number] & MatchId & { decision?: Decision };

/** The matches that pass the filter in photographs that are still in use, rejected ones too, best first. */
export function shownMatches(
  outcome: Pick<FindOutcome, 'images'>,
  { minScore, decisions }: Review,
  images: Excludable[],
): ReviewedMatch[] {
  const used = new Set(inUse(images).map(({ id }) => id));
  return outcome.images
    .filter(({ imageId }) => used.has(imageId))
    .flatMap(({ imageId, matches }) =>
      matches.map((match, index) => {
        const id = { imageId, rank: index + 1 };
        return { ...match, ...id, decision: decisions[keyOf(id)] };
      }),
    )
    .filter(({ score, decision }) => score >= minScore || decision === 'accepted')
    .sort((first, second) => second.score - first.score);
}

export const findExportOptions = z.object({
  csv: flag('Table', 'Write matches.csv, with a row for each match.', true),
  coco: flag('COCO boxes', 'Write matches.coco.json, for training a detector.', true),
  crops: flag('Upright crops', 'Write each match as an image, turned like the template.', true),
  acceptedOnly: flag('Accepted only', 'Leave out matches that were not accepted. Rejected ones are always left out.'),
});
export type FindExportOptions = z.infer<typeof findExportOptions>;

export const keptMatches = (shown: ReviewedMatch[], acceptedOnly = false): ReviewedMatch[] =>
  shown.filter(({ decision }) => (acceptedOnly ? decision === 'accepted' : decision !== 'rejected'));
