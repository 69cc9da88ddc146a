import { type Size, sizeWithin } from '../../../api/geometry.ts';
import { Arena, defineTask } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import { shrinkBytes } from '../../imaging/resize.ts';
import { type Rgb8, toRgb8 } from '../../segmentation/pyramid.ts';
import { colourCells, compressedOpponents } from './colours.ts';
import { describePatches, type PatchGrid } from './patches.ts';
import { type Saliency, saliencyOf } from './saliency.ts';

/** Every width and weight of the appearance models is for a picture of this many pixels. */
const MINIATURE_PIXELS = 40_000;

/** A photograph made small, and all that is worked out from it alone. A set keeps one of each: under a megabyte. */
export interface Miniature extends Size {
  image: Rgb8;
  /** This is each pixel's bin in the colour histograms. */
  cells: Uint16Array;
  patches: PatchGrid;
  /** The saliency keeps the name under which it was released. */
  prominence: Saliency;
}

/** The photograph in 8-bit colour, with no more than that many pixels. It owes nothing to the photograph's memory. */
export function shrinkToRgb8(arena: Arena, photo: Raster, pixels: number): Rgb8 {
  using scratch = new Arena();
  const small = shrinkBytes(scratch, toRgb8(scratch, photo), sizeWithin(photo, pixels));
  return { ...small, data: arena.copy(small.data) };
}

/** Shrinks a photograph of any depth to 40,000 pixels, and finds its colour bins, patch descriptors and saliency. */
export function miniatureOf(arena: Arena, photo: Raster): Miniature {
  using scratch = new Arena();
  const image = shrinkToRgb8(arena, photo, MINIATURE_PIXELS);
  const size = { width: image.width, height: image.height };
  const colours = compressedOpponents(scratch, image);
  const patches = describePatches(arena, colours, size);
  const prominence = saliencyOf(arena, colours, size, patches);
  return { ...size, image, cells: colourCells(arena, colours), patches, prominence };
}

export const describePhotograph = defineTask(
  'describePhotograph',
  () =>
    (photo: Raster, { arena }) =>
      miniatureOf(arena, photo),
);

/** Gives a miniature that has passed between threads the methods of its fields again. */
export const revivedMiniature = ({ patches, prominence, ...rest }: Miniature): Miniature => ({
  ...rest,
  patches: { ...patches, descriptors: Field.of(patches.descriptors), roughness: Field.of(patches.roughness) },
  prominence: { odds: Field.of(prominence.odds), usualness: Field.of(prominence.usualness) },
});
