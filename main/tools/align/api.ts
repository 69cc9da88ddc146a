// How a project stores the Align tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { type AlignedFrame, frameRequest } from '../../../native-worker/tools/align/api/align.ts';
import { box, type Size, type Transform } from '../../../native-worker/api/geometry.ts';
import { renderOptions } from '../../../native-worker/tools/align/api/render.ts';
import { optionValues } from '../../api/options.ts';

export const hint = frameRequest.pick({ start: true, pairs: true });
export type Hint = z.infer<typeof hint>;

export const alignSetup = z.object({
  referenceId: z.int().optional(),
  area: z.enum(['all', 'region', 'mask']).default('all'),
  region: box.optional(),
  /** Where the user has placed frames on this reference, by image id. */
  hints: z.record(z.string(), hint).default({}),
  options: optionValues.default({}),
});
export type AlignSetup = z.infer<typeof alignSetup>;

/** The chosen photograph, or the first one that is in use. */
export function referenceOf<Image extends { id: number; excluded: boolean }>(
  images: Image[],
  { referenceId }: AlignSetup,
): Image | undefined {
  const included = images.filter((image) => !image.excluded);
  return included.find((image) => image.id === referenceId) ?? included[0];
}

export interface AlignRecipe extends AlignSetup, CommonRecipe {
  /** The result from which all other frames, or all transforms, were taken. */
  basedOn?: number;
}

export interface Frame extends Pick<AlignedFrame, 'matrix' | 'radial' | 'verdict' | 'reason'> {
  imageId: number;
  /** Absent where the transform was placed by hand or copied, since then nothing was measured. */
  evidence?: Pick<AlignedFrame, 'score' | 'model' | 'residual' | 'residualMap' | 'errors' | 'stopReason'> & {
    /** The neighbour through which it was aligned. */
    viaId: number | null;
  };
}

export interface AlignOutcome {
  referenceId: number;
  /** The size of the image that the transforms start from. */
  size: Size;
  frames: Frame[];
  solveSeconds?: number;
  warnings: string[];
}

export type Alignment = ResultRow<AlignRecipe, AlignOutcome>;

export const alignExportOptions = z.object({
  frames: z.boolean().default(true).meta({ title: 'Aligned frames', description: 'Write one image per frame.' }),
  transforms: z.boolean().default(true).meta({
    title: 'Transforms',
    description: 'Write transforms.json, with the matrix of every frame.',
  }),
  table: z.boolean().default(false).meta({
    title: 'Table',
    description: 'Write transforms.csv, with every frame’s shift, rotation and scale.',
  }),
  doubtful: z.boolean().default(true).meta({
    title: 'Doubtful frames',
    description: 'Include frames whose alignment is doubtful. Failed and excluded frames are always left out.',
  }),
  ...renderOptions.omit({ compositeOnly: true }).shape,
});
export type AlignExportOptions = z.infer<typeof alignExportOptions>;

export const writesImages = ({ frames, composite, stack, animation }: AlignExportOptions): boolean =>
  frames || [composite, stack, animation].some((choice) => choice !== 'none');

/** The images that an export resamples, in the set's order, each with its transform. */
export function exportedFrames<Image extends { id: number; excluded: boolean }>(
  outcome: AlignOutcome,
  images: Image[],
  { doubtful }: Pick<AlignExportOptions, 'doubtful'>,
): (Transform & { image: Image })[] {
  const frames = new Map(outcome.frames.map((frame) => [frame.imageId, frame]));
  return images.flatMap((image) => {
    const { matrix, radial, verdict } = frames.get(image.id) ?? {};
    return matrix && !image.excluded && (doubtful || verdict === 'aligned') ? [{ image, matrix, radial }] : [];
  });
}
