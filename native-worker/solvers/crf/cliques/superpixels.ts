// Mean-shift segmentation: Comaniciu and Meer, PAMI 2002, with the bandwidths of Joy et al.
import type { Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { colourChannels, type Raster, whiteOf } from '../../imaging/raster.ts';
import type { Monitor } from '../../monitor.ts';
import { Field } from '../field.ts';

/** The bandwidths are in pixels and in CIELUV units. */
const [SPATIAL_BANDWIDTH, COLOUR_BANDWIDTH] = [8, 4];
/** Neighbours whose modes are this close, in bandwidths, climbed the same hill. */
const SAME_MODE = 0.5;
const PIXELS_PER_BATCH = 1 << 15;

export interface Superpixels {
  count: number;
  /** Each pixel's superpixel. */
  owners: Int32Array;
}

/** CIELUV from sRGB, in colour bandwidths. */
function uniformColours(arena: Arena, image: Raster): Field {
  const colours = Field.zeros(arena, image.width * image.height, 3);
  const [lightness, redness, yellowness] = [0, 1, 2].map((plane) => colours.plane(plane));
  const [white, channelStep] = [whiteOf(image), colourChannels(image) === 3 ? 1 : 0];
  const linear = (pixel: number, channel: number): number => {
    const value = image.data[pixel * image.channels + channel * channelStep] / white;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  };
  for (let pixel = 0; pixel < colours.count; pixel++) {
    const [red, green, blue] = [linear(pixel, 0), linear(pixel, 1), linear(pixel, 2)];
    const x = 0.4124 * red + 0.3576 * green + 0.1805 * blue;
    const y = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    const z = 0.0193 * red + 0.1192 * green + 0.9505 * blue;
    const sum = x + 15 * y + 3 * z || 1;
    lightness[pixel] = (y > 0.008856 ? 116 * Math.cbrt(y) - 16 : 903.3 * y) / COLOUR_BANDWIDTH;
    redness[pixel] = 13 * lightness[pixel] * ((4 * x) / sum - 0.19784);
    yellowness[pixel] = 13 * lightness[pixel] * ((9 * y) / sum - 0.46834);
  }
  return colours;
}

export function meanShiftModes(arena: Arena, colours: Field, { width, height }: Size, monitor: Monitor): Field {
  const modes = colours.like(arena);
  const rows = Math.ceil(PIXELS_PER_BATCH / width);
  for (let top = 0; top < height; top += rows) {
    monitor(top / height);
    const planes = [colours.strideBytes, colours.data, modes.data] as const;
    parallel.meanShiftModes(Math.min(rows, height - top), 1, top, width, height, SPATIAL_BANDWIDTH, ...planes);
  }
  return modes;
}

/** Disjoint sets of pixels, each with its size and mean colour. */
class Regions {
  readonly sizes: Int32Array;
  private readonly parents: Int32Array;

  /** The planes of `means` start as the pixels' colours, and are overwritten. */
  constructor(private readonly means: Float32Array[]) {
    this.parents = Int32Array.from(means[0].keys());
    this.sizes = new Int32Array(this.parents.length).fill(1);
  }

  root(pixel: number): number {
    const { parents } = this;
    while (parents[pixel] !== pixel) pixel = parents[pixel] = parents[parents[pixel]];
    return pixel;
  }

  squaredDistance(first: number, second: number): number {
    return this.means.reduce((sum, mean) => sum + (mean[first] - mean[second]) ** 2, 0);
  }

  join(first: number, second: number): void {
    const [kept, lost] = [this.root(first), this.root(second)];
    if (kept === lost) return;
    this.parents[lost] = kept;
    this.sizes[kept] += this.sizes[lost];
    for (const mean of this.means) mean[kept] += ((mean[lost] - mean[kept]) * this.sizes[lost]) / this.sizes[kept];
  }
}

function forEachEdge({ width, height }: Size, visit: (pixel: number, neighbour: number) => void): void {
  for (let pixel = 0; pixel < width * height; pixel++) {
    if (pixel % width > 0) visit(pixel - 1, pixel);
    if (pixel >= width) visit(pixel - width, pixel);
  }
}

/** Joins each small region to its most alike neighbour, and returns whether there was any. */
function absorbSmall(regions: Regions, size: Size, leastPixels: number): boolean {
  const nearest = new Map<number, { neighbour: number; distance: number }>();
  const offer = (region: number, neighbour: number): void => {
    if (regions.sizes[region] >= leastPixels) return;
    const distance = regions.squaredDistance(region, neighbour);
    if (distance < (nearest.get(region)?.distance ?? Infinity)) nearest.set(region, { neighbour, distance });
  };
  forEachEdge(size, (pixel, neighbour) => {
    const [first, second] = [regions.root(pixel), regions.root(neighbour)];
    if (first === second) return;
    offer(first, second);
    offer(second, first);
  });
  for (const [region, { neighbour }] of nearest) regions.join(neighbour, region);
  return nearest.size > 0;
}

/** Connected regions of like colour, each of at least `leastPixels` unless the image is smaller. */
export function meanShiftSuperpixels(image: Raster, leastPixels: number, monitor: Monitor): Superpixels {
  using scratch = new Arena();
  const modes = meanShiftModes(scratch, uniformColours(scratch, image), image, monitor);
  const [pixels, regions] = [modes, modes.clone(scratch)].map(
    (own) => new Regions([0, 1, 2].map((at) => own.plane(at))),
  );
  forEachEdge(image, (pixel, neighbour) => {
    if (pixels.squaredDistance(pixel, neighbour) < SAME_MODE ** 2) regions.join(pixel, neighbour);
  });
  while (absorbSmall(regions, image, leastPixels)) monitor(1);

  const numbers = new Int32Array(modes.count).fill(-1);
  let count = 0;
  const owners = numbers.map((_, pixel) => {
    const root = regions.root(pixel);
    if (numbers[root] < 0) numbers[root] = count++;
    return numbers[root];
  });
  return { count, owners };
}
