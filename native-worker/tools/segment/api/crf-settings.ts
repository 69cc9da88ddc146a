import { z } from 'zod';
import { crfOptions } from './crf.ts';

/** What the first guess is: a label image or mask, or a probability for each class. */
export const evidenceKind = z.enum(['labels', 'probabilities']);
export type EvidenceKind = z.infer<typeof evidenceKind>;

/** What the guess says of a pixel itself, of the pixels near it, and of pixels of like colour farther off. */
export const CUE_NAMES = ['given', 'nearby', 'alike'] as const;
export type CueName = (typeof CUE_NAMES)[number];

const MAX_WEIGHT = 1e6;
const weight = z.number().min(-MAX_WEIGHT).max(MAX_WEIGHT);

/** How a first guess becomes unaries, and what pairs of labels cost. Lists and tables follow the order of `labels`. */
export const labelWeights = z
  .object({
    evidence: evidenceKind,
    cues: z.record(z.enum(CUE_NAMES), weight),
    /** The label values seen in learning. Any other is treated as it is by default. */
    labels: z.array(z.int().min(0).max(254)),
    /** A cost for each label, everywhere. */
    bias: z.array(weight),
    /** The cost of the column's label where the guess has the row's. */
    confusion: z.array(z.array(weight)),
    /** Symmetric, with a zero diagonal; Potts has 1 everywhere else. */
    compatibility: z.array(z.array(weight)),
  })
  .refine(
    ({ labels, bias, confusion, compatibility }) =>
      [bias, confusion, compatibility, ...confusion, ...compatibility].every(({ length }) => length === labels.length),
    { message: 'every list must have one entry for each label', abort: true },
  )
  .refine(
    ({ compatibility: table }) =>
      table.every((costs, row) => costs.every((cost, column) => cost === (row === column ? 0 : table[column][row]))),
    'the compatibility must be symmetric, with a zero diagonal',
  );
export type LabelWeights = z.infer<typeof labelWeights>;

export const SETTINGS_VERSION = 1;

/** The options that learning fits, and those that the fit depends on. */
export const learnedOptions = crfOptions.pick({
  solver: true,
  iterations: true,
  appearanceWeight: true,
  reach: true,
  colourWidth: true,
  smoothnessWeight: true,
  smoothnessWidth: true,
});

/** What `learn` yields, and `settings.json` holds. Spread `options` into a refinement's own, and pass it `weights`. */
export const learnedSettings = z.object({
  version: z.literal(SETTINGS_VERSION),
  options: learnedOptions,
  weights: labelWeights,
});
export type LearnedSettings = z.infer<typeof learnedSettings>;
