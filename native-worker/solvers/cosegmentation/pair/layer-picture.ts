import { Arena, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import type { PairDirection } from './direction.ts';
import { isSubject } from './layer.ts';

/** Draws the picture with one layer's regions outlined, and those of the background dimmed. */
export function layerPicture(arena: Arena, direction: PairDirection, level: number, isMirrored: boolean): Rgb8 {
  using scratch = new Arena();
  const { width, height, data: colours } = direction.picture;
  const regions = scratch.copy(direction.ancestors(level));
  const subject = scratch.copy(Uint8Array.from(direction.layers[level].alphas, (alpha) => Number(isSubject(alpha))));
  const data = arena.u8(colours.length);
  parallel.outlineRegions(
    height,
    rowsPerChunk(width),
    colours,
    width,
    direction.superpixels.owners,
    regions,
    subject,
    isMirrored,
    data,
  );
  return { width, height, channels: 3, data };
}
