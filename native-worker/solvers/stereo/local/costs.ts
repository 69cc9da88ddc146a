// What a pixel pays for a match, before it is pooled with its neighbours.
import type { MatchingCost } from '../../../tools/depth/api/depth.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { filter, rowsPerChunk } from '../../imaging/filter.ts';
import type { Plane } from '../../imaging/raster.ts';
import { greyOf, labelsIn, type StereoPair } from '../views.ts';

export interface MatchingCostModel {
  /** The weights of the difference in colour, which stops at 10 levels, and in gradient, which stops at 2. */
  colour: number;
  gradient: number;
  /** Whether colours are compared after `smoothedAlongRows`. */
  smoothsColours: boolean;
  /** The cost volume is of bytes, by row, disparity and column of the left view. */
  volume?: Uint8Array;
  /** What 256 in the volume costs. */
  volumeCost: number;
  /** The most that a plane pays for sloping along the rows. It keeps ramps from bridging the gap behind an edge. */
  slantCost: number;
}

const MODELS: Record<MatchingCost, MatchingCostModel> = {
  colour: { colour: 0.1, gradient: 0.9, smoothsColours: false, volumeCost: 0, slantCost: 0 },
  census: { colour: 0, gradient: 0, smoothsColours: false, volumeCost: 2.8, slantCost: 0.06 },
  combined: { colour: 0.07, gradient: 0.93, smoothsColours: true, volumeCost: 0.7, slantCost: 0.06 },
};

/** Census distances stop at 12 of the 24 bits, which is what unrelated pixels have. */
const CENSUS_STEP = 21;

/**
 * Takes out whatever alternates from column to column. A sensor's stripes would favour even disparities, and noise
 * would favour halves, where interpolation averages it.
 */
export const smoothedAlongRows = (arena: Arena, plane: Plane): Plane =>
  filter(arena, plane, [0.25, 0.5, 0.25], [0, 1, 0]);

export function censusVolume(arena: Arena, { left, right, range }: StereoPair): Uint8Array {
  const { width, height } = left;
  const labels = labelsIn(range);
  const volume = arena.u8(width * height * labels);
  using scratch = new Arena();
  const [first, second] = [left, right].map((view) => {
    const [grey, codes] = [smoothedAlongRows(scratch, greyOf(scratch, view)), scratch.i32(width * height)];
    parallel.censusRows(height, rowsPerChunk(width), grey.data, width, height, codes);
    return codes;
  });
  parallel.censusVolume(height, 4, first, second, width, range.least, labels, CENSUS_STEP, volume);
  return volume;
}

export function costModel(arena: Arena, pair: StereoPair, cost: MatchingCost): MatchingCostModel {
  return { ...MODELS[cost], volume: MODELS[cost].volumeCost ? censusVolume(arena, pair) : undefined };
}

/** The paper's equation 21, for a volume that is already truncated. Its limit of 0.5 and its λ of 0.5 are both doubled. */
export function givenCosts(volume: Uint8Array): MatchingCostModel {
  return { colour: 0, gradient: 0, smoothsColours: false, volume, volumeCost: 1, slantCost: 0 };
}
