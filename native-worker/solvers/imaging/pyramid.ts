import type { Arena } from '../../parallel/index.ts';
import { filter, gaussianTaps } from './filter.ts';
import type { Plane } from './raster.ts';

/** Takes a picture blurred by 0.6 of its pixels to one blurred by 0.6 of pixels twice the size. */
const HALVING_TAPS = gaussianTaps(0.6 * Math.sqrt(3));

/** Pixel x of the result lies at 2x in `plane`. */
export const halve = (arena: Arena, plane: Plane): Plane => filter(arena, plane, HALVING_TAPS, HALVING_TAPS, 2);

/** A Gaussian pyramid whose levels are made when first asked for. Level n has pixels 2ⁿ times the size. */
export class Pyramid {
  private readonly levels: Plane[];

  constructor(
    private readonly arena: Arena,
    base: Plane,
  ) {
    this.levels = [base];
  }

  at(level: number): Plane {
    return (this.levels[level] ??= halve(this.arena, this.at(level - 1)));
  }
}

/** The finest level at which `length` pixels become at most `limit`. */
export const levelWithin = (length: number, limit: number): number => Math.max(0, Math.ceil(Math.log2(length / limit)));
