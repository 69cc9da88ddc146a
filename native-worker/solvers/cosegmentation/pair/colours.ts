// Colour histograms: of the subject and the background (equation 5), and of each region (equation 11).
import { Arena } from '../../../parallel/index.ts';
import {
  bhattacharyya,
  COLOUR_BINS,
  COLOUR_LEVELS,
  colourHistogram,
  type HistogramSmoothing,
} from '../../imaging/colour-histogram.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { PALETTE_SIZE } from './hierarchy.ts';
import type { Partition } from './slic.ts';

/** The paper has 64 levels and does not say how it smooths. */
const SMOOTHING: HistogramSmoothing = { passes: [2, 2, 2], border: 'zero' };
/** Added to every bin's share, so that a colour that was never seen is only unlikely. */
const SHARE_FLOOR = 0.5 / COLOUR_BINS;

export function colourBinsOf(arena: Arena, { width, height, data }: Rgb8): Uint16Array {
  const bins = arena.u16(width * height);
  for (let pixel = 0, at = 0; at < data.length; at += 3)
    bins[pixel++] = ((data[at] >> 3) * COLOUR_LEVELS + (data[at + 1] >> 3)) * COLOUR_LEVELS + (data[at + 2] >> 3);
  return bins;
}

export class ColourModel {
  constructor(private readonly bins: Uint16Array) {}

  /**
   * Learns the two histograms from the parts of a partition, each of which counts as much as `subject` and
   * `background` say. Returns what each pixel costs as the subject, less what it costs as background, in nats.
   */
  costs({ owners }: Partition, subject: ArrayLike<number>, background: ArrayLike<number>): Float32Array {
    using scratch = new Arena();
    const { bins } = this;
    const [inside, outside] = [subject, background].map((weights) =>
      colourHistogram(scratch.f32(COLOUR_BINS), { bins, owners, weights }, SMOOTHING),
    );
    // Most bins have no pixel, and need no logarithm.
    const [byBin, costs] = [new Float32Array(COLOUR_BINS), new Float32Array(bins.length)];
    for (let pixel = 0; pixel < bins.length; pixel++) {
      const bin = bins[pixel];
      costs[pixel] = byBin[bin] ||= Math.log((outside[bin] + SHARE_FLOOR) / (inside[bin] + SHARE_FLOOR));
    }
    return costs;
  }

  /** The Bhattacharyya coefficient between the colours under a mask here, and under one in another picture. */
  overlap(mask: Uint8Array, other: ColourModel, otherMask: Uint8Array): number {
    using scratch = new Arena();
    const under = ({ bins }: ColourModel, owners: Uint8Array): Float32Array =>
      colourHistogram(scratch.f32(COLOUR_BINS), { bins, owners, weights: [0, 1] }, SMOOTHING);
    const [own, others] = [under(this, mask), under(other, otherMask)];
    return bhattacharyya(own, others) / Math.sqrt(bhattacharyya(own, own) * bhattacharyya(others, others) || 1);
  }

  /** For each part, how many of its pixels have each colour of a palette that median cuts make for the picture. */
  histograms({ count, owners }: Partition): Float32Array {
    const palette = this.palette();
    const counts = new Float32Array(count * PALETTE_SIZE);
    for (let pixel = 0; pixel < owners.length; pixel++)
      counts[owners[pixel] * PALETTE_SIZE + palette[this.bins[pixel]]]++;
    return counts;
  }

  /** Splits the cluster of bins with the largest spread at its mean, again and again. */
  private palette(): Uint8Array {
    const pixels = new Int32Array(COLOUR_BINS);
    for (const bin of this.bins) pixels[bin]++;
    const levelOf = (bin: number, channel: number): number => (bin >> (5 * channel)) % COLOUR_LEVELS;
    const measure = (members: number[]) => {
      const total = (value: (bin: number) => number): number =>
        members.reduce((sum, bin) => sum + pixels[bin] * value(bin), 0);
      const axes = [0, 1, 2].map((channel) => {
        const mean = total((bin) => levelOf(bin, channel)) / total(() => 1);
        return { members, channel, mean, spread: total((bin) => (levelOf(bin, channel) - mean) ** 2) };
      });
      return axes.reduce((a, b) => (b.spread > a.spread ? b : a));
    };
    const clusters = [measure([...pixels.keys()].filter((bin) => pixels[bin] > 0))];
    while (clusters.length < PALETTE_SIZE && clusters[0].spread > 0) {
      const { members, channel, mean } = clusters[0];
      const halves = [true, false].map((side) =>
        measure(members.filter((bin) => levelOf(bin, channel) > mean === side)),
      );
      clusters.splice(0, 1, ...halves);
      clusters.sort((a, b) => b.spread - a.spread);
    }
    const palette = new Uint8Array(COLOUR_BINS);
    clusters.forEach(({ members }, colour) => members.forEach((bin) => (palette[bin] = colour)));
    return palette;
  }
}
