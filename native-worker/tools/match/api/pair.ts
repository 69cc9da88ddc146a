import { z } from 'zod';
import type { FlowField } from '../../../api/flow.ts';
import { matrix, size } from '../../../api/geometry.ts';
import { filePath, type Operation, type Progress, stopReason } from '../../../api/operation.ts';
import { choice } from '../../../api/option-kinds.ts';
import { edit } from '../../segment/api/segment.ts';

export const pairOptions = z.object({
  model: choice('Model', 'How the regions of a photograph are held together.', 'hierarchy', {
    hierarchy: 'Regions are grouped into parts that move as one, then refined to pixels. The most accurate.',
    'single-layer': 'Only neighbouring regions hold each other. A quick preview.',
  }),
  mirror: choice('Mirror', 'Whether the two subjects face opposite ways.', 'auto', {
    auto: 'Try both, and mirror only if that is clearly better.',
    never: 'They face the same way. Choose it for writing, and for subjects that are nearly symmetric.',
    always: 'They face opposite ways.',
  }),
  anyAngle: z.boolean().default(false).meta({
    title: 'Any angle',
    description: 'Different specimens may lie at any angle, not just near upright. The same object is always found.',
  }),
  comparison: choice('Comparison', 'How the gradients around two points are compared.', 'correlation', {
    correlation: 'By what sets each apart from its surroundings. Plain and evenly textured areas count for nothing.',
    distance: 'By the squared distance between their histograms, as Taniai et al. do. Plain areas match each other.',
  }),
  rigidity: z.number().min(0.1).max(2).default(1).meta({
    title: 'Rigidity',
    description: 'Multiplies the cost of bending the subject. Lower it for animals and people in different poses.',
  }),
  generosity: z.number().min(-1).max(1).default(0).meta({
    title: 'Generosity',
    description: 'Raise it if parts of the subject are left out, and lower it if background is taken in.',
  }),
  workingSide: z.int().min(128).max(1024).default(512).meta({
    title: 'Working size',
    description: 'The longer side, in pixels, at which the photographs are matched. Raise it for a small subject.',
  }),
  superpixels: z.int().min(20).max(2000).default(500).meta({
    title: 'Superpixels',
    description: 'About how many regions the finest layer has. More follow thin parts better.',
  }),
  sweeps: z.int().min(1).max(20).default(2).meta({
    title: 'Sweeps',
    description: 'How many times each layer is gone over. More lowers the energy a little, and takes longer.',
  }),
  pictures: z.boolean().default(true).meta({
    title: 'Pictures',
    description: 'Write cut-outs, warped subjects, coloured flow and the layers, beside the masks and flow.',
  }),
});
export type PairOptions = z.infer<typeof pairOptions>;

/** A photograph, and what the user has said about its subject. Any label but 0 means the subject. */
export const pairImage = z.object({
  file: filePath,
  edits: z.array(edit).default([]),
  /** Strokes as an image: 255 subject, 0 background, anything else unmarked. */
  scribbles: filePath.optional(),
});
export type PairImage = z.infer<typeof pairImage>;

/** The files of photograph 1 or 2. All have its size, and all but the first two need the `pictures` option. */
export const pairFiles = (image: number) => ({
  mask: `mask-${image}.png`,
  /** To the other photograph. Off the subject it continues the subject's flow. */
  flow: `flow-${image}.flo`,
  cutout: `cutout-${image}.png`,
  /** The other photograph, warped onto this one's subject and transparent elsewhere. */
  warped: `warped-${image}.png`,
  /** The subject's flow in the colour wheel, transparent elsewhere. */
  wheel: `flow-${image}.png`,
});

export const layerFile = (image: number, layer: number): string => `layer-${image}-${layer}.png`;

const layer = z.object({
  regions: z.int(),
  subjectRegions: z.int(),
  /** Its regions outlined, with the background dimmed, at `workingSize`. It needs the `pictures` option. */
  file: z.string().optional(),
});

const pairView = z.object({
  file: filePath,
  size,
  workingSize: size,
  /** The share of the photograph that the mask covers. */
  coverage: z.number(),
  /** The flow, in pixels, on the rim of the colour wheel. */
  wheelRadius: z.number(),
  /** From the superpixels up. */
  layers: z.array(layer),
});
export type PairView = z.infer<typeof pairView>;

export const pairVerdict = z.enum(['matched', 'doubtful', 'unrelated']);
export type PairVerdict = z.infer<typeof pairVerdict>;

export const pairResult = z.object({
  verdict: pairVerdict,
  /** A sentence for the user. */
  reason: z.string(),
  /** From 0 to 1. A match has at least a half. */
  confidence: z.number(),
  mirrored: z.boolean(),
  /** The similarity, mirrored if need be, that best takes the first subject to the second. */
  matrix,
  /** Of both directions together. */
  energy: z.number(),
  /** After each sweep. It never rises within a stage, but each stage has an energy of its own. */
  trace: z.array(z.object({ stage: z.string(), energy: z.number() })),
  stopReason,
  views: z.tuple([pairView, pairView]),
});
export type PairResult = z.infer<typeof pairResult>;

/** The current best for one photograph, on a coarse grid that spans it. The flow is in the photographs' own pixels. */
export interface PairSketch extends FlowField {
  /** 255 on the subject, else 0. */
  mask: Uint8Array;
}

export type PairSketches = [PairSketch, PairSketch];

/** The current best, if this report of the pair operation's progress brings one. */
export const sketchesIn = ({ best }: Progress): PairSketches | undefined => best as PairSketches | undefined;

export const pairOperation = {
  summary: 'Cut out the subject that two photographs share, and match it point by point',
  inputs: z.object({ images: z.tuple([pairImage, pairImage]) }),
  options: pairOptions,
  result: pairResult,
} satisfies Operation;
