import { z } from 'zod';
import { labelWeights, learnedOptions, learnedSettings } from './crf-settings.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';
import { choice } from '../../../api/option-kinds.ts';
import { guessedImage } from './refine.ts';

const group = (title: string, description: string) => z.boolean().default(true).meta({ title, description });

/** The kernel's options are where the search starts, and what the gain is measured against. */
export const learnOptions = learnedOptions.extend({
  solver: choice('Solver', 'The inference to learn through.', 'mean-field', {
    'mean-field': 'The default solver. Its settings suit the others too.',
    'concave-mean-field': 'The form that the paper learns through.',
  }),
  iterations: z.int().min(1).max(20).default(5).meta({
    title: 'Iterations',
    description: 'How many steps of inference the settings are made for.',
  }),
  loss: choice('Aim', 'What counts as a good result.', 'iou', {
    iou: 'Overlap, with every label counting alike. Best when the objects are small.',
    hamming: 'The share of pixels that are right.',
    'robust-likelihood': 'Trustworthy probabilities, forgiving slips in the finished labels.',
    likelihood: 'Trustworthy probabilities, when the finished labels have no slips.',
  }),
  unaries: group('Learn the unaries', 'Fit how far each part of the first guess is trusted.'),
  compatibility: group('Learn the compatibility', 'Fit what each pair of labels costs as neighbours.'),
  kernels: group('Learn the kernels', 'Fit the weights and widths of the two kernels.'),
  steps: z.int().min(1).max(200).default(15).meta({
    title: 'Steps',
    description: 'The most steps of the search.',
  }),
  decay: z.number().min(0).max(10).default(0.001).meta({
    title: 'Caution',
    description: 'How strongly the settings are held to their start. Raise it if images left out get worse.',
  }),
  folds: z.int().min(2).max(20).default(3).meta({
    title: 'Folds',
    description: 'Into how many groups the images are split, each left out in turn to measure the gain.',
  }),
});
export type LearnOptions = z.infer<typeof learnOptions>;
export type LossName = LearnOptions['loss'];

const scores = z.object({
  /** The share of pixels that are right. */
  accuracy: z.number(),
  /** The mean over labels of the intersection over union. */
  iou: z.number(),
});
export type Scores = z.infer<typeof scores>;

/** With the starting settings, and with settings learned from other images. */
const gain = z.object({ before: scores, after: scores });

/** `truth` is the finished label image, with 255 where it should not count, or the finished mask if the guess is a mask. */
export const learningExample = guessedImage.safeExtend({ truth: filePath });
export type LearningExample = z.infer<typeof learningExample>;

export const learnOperation = {
  summary: "Fit refine's settings to images whose labels are finished",
  inputs: z.object({
    examples: z.array(learningExample).min(2, 'give at least two images, so that one can be left out'),
    /** How far each cue is trusted at the start, where that is not `refine`'s default. */
    cues: labelWeights.shape.cues.optional(),
  }),
  options: learnOptions,
  result: z.object({
    /** Fitted to all the examples, and also written to settings.json. */
    settings: learnedSettings,
    heldOut: gain,
    /** In the order given. One that could not be used has an error and no gain. */
    examples: z.array(z.object({ file: filePath, heldOut: gain.nullable(), error: z.string().nullable() })),
    /** The training loss at the start and after each step. */
    losses: z.array(z.number()),
    stopReason,
  }),
} satisfies Operation;
