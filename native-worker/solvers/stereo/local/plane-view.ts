import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { GRID_STEPS } from '../../graphcut/max-flow.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { colourGap, greyOf, type Pair, type Range, type View } from '../views.ts';
import { type CostModel, softened } from './costs.ts';

/** A pixel of disparity and a unit of cost, as the kernels' integers. */
export const PIXEL = 1 << 16;
export const COST_UNIT = 2048;

/** The paper's γ and ε. */
const COLOUR_SCALE = 10;
const LEAST_WEIGHT = 0.01;

export interface Model {
  cost: CostModel;
  support: 'guided' | 'bilateral';
  /** Of a regression window. The support is four times this, and one more, across. */
  radius: number;
  smoothness: number;
}

/** Rows and columns with a margin round them, as kernels/stereo/view.ts expects. */
export class Padding {
  readonly margin: number;
  readonly pitch: number;
  readonly area: number;

  constructor(
    readonly size: Size,
    radius: number,
  ) {
    this.margin = 2 * radius + 10;
    this.pitch = size.width + 2 * this.margin;
    this.area = this.pitch * (size.height + 2 * this.margin);
  }

  index(x: number, y: number): number {
    return (y + this.margin) * this.pitch + x + this.margin;
  }

  /** Writes `shift + gain * value`, rounded, for each pixel, to every `stride`th element of `out`. */
  fill(out: Uint8Array | Int16Array | Int32Array, values: Float32Array, gain = 1, shift = 0, stride = 1): void {
    const { width, height } = this.size;
    for (let y = 0; y < height; y++) {
      const first = this.index(0, y);
      for (let x = 0; x < width; x++)
        out[stride * (first + x)] = Math.floor(shift + gain * values[y * width + x] + 0.5);
    }
  }
}

function samplesOf(arena: Arena, view: View, padding: Padding, softens: boolean): Int16Array {
  const { width } = view;
  const samples = arena.i16(4 * padding.area);
  using scratch = new Arena();
  const grey = greyOf(scratch, view).data;
  const gradient = new Float32Array(grey.length);
  for (let row = 0; row < grey.length; row += width) {
    for (let x = 0; x < width; x++)
      gradient[row + x] = (grey[row + Math.min(x + 1, width - 1)] - grey[row + Math.max(x - 1, 0)]) / 2;
  }
  const colours = view.channels.map((data) => (softens ? softened(scratch, { ...view, data }).data : data));
  [...colours, gradient].forEach((channel, c) => padding.fill(samples.subarray(c * padding.area), channel, 64));
  const { margin, pitch } = padding;
  for (let row = 0; row < samples.length; row += pitch) {
    samples.fill(samples[row + margin], row, row + margin);
    samples.fill(samples[row + margin + width - 1], row + margin + width, row + pitch);
  }
  return samples;
}

function edgeWeights(arena: Arena, view: View, padding: Padding, smoothness: number): Int32Array {
  const { width, height } = view;
  const weights = arena.i32(4 * padding.area);
  const byGap = Int32Array.from({ length: 766 }, (_, gap) =>
    Math.round(COST_UNIT * smoothness * Math.max(Math.exp(-gap / COLOUR_SCALE), LEAST_WEIGHT)),
  );
  GRID_STEPS.forEach(([across, down], direction) => {
    for (let y = 0; y < height - down; y++) {
      const first = direction * padding.area + padding.index(0, y);
      for (let x = Math.max(-across, 0); x < width - Math.max(across, 0); x++)
        weights[first + x] = byGap[(colourGap(view, y * width + x, (y + down) * width + x + across) + 0.5) | 0];
    }
  });
  return weights;
}

/** One view of a pair, with a plane for each pixel. */
export class PlaneView {
  /** What the kernels know the view by. */
  readonly handle: Uint8Array;
  readonly radius: number;
  /** Padded channels of slope in x, slope in y, disparity at the origin, and cost. */
  readonly planes: Int32Array;

  private constructor(
    arena: Arena,
    view: View,
    readonly padding: Padding,
    readonly range: Range,
    /** A pixel at x matches x + direction × disparity. */
    readonly direction: 1 | -1,
    [own, other]: Int16Array[],
    { cost, support, radius, smoothness }: Model,
  ) {
    const { width, height } = view;
    const { area, margin, pitch } = padding;
    const handle = (this.handle = arena.u8(kernels.stereoViewBytes()));
    this.radius = radius;
    this.planes = arena.i32(4 * area);
    const weights = smoothness ? edgeWeights(arena, view, padding, smoothness) : arena.i32(4 * area);
    kernels.initStereoView(handle, width, height, margin, direction, range.least, range.most, this.planes, weights);

    const [colour, gradient] = [cost.colour, cost.gradient].map((share) => Math.round(share * 2 ** 15));
    const [volumeCost, slantCost] = [cost.volumeCost, cost.slantCost].map((value) => Math.round(value * COST_UNIT));
    kernels.setStereoCost(handle, own, other, cost.volume ?? null, colour, gradient, volumeCost, slantCost);

    const colours = arena.u8(3 * area);
    view.channels.forEach((channel, c) => padding.fill(colours.subarray(c * area), channel));
    const affinities = arena.u8(64);
    affinities.set(affinities.map((_, gap) => Math.round(255 * Math.exp(-gap / COLOUR_SCALE))));
    if (support === 'bilateral') {
      kernels.setStereoSupport(handle, radius, colours, affinities, null, null);
      return;
    }
    // Colours are centred, to keep the sums of their products small.
    const guide = arena.i32(4 * area);
    padding.fill(guide, view.channels[0], 0, 1, 4);
    view.channels.forEach((channel, c) => padding.fill(guide.subarray(c + 1), channel, 1, -128, 4));
    kernels.setStereoSupport(handle, radius, colours, affinities, guide, arena.f32(16 * area));
    using scratch = new Arena();
    parallel.prepareRegressions(height, 8, handle, scratch.perThread(64 * (pitch + 1)));
  }

  /** The left view and the right. */
  static both(arena: Arena, { left, right, range }: Pair, model: Model): PlaneView[] {
    const padding = new Padding(left, model.radius);
    const samples = [left, right].map((view) => samplesOf(arena, view, padding, model.cost.softens));
    return [
      new PlaneView(arena, left, padding, range, -1, samples, model),
      new PlaneView(arena, right, padding, range, 1, samples.toReversed(), model),
    ];
  }

  /** For moves over regions of up to this side. */
  scratch(arena: Arena, side: number): Int32Array {
    return arena.perThread(kernels.stereoMoveBytes(side, this.radius));
  }

  /** The disparity at (x, y) of the plane of the pixel at a padded index. */
  extrapolate(index: number, x: number, y: number): number {
    const { planes, padding } = this;
    return ((planes[index] * x + planes[padding.area + index] * y + planes[2 * padding.area + index]) | 0) / PIXEL;
  }

  disparities(): Float32Array {
    const { width, height } = this.padding.size;
    const values = new Float32Array(width * height);
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++) values[y * width + x] = this.extrapolate(this.padding.index(x, y), x, y);
    return values;
  }

  energy(): number {
    const { width, height } = this.padding.size;
    using arena = new Arena();
    const rows = arena.f64(height);
    parallel.planeEnergies(height, rowsPerChunk(width), this.handle, rows);
    return rows.reduce((sum, energy) => sum + energy) / COST_UNIT;
  }
}
