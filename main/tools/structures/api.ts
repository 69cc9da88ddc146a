// How a project stores the Structures tool's work, and how it is put in words.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { choice, flag } from '../../../native-worker/api/option-kinds.ts';
import { count } from '../../../native-worker/api/words.ts';
import {
  type FitResult,
  MODEL_HINTS,
  MODEL_NOUNS,
  type ModelKind,
  needsMatches,
} from '../../../native-worker/tools/structures/api/fit.ts';
import {
  REGION_HINTS,
  regionsOptions,
  type RegionsResult,
} from '../../../native-worker/tools/structures/api/regions.ts';
import { type CommonOutcome, type Excludable, inUse } from '../../api/results.ts';

export const TARGET_HINTS = { ...REGION_HINTS, ...MODEL_HINTS };

/** The options of `fit` and of `regions`, with one choice between them. */
export const structuresOptions = z.object({
  find: choice('Find', 'What to look for.', 'colour', TARGET_HINTS),
  ...regionsOptions.omit({ method: true }).shape,
});
export type StructuresOptions = z.infer<typeof structuresOptions>;
export type Target = StructuresOptions['find'];

export const TARGET_NAMES: Record<Target, string> = {
  colour: 'Colour regions',
  lossless: 'Lossless coding',
  lossy: 'Lossy coding',
  homography: 'Planes',
  motion: 'Motions',
  line: 'Lines',
  interval: 'Line intervals',
  circle: 'Circles',
  gaussian: 'Clusters',
};

export const isModel = (target: Target): target is ModelKind => target in MODEL_HINTS;

export const structuresSetup = z.object({
  options: structuresOptions.prefault({}),
  /** The second photograph, for planes and motions. */
  otherId: z.int().optional(),
});
export type StructuresSetup = z.infer<typeof structuresSetup>;

/** The photograph to match with: the chosen one, or else the next that is in use. */
export function partnerOf<Image extends Excludable>(images: Image[], imageId: number, setup: StructuresSetup) {
  const { options, otherId } = setup;
  if (!needsMatches(options.find)) return undefined;
  const place = images.findIndex(({ id }) => id === imageId);
  const others = inUse([...images.slice(place + 1), ...images.slice(0, place)]);
  return others.find(({ id }) => id === otherId) ?? others.at(0);
}

/** Its images are the photograph that was searched, then the one that it was matched with. A CSV file has none. */
export interface StructuresRecipe extends CommonRecipe {
  options: StructuresOptions;
  /** The name of the CSV file, whose points the outcome holds. */
  points?: string;
}

/** Planes in two photographs have both a fit and regions. */
export interface StructuresOutcome extends CommonOutcome {
  fit?: FitResult;
  regions?: Omit<RegionsResult, 'planes'>;
}

export type Structures = ResultRow<StructuresRecipe, StructuresOutcome>;

/** What an exported structures.json begins with. */
export const STRUCTURES_FORMAT = { format: 'coalign-structures', version: 1 } as const;

export const structuresExportOptions = z.object({
  models: flag('JSON', 'The models, the points and their labels, with the options used.', true),
  tables: flag('CSV', 'Tables of the models, the points and the regions.', true),
  overlays: flag('SVG', 'The points, models and regions as drawings to lay over the photograph.', true),
  images: flag('Images', 'The label image, and any reconstruction or photograph aligned plane by plane.', true),
});
export type StructuresExportOptions = z.infer<typeof structuresExportOptions>;

export function fitSummary(kind: ModelKind, { models, labels }: FitResult): string {
  const explained = labels.filter(Boolean).length;
  const items = needsMatches(kind) ? 'matches' : 'points';
  return `${count(models.length, MODEL_NOUNS[kind])}, holding ${explained} of ${labels.length} ${items}`;
}

export function regionsSummary({ models, coding, planes }: RegionsResult): string {
  if (planes) return fitSummary('homography', planes);
  if (!coding) return count(models.length, 'region');
  const length = `${Math.round(coding.bits.total).toLocaleString('en')} bits, or ${coding.bitsPerPixel.toFixed(2)} a pixel`;
  const error = coding.error ? `an error of ${coding.error.toFixed(1)} grey levels` : 'no error';
  return `${count(models.length, 'region')} in ${length}, with ${error}`;
}

export const summaryOf = ({ recipe: { options }, outcome: { fit, regions } }: Structures): string =>
  fit && isModel(options.find) ? fitSummary(options.find, fit) : regions ? regionsSummary(regions) : '';
