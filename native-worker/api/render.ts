import { z } from 'zod';
import { box, size, transform } from './geometry.ts';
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
});
export type RenderOptions = z.infer<typeof renderOptions>;

export const render = {
  summary: 'Resample photographs by known transforms',
  inputs: z.object({
    /** The size of the image that the transforms start from. */
    reference: size,
    /** `output` is a name in the output folder, without extension; by default it follows the file's name. */
    frames: z.array(transform.extend({ file: filePath, output: z.string().optional() })).min(1),
  }),
  options: renderOptions,
  result: z.object({
    stopReason,
    /** `output` is null for a frame that could not be written, and `reason` says why. */
    frames: z.array(z.object({ file: filePath, output: z.string().nullable(), reason: z.string().optional() })),
    /** The area written, in the reference's pixels. */
    crop: box,
    composite: z.string().nullable(),
  }),
} satisfies Operation;
