import { z } from 'zod';
import { box } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';
import { renderOptions } from '../../align/api/render.ts';
import { edit } from '../../segment/api/segment.ts';

const method = z.enum(['expansion', 'swap', 'irgc', 'exact']);
export type RestoreMethod = z.infer<typeof method>;

const prior = z.enum([
  'truncated-linear',
  'truncated-quadratic',
  'cauchy',
  'corrupted-gaussian',
  'linear',
  'quadratic',
  'huber',
]);
export type RestorePrior = z.infer<typeof prior>;

/** The priors that each method can minimise, with its default first. */
export const PRIORS_OF: Record<RestoreMethod, RestorePrior[]> = {
  expansion: ['truncated-linear', 'linear'],
  swap: prior.options,
  irgc: ['truncated-quadratic', ...prior.exclude(['truncated-quadratic']).options],
  exact: ['huber', 'linear', 'quadratic'],
};

export const restoreOptions = z.object({
  denoise: z.boolean().default(true).meta({
    title: 'Remove noise',
    description: 'Turn it off to fill the painted area and leave every other pixel as it is.',
  }),
  strength: z.number().min(0.1).max(10).default(1).meta({
    title: 'Strength',
    description: 'More removes more noise, and more texture with it.',
  }),
  specks: z.boolean().default(false).meta({
    title: 'Remove specks',
    description: 'Also remove lone pixels far from their neighbours, such as hot and dead pixels.',
  }),
  method: method.default('expansion').meta({
    title: 'Method',
    description: 'How the energy is minimised.',
    choices: {
      expansion: 'The quickest. Keeps edges sharp, and flattens gentle slopes a little.',
      swap: 'Takes any prior, in as little memory as expansion.',
      irgc: 'Iteratively reweighted graph cut: keeps both slopes and edges. Slow, and needs much memory.',
      exact: 'The true minimum under a convex prior, which softens strong edges a little. Needs much memory.',
    },
  }),
  prior: prior.optional().meta({
    title: 'Prior',
    description: 'What a difference between neighbours costs. By default, the one that suits the method.',
    choices: {
      'truncated-linear': 'Flat areas with sharp edges between them.',
      'truncated-quadratic': 'Smooth slopes with sharp edges between them. For swap and IRGC.',
      cauchy: 'Smooth slopes that turn gradually into edges. For swap and IRGC.',
      'corrupted-gaussian': 'Like the truncated quadratic, with a rounded knee. For swap and IRGC.',
      linear: 'Total variation: a step costs the same as a slope of its height.',
      quadratic: 'Blurs edges, and gives the smoothest fill. Not for expansion.',
      huber: 'Smooths small differences, and treats large ones as total variation does. Not for expansion.',
    },
  }),
  noise: z.number().min(0.1).max(128).optional().meta({
    title: 'Noise',
    description: 'Its standard deviation, on a scale of 0 to 255. By default it is measured in each channel.',
  }),
  knee: z.number().min(0.1).max(100).optional().meta({
    title: 'Knee',
    description: 'The difference, in multiples of the noise, from which the prior treats neighbours as an edge.',
  }),
  levels: z.int().min(2).max(256).optional().meta({
    title: 'Levels',
    description: 'How many values each channel is solved in. Fewer are quicker. By default they follow the noise.',
  }),
  blend: z.boolean().default(true).meta({
    title: 'Blend levels',
    description: 'Afterwards, turn the steps between adjacent levels into slopes.',
  }),
  grey: z
    .boolean()
    .default(false)
    .meta({ title: 'Grey', description: 'Restore the brightness alone, and write a grey picture.' }),
  cycles: z.int().min(1).max(100).optional().meta({
    title: 'Cycles',
    description:
      'The most passes over the levels, or rounds of reweighting. By default 3, or 1 for expansion on noise.',
  }),
  hybrid: z.boolean().default(true).meta({
    title: 'IRGC with expansion',
    description: 'Follow each of its cuts with a pass of expansion, which escapes poor minima.',
  }),
  memory: z.int().min(1).max(4000).optional().meta({
    title: 'Memory',
    description: 'The most megabytes that the solver may use. By default, what the computer can spare.',
  }),
  format: renderOptions.shape.format
    .unwrap()
    .default('png')
    .meta({ ...renderOptions.shape.format.meta() }),
});
export type RestoreOptions = z.infer<typeof restoreOptions>;

/** A stroke of the brush adds to the area to fill, and one of the eraser takes from it. */
export const paintStroke = edit.options[4].extend({ kind: z.enum(['brush', 'eraser']) });
export type PaintStroke = z.infer<typeof paintStroke>;

/** One minimisation. Energies are in nats. */
const restoredPart = z.object({
  task: z.enum(['denoise', 'fill']),
  channel: z.enum(['brightness', 'red-blue', 'green-magenta']),
  /** Measured or given, on a scale of 0 to 255. A fill has none. */
  noise: z.number().optional(),
  levels: z.int(),
  /** After each cycle, and for expansion and swap also before the first. */
  energies: z.array(z.number()),
  stopReason,
});
export type RestoredPart = z.infer<typeof restoredPart>;

const UNFINISHED = ['iteration-limit', 'completed'] as const;

export type EnergyTrace = Pick<RestoredPart, 'energies' | 'stopReason'>;

/** Several minimisations as one. Those that finish early keep their last energy. */
export function together(parts: EnergyTrace[]): EnergyTrace {
  const length = Math.max(0, ...parts.map(({ energies }) => energies.length));
  return {
    energies: Array.from({ length }, (_, cycle) =>
      parts.reduce((sum, { energies }) => sum + energies[Math.min(cycle, energies.length - 1)], 0),
    ),
    stopReason: UNFINISHED.find((reason) => parts.some((part) => part.stopReason === reason)) ?? 'converged',
  };
}

export const restoreOperation = {
  summary: 'Remove noise and fill a painted area, keeping edges',
  inputs: z.object({
    file: filePath,
    /** An image of the photograph's size, which is black where the photograph is to be kept. */
    mask: filePath.optional(),
    /** Fill where the mask is black instead. */
    invertMask: z.boolean().default(false),
    /** Filled as well as the mask. */
    strokes: z.array(paintStroke).default([]),
    /** Restore and write only this part. Noise is still measured on the whole. */
    region: box.optional(),
  }),
  options: restoreOptions,
  result: z.object({
    /** The picture's name in the output folder. */
    output: z.string(),
    /** The part of the photograph that it shows. */
    region: box,
    prior,
    filledPixels: z.int(),
    /** The sum over the parts. */
    energy: z.number(),
    /** `converged` only if every part did. */
    stopReason,
    parts: z.array(restoredPart),
  }),
} satisfies Operation;
