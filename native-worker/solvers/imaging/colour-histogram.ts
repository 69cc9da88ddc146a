// Smoothed histograms of three colour channels, such as red, green and blue or the opponent colours.
import { Arena, kernels } from '../../parallel/index.ts';

export const COLOUR_LEVELS = 32;
/** A colour's bin is its three levels as digits, the first channel's being the most significant. */
export const COLOUR_BINS = COLOUR_LEVELS ** 3;

export interface HistogramSmoothing {
  /** Each channel gets this many passes of a box of three bins. */
  passes: number[];
  /** Beyond each end lies a copy of the last bin, which keeps the sum at 1, or else nothing. */
  border: 'replicate' | 'zero';
}

export interface WeightedColours {
  /** This is the bin of each pixel. */
  bins: Uint16Array;
  /** Each pixel has a label or a region, and counts for that one's weight. */
  owners: Uint8Array | Int32Array;
  weights: ArrayLike<number>;
}

/**
 * Fills `shares`, which holds `COLOUR_BINS` zeros in shared memory, with a histogram of sum 1, or 0 if no pixel counts.
 * It is then smoothed.
 */
export function colourHistogram(
  shares: Float32Array,
  { bins, owners, weights }: WeightedColours,
  { passes, border }: HistogramSmoothing,
): Float32Array {
  using scratch = new Arena();
  const table = scratch.copy(Float32Array.from(weights));
  kernels.countColours(
    bins.length,
    scratch.share(bins),
    scratch.share(owners),
    owners.BYTES_PER_ELEMENT,
    table,
    shares,
    COLOUR_BINS,
  );
  for (let channel = 2; channel >= 0; channel--)
    for (let pass = 0; pass < passes[channel]; pass++)
      kernels.smoothHistogram(shares, COLOUR_LEVELS, COLOUR_LEVELS ** (2 - channel), Number(border === 'replicate'));
  return shares;
}

/** The Bhattacharyya coefficient is 1 for the same colours, and 0 for none in common. */
export function bhattacharyya(first: Float32Array, second: Float32Array): number {
  let sum = 0;
  for (let bin = 0; bin < COLOUR_BINS; bin++) sum += Math.sqrt(first[bin] * second[bin]);
  return sum;
}
