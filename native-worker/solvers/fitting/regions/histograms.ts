// Histograms as codes: section 5.3 of Delong, Osokin, Isack and Boykov (2012). Each channel has its own.
import type { Raster } from '../../imaging/raster.ts';

const LEVELS = 256;
/** Added to every count, so that any level can be written. */
const UNSEEN = 0.02;
const REQUANTISATIONS = 12;

/** How one channel of one region is written. */
export interface ChannelCode {
  /** The length of each level's code word. */
  bits: Float64Array;
  /** The level that is written for each true one: the paper's look-up table. */
  written: Uint8Array;
  /** For each true level: those bits, and what the error is worth in bits. */
  costs: Float64Array;
}

const EVERY_LEVEL = Uint8Array.from({ length: LEVELS }, (_, level) => level);

/** Counts for each channel, of the pixels where `labels` has the value. */
export function histogramsOf(
  { channels, data }: Raster<Uint8Array>,
  labels: Uint8Array,
  value: number,
): Float64Array[] {
  const counts = Array.from({ length: channels }, () => new Float64Array(LEVELS));
  for (let pixel = 0; pixel < labels.length; pixel++) {
    if (labels[pixel] === value) for (let c = 0; c < channels; c++) counts[c][data[pixel * channels + c]]++;
  }
  return counts;
}

/** Spreads each count over the levels near it. */
export function smoothed(counts: Float64Array, deviation: number): Float64Array {
  const reach = 3 * deviation;
  const taps = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-0.5 * ((i - reach) / deviation) ** 2));
  const total = taps.reduce((sum, tap) => sum + tap);
  return counts.map(
    (_, level) => taps.reduce((sum, tap, i) => sum + tap * (counts[level + i - reach] ?? 0), 0) / total,
  );
}

function bitsFor(counts: Float64Array, written: Uint8Array): Float64Array {
  const used = new Float64Array(LEVELS).fill(UNSEEN);
  counts.forEach((count, level) => (used[written[level]] += count));
  const total = used.reduce((sum, count) => sum + count);
  return used.map((count) => Math.log2(total / count));
}

function cheapestLevels(bits: Float64Array, errorWeight: number): ChannelCode {
  const [written, costs] = [EVERY_LEVEL.slice(), bits.slice()];
  for (let level = 0; level < LEVELS; level++) {
    const reach = Math.floor(Math.sqrt(bits[level] / errorWeight));
    for (let other = Math.max(0, level - reach); other <= Math.min(LEVELS - 1, level + reach); other++) {
      const cost = bits[other] + errorWeight * (level - other) ** 2;
      if (cost >= costs[level]) continue;
      costs[level] = cost;
      written[level] = other;
    }
  }
  return { bits, written, costs };
}

/** Moves each written level to the mean of those that it stands for. */
function centred(counts: Float64Array, written: Uint8Array): Uint8Array {
  const [sums, totals] = [new Float64Array(LEVELS), new Float64Array(LEVELS)];
  counts.forEach((count, level) => {
    sums[written[level]] += count * level;
    totals[written[level]] += count;
  });
  return written.map((level) => (totals[level] ? Math.round(sums[level] / totals[level]) : level));
}

/**
 * The code that makes bits plus `errorWeight` times the squared error small; lossless if the weight is infinite.
 * The paper alternates histogram and table from the picture itself. A smooth histogram hardly moves from there, so
 * this starts from the even steps that are best at high rates.
 */
export function codeFor(counts: Float64Array, errorWeight: number): ChannelCode {
  if (errorWeight === Infinity) {
    const bits = bitsFor(counts, EVERY_LEVEL);
    return { bits, written: EVERY_LEVEL, costs: bits };
  }
  const step = Math.max(1, Math.sqrt(6 / (errorWeight * Math.LN2)));
  const peak = counts.indexOf(Math.max(...counts));
  const even = Uint8ClampedArray.from(EVERY_LEVEL, (level) => peak + step * Math.round((level - peak) / step));
  let code = cheapestLevels(bitsFor(counts, Uint8Array.from(even)), errorWeight);
  for (let round = 0; round < REQUANTISATIONS; round++)
    code = cheapestLevels(bitsFor(counts, centred(counts, code.written)), errorWeight);
  return code;
}

/** Every pixel's cost under one code for each channel, in units of which `scale` make a bit. */
export function costsUnder({ channels, data }: Raster<Uint8Array>, codes: ChannelCode[], scale: number): Int32Array {
  const costs = new Int32Array(data.length / channels);
  codes.forEach((code, channel) => {
    const table = Int32Array.from(code.costs, (cost) => Math.round(scale * cost));
    for (let pixel = 0; pixel < costs.length; pixel++) costs[pixel] += table[data[pixel * channels + channel]];
  });
  return costs;
}
