// How a project stores the Structures tool's work, and how it is put in words.
import { z } from 'zod';
import type { ResultRow } from '../../../db/results.ts';
import {
  type FitResult,
  MODEL_HINTS,
  MODEL_NOUNS,
  type ModelKind,
  needsMatches,
} from '../../../native-worker/tools/structures/api/fit.ts';
import { choice } from '../../../native-worker/api/option-kinds.ts';
import {
  REGION_HINTS,
  regionsOptions,
  type RegionsResult,
} from '../../../native-worker/tools/structures/api/regions.ts';
import { count } from '../../../native-worker/api/words.ts';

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
export function partnerOf<Image extends { id: number; excluded: boolean }>(
  images: Image[],
  imageId: number,
  { options, otherId }: StructuresSetup,
): Image | undefined {
  if (!needsMatches(options.find)) return undefined;
  const place = images.findIndex(({ id }) => id === imageId);
  const others = [...images.slice(place + 1), ...images.slice(0, place)].filter(({ excluded }) => !excluded);
  return others.find(({ id }) => id === otherId) ?? others[0];
}

export interface StructuresRecipe {
  options: StructuresOptions;
  seed: number;
  /** The photograph that was searched, then the one that it was matched with. None for a CSV file. */
  images: { id: number; hash: string }[];
  /** The name of the CSV file, whose points the outcome holds. */
  points?: string;
}

/** Planes in two photographs have both a fit and regions. */
export interface StructuresOutcome {
  fit?: FitResult;
  regions?: Omit<RegionsResult, 'planes'>;
  solveSeconds: number;
  warnings: string[];
}

export type Structures = ResultRow<StructuresRecipe, StructuresOutcome>;

/** What an exported structures.json begins with. */
export const STRUCTURES_FORMAT = { format: 'coalign-structures', version: 1 } as const;

const files = (title: string, description: string) => z.boolean().default(true).meta({ title, description });

export const structuresExportOptions = z.object({
  models: files('JSON', 'The models, the points and their labels, with the options used.'),
  tables: files('CSV', 'Tables of the models, the points and the regions.'),
  overlays: files('SVG', 'The points, models and regions as drawings to lay over the photograph.'),
  images: files('Images', 'The label image, and any reconstruction or photograph aligned plane by plane.'),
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
