import { z } from 'zod';
import type { AlignedFrame } from './align.ts';
import { box, matrix, size, transform } from './geometry.ts';
import { verdict } from './operation.ts';

export const TRANSFORMS_FORMAT = 'coalign-transforms';
export const TRANSFORMS_VERSION = 1;

/** An alignment apart from its pixels. Fields may be added within a version, so readers ignore what they don't know. */
export const transforms = z.object({
  format: z.literal(TRANSFORMS_FORMAT),
  version: z.literal(TRANSFORMS_VERSION),
  /** The size that the transforms start from, and which of the frames it was. */
  reference: size.extend({ index: z.int().nonnegative().optional() }),
  /** The area that was written, in the reference's pixels. */
  crop: box.optional(),
  frames: z
    .array(
      transform.extend({
        /** Null for a frame that could not be aligned. */
        matrix: matrix.nullable(),
        /** The file's name without its folder, for people: frames are matched by their order. */
        name: z.string().optional(),
        size: size.nullish(),
        verdict: verdict.optional(),
      }),
    )
    .min(1),
});
export type Transforms = z.infer<typeof transforms>;

type Alignment = Pick<Transforms, 'crop'> & {
  reference: number;
  frames: Pick<AlignedFrame, 'file' | 'size' | 'matrix' | 'radial' | 'verdict'>[];
};

/** The transforms in a result of `align`. */
export function transformsOf({ reference, frames, crop }: Alignment): Transforms {
  return transforms.parse({
    format: TRANSFORMS_FORMAT,
    version: TRANSFORMS_VERSION,
    reference: { ...frames[reference].size, index: reference },
    crop,
    frames: frames.map((frame) => ({ ...frame, name: frame.file.split(/[/\\]/).at(-1) })),
  });
}
