import { CoalignError, inputError } from '../../api/errors.ts';
import { type Box, IDENTITY, type Size } from '../../api/geometry.ts';
import type { Photo } from '../../io/images/decode.ts';
import { Arena } from '../../parallel/index.ts';
import type { AlignmentRegion } from '../../solvers/alignment/pair.ts';
import { toPlane } from '../../solvers/imaging/raster.ts';
import { boxAround, wholeOf } from '../../solvers/motion/models.ts';

const SMALLEST_SIDE = 32;

/** The part of the reference that is inside the box and not black in the mask; undefined if there is neither. */
export function regionOf(arena: Arena, reference: Size, box?: Box, mask?: Photo): AlignmentRegion | undefined {
  if (!box && !mask) return undefined;
  const { width, height } = reference;
  if (mask && (mask.width !== width || mask.height !== height)) {
    throw inputError(mask.file, `the mask is ${mask.width}×${mask.height}, but the reference is ${width}×${height}`);
  }
  using scratch = new Arena();
  const levels = mask && toPlane(scratch, mask).data;
  const within = box ?? wholeOf(reference);
  const data = arena.u8(width * height);
  let [left, top, right, bottom] = [width, height, -1, -1];
  for (let y = Math.max(within.y, 0); y < Math.min(within.y + within.height, height); y++) {
    for (let x = Math.max(within.x, 0); x < Math.min(within.x + within.width, width); x++) {
      if (levels && levels[y * width + x] === 0) continue;
      data[y * width + x] = 1;
      left = Math.min(left, x);
      right = Math.max(right, x);
      top = Math.min(top, y);
      bottom = y;
    }
  }
  if (Math.min(right - left, bottom - top) + 1 < SMALLEST_SIDE) {
    const cause = `covers too little of the reference; it needs at least ${SMALLEST_SIDE} pixels each way`;
    throw mask ? inputError(mask.file, `the mask ${cause}`) : new CoalignError('usage', `the region ${cause}`);
  }
  return {
    mask: { width, height, data },
    bounds: boxAround([
      [left, top],
      [right, bottom],
    ]),
    toMask: IDENTITY,
  };
}
