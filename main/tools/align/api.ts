// How a project stores the Align tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { box, type Size, type Transform } from '../../../native-worker/api/geometry.ts';
import { flag } from '../../../native-worker/api/option-kinds.ts';
import { type AlignedFrame, frameRequest } from '../../../native-worker/tools/align/api/align.ts';
import { renderOptions } from '../../../native-worker/tools/align/api/render.ts';
import { optionValues } from '../../api/options.ts';
import { type Excludable, inUse } from '../../api/results.ts';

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
export function referenceOf<Image extends Excludable>(images: Image[], { referenceId }: AlignSetup): Image | undefined {
  const included = inUse(images);
  return included.find((image) => image.id === referenceId) ?? included[0];
}

export interface AlignRecipe extends AlignSetup, CommonRecipe {
  /** The result from which all other frames, or all transforms, were taken. */
  basedOn?: number;
}

export interface PlacedFrame extends Pick<AlignedFrame, 'matrix' | 'radial' | 'verdict' | 'reason'> {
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
  frames: PlacedFrame[];
  solveSeconds?: number;
  warnings: string[];
}

export type Alignment = ResultRow<AlignRecipe, AlignOutcome>;

export const alignExportOptions = z.object({
  frames: flag('Aligned frames', 'Write one image per frame.', true),
  transforms: flag('Transforms', 'Write transforms.json, with the matrix of every frame.', true),
  table: flag('Table', 'Write transforms.csv, with every frame’s shift, rotation and scale.'),
  doubtful: flag(
    'Doubtful frames',
    'Include frames whose alignment is doubtful. Failed and excluded frames are always left out.',
    true,
  ),
  ...renderOptions.omit({ compositeOnly: true }).shape,
});
export type AlignExportOptions = z.infer<typeof alignExportOptions>;

export const writesImages = ({ frames, composite, stack, animation }: AlignExportOptions): boolean =>
  frames || [composite, stack, animation].some((choice) => choice !== 'none');

/** The images that an export resamples, in the set's order, each with its transform. */
export function exportedFrames<Image extends Excludable>(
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
