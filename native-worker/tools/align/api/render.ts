import { z } from 'zod';
import { box, matrix, size, transform } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';

export const renderOptions = z.object({
  format: z
    .enum(['tiff', 'png', 'jpeg'])
    .default('tiff')
    .meta({
      title: 'Format',
      description: 'TIFF and PNG keep 16 bits and transparency; JPEG keeps neither.',
      choices: {
        tiff: 'Keeps any depth, transparency, the colour profile and EXIF.',
        png: 'Keeps 16 bits, transparency, the colour profile and EXIF, but not floating point.',
        jpeg: 'Keeps the colour profile and EXIF, but only 8 bits and no transparency.',
      },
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
  interpolation: z.enum(['bicubic', 'lanczos', 'nearest']).default('bicubic').meta({
    title: 'Interpolation',
    description:
      'Lanczos is a little sharper and slower, and rings more at hard edges. Nearest blends nothing, as label images need.',
  }),
  composite: z
    .enum(['none', 'mean', 'median', 'sigma-clip'])
    .default('none')
    .meta({
      title: 'Composite',
      description: 'Also merge the frames into one picture.',
      choices: {
        none: 'Merge nothing.',
        mean: 'Removes the most noise.',
        median: 'Removes whatever moved.',
        'sigma-clip': 'Removes satellites and hot pixels, and nearly as much noise as the mean.',
      },
    }),
  stack: z
    .enum(['none', 'tiff', 'psd'])
    .default('none')
    .meta({
      title: 'One file',
      description: 'Also write all the frames into one file, as pages or as layers.',
      choices: {
        none: 'Write no file of pages or layers.',
        tiff: 'A page for each frame, for Fiji and other scientific programs.',
        psd: 'A layer for each frame, for photo editors. It holds 16 bits and one colour profile.',
      },
    }),
  animation: z
    .enum(['none', 'gif', 'webp'])
    .default('none')
    .meta({
      title: 'Animation',
      description: 'Also play the frames in a loop, in 8-bit sRGB with no metadata.',
      choices: {
        none: 'Write no animation.',
        gif: 'Plays anywhere. It holds 256 colours a frame, and no metadata.',
        webp: 'Smaller and truer than GIF, for browsers. It is 8-bit sRGB, with no metadata.',
      },
    }),
  animationSize: z.int().min(16).max(4096).default(1200).meta({
    title: 'Longest side',
    description: 'Of the animation, in pixels. Smaller frames are not enlarged.',
  }),
  frameRate: z.number().min(0.1).max(50).default(5).meta({
    title: 'Frame rate',
    description: 'Of the animation, in frames a second.',
  }),
  compositeOnly: z.boolean().default(false).meta({
    title: 'Composite only',
    description: 'With a composite, a stack or an animation, leave out the frames that it is made of.',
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

/** Names in the output folder. */
export const combinedFiles = {
  composite: z.string().nullable(),
  stack: z.string().optional(),
  animation: z.string().optional(),
};

const frameToRender = transform.extend({
  file: filePath,
  /** Null for a frame that could not be aligned: it is listed in the result, and not written. */
  matrix: matrix.nullable(),
  /** A name in the output folder, without extension. By default it follows the file's name. */
  output: z.string().optional(),
});

export const renderOperation = {
  summary: 'Resample photographs by known transforms',
  inputs: z.object({
    /** The size of the image that the transforms start from. */
    reference: size,
    frames: z.array(frameToRender).min(1),
    /** The index of the frame whose profile and EXIF a composite or a layered file takes. */
    lead: z.int().nonnegative().default(0),
  }),
  options: renderOptions,
  result: z.object({
    stopReason,
    /** `output` is null for a frame that was not written, and `reason` says why if it could not be. */
    frames: z.array(z.object({ file: filePath, output: z.string().nullable(), reason: z.string().optional() })),
    /** The area written, in the reference's pixels. */
    crop: box,
    ...combinedFiles,
  }),
} satisfies Operation;
