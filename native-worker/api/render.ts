import { z } from 'zod';
import { box, matrix, size, transform } from './geometry.ts';
import { filePath, type Operation, stopReason } from './operation.ts';

export const renderOptions = z.object({
  format: z.enum(['tiff', 'png', 'jpeg']).default('tiff').meta({
    title: 'Format',
    description: 'TIFF and PNG keep 16 bits and transparency; JPEG keeps neither.',
  }),
  canvas: z
    .enum(['reference', 'common', 'union'])
    .default('reference')
    .meta({
      title: 'Area',
      description: 'The area that the aligned frames cover.',
      choices: {
        reference: 'The frame of the reference. What a photograph does not cover is transparent.',
        common: 'Only what every photograph covers.',
        union: 'Everything that any photograph covers.',
      },
    }),
  interpolation: z.enum(['bicubic', 'lanczos']).default('bicubic').meta({
    title: 'Interpolation',
    description: 'Lanczos is a little sharper and slower, and rings more at hard edges.',
  }),
  composite: z
    .enum(['none', 'mean', 'median', 'sigma-clip'])
    .default('none')
    .meta({
      title: 'Composite',
      description: 'Also merge the frames into one picture.',
      choices: {
        none: 'Write the frames only.',
        mean: 'Removes the most noise.',
        median: 'Removes whatever moved.',
        'sigma-clip': 'Removes satellites and hot pixels, and nearly as much noise as the mean.',
      },
    }),
  compositeOnly: z.boolean().default(false).meta({
    title: 'Composite only',
    description: 'With a composite, leave out the frames that it is made of.',
  }),
  compression: z
    .enum(['none', 'deflate'])
    .default('none')
    .meta({
      title: 'TIFF compression',
      description: 'Both are lossless.',
      choices: {
        none: 'The fastest to write and to read, for frames that go on to a stacking program.',
        deflate: 'About half the size at 8 bits; at 16 bits it saves less.',
      },
    }),
  quality: z.int().min(1).max(100).default(95).meta({
    title: 'JPEG quality',
    description: 'From 1 to 100. From 90 up, colour keeps its full resolution.',
  }),
});
export type RenderOptions = z.infer<typeof renderOptions>;

const frameToRender = transform.extend({
  file: filePath,
  /** Null for a frame that could not be aligned: it is listed in the result, and not written. */
  matrix: matrix.nullable(),
  /** A name in the output folder, without extension. By default it follows the file's name. */
  output: z.string().optional(),
});

export const render = {
  summary: 'Resample photographs by known transforms',
  inputs: z.object({
    /** The size of the image that the transforms start from. */
    reference: size,
    frames: z.array(frameToRender).min(1),
  }),
  options: renderOptions,
  result: z.object({
    stopReason,
    /** `output` is null for a frame that was not written, and `reason` says why if it could not be. */
    frames: z.array(z.object({ file: filePath, output: z.string().nullable(), reason: z.string().optional() })),
    /** The area written, in the reference's pixels. */
    crop: box,
    composite: z.string().nullable(),
  }),
} satisfies Operation;
