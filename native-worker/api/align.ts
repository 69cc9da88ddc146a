import { z } from 'zod';
import { box, matrix, point, size, transform } from './geometry.ts';
import { filePath, type Operation, stopReason, verdict } from './operation.ts';
import { renderOptions } from './render.ts';

export const motionModel = z.enum(['translation', 'euclidean', 'similarity', 'affine', 'homography']);
export type MotionModelName = z.infer<typeof motionModel>;

export const alignOptions = z.object({
  model: z
    .enum(['auto', ...motionModel.options])
    .default('auto')
    .meta({
      title: 'Motion',
      description: 'How a frame may have moved.',
      choices: {
        auto: 'The simplest motion that explains each frame.',
        translation: 'Shift only, as on a microscope stage.',
        euclidean: 'Shift and rotation, as for scans.',
        similarity: 'Shift, rotation and scale, as in a focus stack.',
        affine: 'Also stretch and shear.',
        homography: 'Full perspective, for hand-held shots.',
      },
    }),
  radial: z.boolean().default(false).meta({
    title: 'Lens distortion',
    description: 'Also fit radial distortion. Try it when the middle lines up and the corners do not.',
  }),
});
export type AlignOptions = z.infer<typeof alignOptions>;

export const frameRequest = z.object({
  file: filePath,
  /** Where the user dragged the frame; the search starts here. */
  start: matrix.optional(),
  /** Points that the user matched; the search starts from the motion through them. */
  pairs: z.array(z.object({ reference: point, frame: point })).optional(),
  /** The name to write it under, without extension. */
  output: z.string().optional(),
});
export type FrameRequest = z.infer<typeof frameRequest>;

export const alignedFrame = transform.extend({
  file: filePath,
  /** Null when the frame failed. */
  matrix: matrix.nullable(),
  /** Null when the file could not be read. */
  size: size.nullable(),
  verdict,
  reason: z.string(),
  /** The share of the frame's detail that lines up, from 0 to 1. */
  score: z.number(),
  model: motionModel.nullable(),
  /** The typical misalignment left, in pixels of the reference. */
  residual: z.number().nullable(),
  /** The misalignment left in each cell of a grid over the reference, row by row; null where it can't be told. */
  residualMap: z.object({ columns: z.int(), rows: z.int(), cells: z.array(z.number().nullable()) }).nullable(),
  /** The index of the neighbour through which it was aligned, or null if it was aligned to the reference itself. */
  via: z.int().nullable(),
  /** The root mean square difference at each iteration, coarse to fine, on a scale of 0 to 255. */
  errors: z.array(z.number()),
  stopReason,
  output: z.string().nullable(),
});
export type AlignedFrame = z.infer<typeof alignedFrame>;

export const align = {
  summary: 'Align photographs to a reference',
  inputs: z.object({
    /** In shooting order, the reference among them: neighbours are expected to look most alike. */
    frames: z.array(frameRequest).min(2),
    reference: z.int().nonnegative().default(0),
    /** Align on this part of the reference only. */
    region: box.optional(),
    /** Align where this image, of the reference's size, is not black. */
    mask: filePath.optional(),
  }),
  options: alignOptions.extend(renderOptions.shape).extend({
    transformsOnly: z.boolean().default(false).meta({ title: 'Transforms only', description: 'Write no images.' }),
  }),
  result: z.object({
    stopReason,
    reference: z.int(),
    frames: z.array(alignedFrame),
    /** The area that `canvas` selects, in the reference's pixels. */
    crop: box,
    composite: z.string().nullable(),
  }),
} satisfies Operation;
