import type { Arena } from '../../parallel/index.ts';
import { filter, gaussianTaps } from './filter.ts';
import type { CompactPlane, Plane } from './raster.ts';

/** Takes a picture blurred by 0.6 of its pixels to one blurred by 0.6 of pixels twice the size. */
const HALVING_TAPS = gaussianTaps(0.6 * Math.sqrt(3));

/** Pixel x of the result lies at 2x in `plane`. */
export const halve = (arena: Arena, plane: Plane | CompactPlane): Plane =>
  filter(arena, plane, HALVING_TAPS, HALVING_TAPS, 2);

/** A Gaussian pyramid whose levels are made when first asked for. Level n has pixels 2ⁿ times the size. */
export class Pyramid {
  /** These are the levels so far, as plain data from which another thread can make the same pyramid. */
  readonly levels: (Plane | CompactPlane)[];
  private expanded?: Plane;

  constructor(
    private readonly arena: Arena,
    ...levels: (Plane | CompactPlane)[]
  ) {
    this.levels = levels;
  }

  /** Gives a level as it is kept, which spares expanding a compact one. */
  stored(level: number): Plane | CompactPlane {
    return (this.levels[level] ??= halve(this.arena, this.stored(level - 1)));
  }

  at(level: number): Plane {
    const plane = this.stored(level);
    return 'greyPerUnit' in plane ? (this.expanded ??= filter(this.arena, plane, [1])) : plane;
  }
}

/** The finest level at which `length` pixels become at most `limit`. */
export const levelWithin = (length: number, limit: number): number => Math.max(0, Math.ceil(Math.log2(length / limit)));
