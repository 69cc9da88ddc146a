import { z } from 'zod';
import { crfOptions } from './crf.ts';
import { labelWeights } from './crf-settings.ts';
import { size } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';

/** The three forms of a first guess, of which an image has one. */
export const GUESS_FORMS = ['labels', 'mask', 'probabilities'] as const;
export type GuessForm = (typeof GUESS_FORMS)[number];

/** A photograph with a first guess at its labels, of the photograph's size. */
export const guessedImage = z
  .object({
    file: filePath,
    /** A label image; 255 is unlabelled. */
    labels: filePath.optional(),
    /** A mask, whose background is label 0 and whose object is label 1. */
    mask: filePath.optional(),
    /** A .npy array of each class's probability, with the classes first or last. */
    probabilities: filePath.optional(),
  })
  .refine(
    (image) => GUESS_FORMS.filter((form) => image[form]).length === 1,
    'give one of labels, mask and probabilities',
  );
export type GuessedImage = z.infer<typeof guessedImage>;

const solution = z.object({
  /** Of the labels at the working size; the same measure for every solver. */
  energy: z.number(),
  /** What the solver minimises, at the start and after each iteration. */
  energies: z.array(z.number()),
  /** From LR-SDCut: no labelling has a lower energy. */
  lowerBound: z.number().optional(),
  /** From the clique solvers: what the labels pay, beyond `energy`, for the superpixels that they split. */
  cliqueEnergy: z.number().optional(),
  stopReason,
  /** The size at which the solver ran. If it is not the photograph's, the boundaries were then refined at full size. */
  workingSize: size,
  /** The label image's name in the output folder. */
  output: z.string(),
  /** The same as a mask, if the guess was one. */
  mask: z.string().optional(),
});

export const refinedImage = z.union([
  solution.extend({ file: filePath, error: z.null() }),
  z.object({ file: filePath, error: z.string() }),
]);
export type RefinedImage = z.infer<typeof refinedImage>;

export const refineOperation = {
  summary: 'Make rough labels follow the edges of their photographs',
  inputs: z.object({
    /** With a `name`, an image's labels are written as name-labels.png; else as labels.png, or labels-1.png and so on. */
    images: z.array(guessedImage.safeExtend({ name: z.string().min(1).optional() })).min(1),
    /** From `learn`. */
    weights: labelWeights.optional(),
  }),
  options: crfOptions,
  result: z.object({
    /** The sum over the images that were refined. */
    energy: z.number(),
    /** `converged` only if every image did. */
    stopReason,
    images: z.array(refinedImage),
  }),
} satisfies Operation;
