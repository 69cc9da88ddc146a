import { z } from 'zod';
import type { AlignedFrame } from './align.ts';
import { inputError } from '../../../api/errors.ts';
import { box, compose, invert, matrix, resizing, size, type Size, transform } from '../../../api/geometry.ts';
import { verdict } from '../../../api/operation.ts';
import type { renderOperation } from './render.ts';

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
        verdict: verdict.optional().catch(undefined),
      }),
    )
    .min(1),
});
export type Transforms = z.infer<typeof transforms>;

type AlignmentResult = Pick<Transforms, 'crop'> & {
  reference: number;
  frames: Pick<AlignedFrame, 'file' | 'size' | 'matrix' | 'radial' | 'verdict'>[];
};

/** The transforms in a result of `align`. */
export function transformsOf({ reference, frames, crop }: AlignmentResult): Transforms {
  return transforms.parse({
    format: TRANSFORMS_FORMAT,
    version: TRANSFORMS_VERSION,
    reference: { ...frames[reference].size, index: reference },
    crop,
    frames: frames.map((frame) => ({ ...frame, name: frame.file.split(/[/\\]/).at(-1) })),
  });
}

/** A photograph that a transform is applied to. Its size is missing if it can't be read. */
export interface TransformTarget {
  file: string;
  size?: Size;
}

function checkProportions(file: string, found: Size, recorded: Size): void {
  // Resizing rounds each side of the smaller one to a whole pixel.
  const slack = Math.max(found.width + found.height, recorded.width + recorded.height);
  if (Math.abs(found.width * recorded.height - found.height * recorded.width) <= slack) return;
  const [is, was] = [found, recorded].map(({ width, height }) => `${width} × ${height}`);
  throw inputError(file, `it is ${is} pixels, but its transform is for ${was}, or another size of that shape`);
}

/**
 * What to render to give each of another set's photographs the transform at its place. The set may be a larger or
 * smaller rendition, so that an alignment made on previews serves the full-size files.
 */
export function applyTransforms(
  { reference, frames }: Transforms,
  targets: TransformTarget[],
): z.input<typeof renderOperation.inputs> {
  const sizes = targets.map(({ file, size }, index) => {
    const recorded = frames[index].size;
    if (!size || !recorded || !frames[index].matrix) return undefined;
    checkProportions(file, size, recorded);
    return { recorded, size };
  });
  const { recorded, size } = sizes[reference.index ?? 0] ??
    sizes.find(Boolean) ?? { recorded: reference, size: reference };
  const canvas = {
    width: Math.round((reference.width * size.width) / recorded.width),
    height: Math.round((reference.height * size.height) / recorded.height),
  };
  const toRecorded = invert(resizing(reference, canvas));
  return {
    reference: canvas,
    lead: reference.index,
    frames: targets.map(({ file }, index) => {
      const { matrix, radial } = frames[index];
      const toTarget = sizes[index] ? resizing(sizes[index].recorded, sizes[index].size) : invert(toRecorded);
      return { file, radial, matrix: matrix && compose(toTarget, matrix, toRecorded) };
    }),
  };
}
