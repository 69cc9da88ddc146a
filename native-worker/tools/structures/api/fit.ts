import { z } from 'zod';
import { matrix, point, size } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';

export const modelKind = z.enum(['homography', 'motion', 'line', 'interval', 'circle', 'gaussian']);
export type ModelKind = z.infer<typeof modelKind>;

/** Whether the kind is fitted to matches between two views, rather than to points. */
export const needsMatches = (kind: string): boolean => kind === 'homography' || kind === 'motion';

/** What users call one model of each kind. */
export const MODEL_NOUNS: Record<ModelKind, string> = {
  homography: 'plane',
  motion: 'motion',
  line: 'line',
  interval: 'interval',
  circle: 'circle',
  gaussian: 'cluster',
};

export const MODEL_HINTS: Record<ModelKind, string> = {
  homography: 'Flat surfaces seen in two photographs.',
  motion: 'Rigid objects that moved separately between two photographs.',
  line: 'Straight lines that cross the whole picture.',
  interval: 'Straight lines with two ends.',
  circle: 'Circles, or most of one.',
  gaussian: 'Elliptical clusters of points.',
};

export const FIT_FILES = { models: 'models.csv', points: 'labelled-points.csv', overlay: 'overlay.svg' } as const;

const detail = z.number().min(-4).max(4).default(0).meta({
  title: 'Fewer or more',
  description: 'From -4 for fewer models to 4 for more. Each step halves the cost of a model.',
});

export const fitOptions = z.object({
  model: modelKind.default('homography').meta({
    title: 'Model',
    description: 'What to look for.',
    choices: MODEL_HINTS,
  }),
  detail,
  smoothness: z.number().min(0).max(10).optional().meta({
    title: 'Smoothness',
    description: 'How strongly neighbouring points prefer one model, in nats. By default it suits the model.',
  }),
  proposals: z.int().min(10).max(2000).default(150).meta({
    title: 'Proposals',
    description: 'Models sampled in each round. Raise it if small structures are missed among many outliers.',
  }),
});
export type FitOptions = z.infer<typeof fitOptions>;

/** The scale of the points' distances from the model, in their own units. */
const noise = z.number();

const modelShape = z.discriminatedUnion('kind', [
  /** Maps a point of the first view to the second. */
  z.object({ kind: z.literal('homography'), matrix, noise }),
  /** The fundamental matrix F, of unit norm: (x2, y2, 1) F (x1, y1, 1)ᵀ = 0. */
  z.object({ kind: z.literal('motion'), matrix, noise }),
  /** ax + by + c = 0 with a² + b² = 1. Its points lie between `from` and `to`. */
  z.object({ kind: z.literal('line'), equation: z.array(z.number()).length(3), from: point, to: point, noise }),
  z.object({ kind: z.literal('interval'), from: point, to: point, noise }),
  z.object({ kind: z.literal('circle'), centre: point, radius: z.number(), noise }),
  /** `covariance` is xx, xy, yy, and `weight` is its share of all the points. */
  z.object({
    kind: z.literal('gaussian'),
    mean: point,
    covariance: z.tuple([z.number(), z.number(), z.number()]),
    weight: z.number(),
  }),
]);
export type ModelShape = z.infer<typeof modelShape>;

export const fittedModel = z.object({ label: z.int(), count: z.int() }).and(modelShape);
export type FittedModel = z.infer<typeof fittedModel>;

export const fitResult = z.object({
  /** For each row of `points`: 0 for an outlier, else its model's label. */
  labels: z.array(z.int()),
  /** Labelled from 1, the one with the most points first. */
  models: z.array(fittedModel),
  /** Rows of x, y or of x1, y1, x2, y2. */
  points: z.array(z.array(z.number())),
  /** This is the size of the first photograph, if there was one. */
  size: size.optional(),
  /** The energy is in nats. */
  energy: z.number(),
  /** At the start and after each round. */
  energies: z.array(z.number()),
  stopReason,
});
export type FitResult = z.infer<typeof fitResult>;

export const fitOperation = {
  summary: 'Find how many planes, motions, lines, circles or clusters there are, and fit them',
  inputs: z.object({
    /** A CSV file of points or matches. */
    points: filePath.optional(),
    /** Two photographs to match, or one whose edges are the points. */
    images: z.array(filePath).default([]),
  }),
  options: fitOptions,
  result: fitResult,
} satisfies Operation;
