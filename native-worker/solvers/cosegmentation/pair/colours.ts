// Colour histograms: of the subject and the background (equation 5), and of each region (equation 11).
import { Arena } from '../../../parallel/index.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { PALETTE_SIZE } from './hierarchy.ts';
import { tentFilter } from './picture.ts';
import type { Partition } from './slic.ts';

const LEVELS = 32;
const BINS = LEVELS ** 3;
/** Added to every bin's share, so that a colour that was never seen is only unlikely. */
const SHARE_FLOOR = 0.5 / BINS;

export class ColourModel {
  /** Of each pixel. */
  private readonly bins: Uint16Array;

  constructor({ width, height, data }: Rgb8) {
    this.bins = new Uint16Array(width * height);
    for (let pixel = 0, at = 0; at < data.length; at += 3)
      this.bins[pixel++] = ((data[at] >> 3) * LEVELS + (data[at + 1] >> 3)) * LEVELS + (data[at + 2] >> 3);
  }

  /**
   * Learns the two histograms from the parts of a partition, each of which counts as much as `subject` and
   * `background` say. Returns what each pixel costs as the subject, less what it costs as background, in nats.
   */
  costs({ owners }: Partition, subject: ArrayLike<number>, background: ArrayLike<number>): Float32Array {
    using scratch = new Arena();
    const { bins } = this;
    const counts = scratch.f32(4 * BINS);
    let [inside, outside] = [1, 1];
    for (let pixel = 0; pixel < bins.length; pixel++) {
      counts[4 * bins[pixel]] += subject[owners[pixel]];
      counts[4 * bins[pixel] + 1] += background[owners[pixel]];
      inside += subject[owners[pixel]];
      outside += background[owners[pixel]];
    }
    tentFilter(counts, [LEVELS, LEVELS, LEVELS], 1);
    const byBin = new Float32Array(BINS).map((_, bin) =>
      Math.log((counts[4 * bin + 1] / outside + SHARE_FLOOR) / (counts[4 * bin] / inside + SHARE_FLOOR)),
    );
    const costs = new Float32Array(bins.length);
    for (let pixel = 0; pixel < bins.length; pixel++) costs[pixel] = byBin[bins[pixel]];
    return costs;
  }

  /** The Bhattacharyya coefficient between the colours under a mask here, and under one in another picture. */
  overlap(mask: Uint8Array, other: ColourModel, otherMask: Uint8Array): number {
    using scratch = new Arena();
    const counts = scratch.f32(4 * BINS);
    [this.bins, other.bins].forEach((bins, side) => {
      const counted = side === 0 ? mask : otherMask;
      for (let pixel = 0; pixel < bins.length; pixel++) counts[4 * bins[pixel] + side] += counted[pixel];
    });
    tentFilter(counts, [LEVELS, LEVELS, LEVELS], 1);
    let [shared, own, others] = [0, 1, 1];
    for (let at = 0; at < counts.length; at += 4) {
      shared += Math.sqrt(Math.max(counts[at] * counts[at + 1], 0));
      own += counts[at];
      others += counts[at + 1];
    }
    return shared / Math.sqrt(own * others);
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
    const pixels = new Int32Array(BINS);
    for (const bin of this.bins) pixels[bin]++;
    const levelOf = (bin: number, channel: number): number => (bin >> (5 * channel)) % LEVELS;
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
    const palette = new Uint8Array(BINS);
    clusters.forEach(({ members }, colour) => members.forEach((bin) => (palette[bin] = colour)));
    return palette;
  }
}
