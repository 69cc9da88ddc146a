import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel, type Struct } from '../../../parallel/index.ts';
import { GRID_STEPS } from '../../graphcut/max-flow.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { colourDistance, greyOf, type StereoPair, type SearchRange, type StereoView } from '../views.ts';
import { type MatchingCostModel, smoothedAlongRows } from './costs.ts';

/** A pixel of disparity and a unit of cost, as the kernels' integers. */
export const PIXEL = 1 << 16;
export const COST_UNIT = 2048;

/** The paper's γ and ε. */
const COLOUR_SCALE = 10;
const LEAST_WEIGHT = 0.01;
const BILATERAL_WEIGHTS = new Uint8Array(64).map((_, distance) => Math.round(255 * Math.exp(-distance / COLOUR_SCALE)));

export interface PlaneEnergy {
  cost: MatchingCostModel;
  support: 'guided' | 'bilateral';
  /** This is the radius of a regression window. The support is four times this, and one more, across. */
  radius: number;
  smoothness: number;
}

/** Rows and columns with a margin round them, as ../kernels/view.ts expects. */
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

function samplesOf(arena: Arena, view: StereoView, padding: Padding, smoothsColours: boolean): Int16Array {
  const { width } = view;
  const samples = arena.i16(4 * padding.area);
  using scratch = new Arena();
  const grey = greyOf(scratch, view).data;
  const gradient = new Float32Array(grey.length);
  for (let row = 0; row < grey.length; row += width) {
    for (let x = 0; x < width; x++)
      gradient[row + x] = (grey[row + Math.min(x + 1, width - 1)] - grey[row + Math.max(x - 1, 0)]) / 2;
  }
  const colours = view.channels.map((data) =>
    smoothsColours ? smoothedAlongRows(scratch, { ...view, data }).data : data,
  );
  [...colours, gradient].forEach((channel, c) => padding.fill(samples.subarray(c * padding.area), channel, 64));
  const { margin, pitch } = padding;
  for (let row = 0; row < samples.length; row += pitch) {
    samples.fill(samples[row + margin], row, row + margin);
    samples.fill(samples[row + margin + width - 1], row + margin + width, row + pitch);
  }
  return samples;
}

function edgeWeights(arena: Arena, view: StereoView, padding: Padding, smoothness: number): Int32Array {
  const { width, height } = view;
  const weights = arena.i32(4 * padding.area);
  const byGap = Int32Array.from({ length: 766 }, (_, gap) =>
    Math.round(COST_UNIT * smoothness * Math.max(Math.exp(-gap / COLOUR_SCALE), LEAST_WEIGHT)),
  );
  GRID_STEPS.forEach(([across, down], direction) => {
    for (let y = 0; y < height - down; y++) {
      const first = direction * padding.area + padding.index(0, y);
      for (let x = Math.max(-across, 0); x < width - Math.max(across, 0); x++)
        weights[first + x] = byGap[(colourDistance(view, y * width + x, (y + down) * width + x + across) + 0.5) | 0];
    }
  });
  return weights;
}

/** The guided filter's regressors. Colours are centred, to keep the sums of their products small. */
function guideOf(arena: Arena, { channels }: StereoView, padding: Padding): Int32Array {
  const guide = arena.i32(4 * padding.area);
  padding.fill(guide, channels[0], 0, 1, 4);
  channels.forEach((channel, c) => padding.fill(guide.subarray(c + 1), channel, 1, -128, 4));
  return guide;
}

/** One view of a pair, with a plane for each pixel. */
export class PlaneView {
  readonly handle: Struct<'PaddedView'>;
  readonly radius: number;
  /** Padded channels of slope in x, slope in y, disparity at the origin, and cost. */
  readonly planes: Int32Array;

  private constructor(
    arena: Arena,
    view: StereoView,
    readonly padding: Padding,
    readonly range: SearchRange,
    /** A pixel at x matches x + direction × disparity. */
    readonly direction: 1 | -1,
    [samples, otherSamples]: Int16Array[],
    { cost, support, radius, smoothness }: PlaneEnergy,
  ) {
    const { width, height } = view;
    const { area, margin, pitch } = padding;
    this.radius = radius;
    this.planes = arena.i32(4 * area);
    const colours = arena.u8(3 * area);
    view.channels.forEach((channel, c) => padding.fill(colours.subarray(c * area), channel));
    const guide = support === 'guided' ? guideOf(arena, view, padding) : null;
    this.handle = arena.struct('PaddedView', {
      ...{ width, height, margin, pitch, area, direction, least: range.least * PIXEL, most: range.most * PIXEL },
      ...{ samples, otherSamples, radius, colours, guide, planes: this.planes },
      volume: cost.volume ?? null,
      colourShare: Math.round(cost.colour * 2 ** 15),
      gradientShare: Math.round(cost.gradient * 2 ** 15),
      volumeCost: Math.round(cost.volumeCost * COST_UNIT),
      slantCost: Math.round(cost.slantCost * COST_UNIT),
      weightTable: arena.copy(BILATERAL_WEIGHTS),
      regressions: guide && arena.f32(16 * area),
      weights: smoothness ? edgeWeights(arena, view, padding, smoothness) : arena.i32(4 * area),
    });
    using scratch = new Arena();
    if (guide) parallel.prepareRegressions(height, 8, this.handle, scratch.perThread(64 * (pitch + 1)));
  }

  /** The left view and the right. */
  static both(arena: Arena, { left, right, range }: StereoPair, model: PlaneEnergy): PlaneView[] {
    const padding = new Padding(left, model.radius);
    const samples = [left, right].map((view) => samplesOf(arena, view, padding, model.cost.smoothsColours));
    return [
      new PlaneView(arena, left, padding, range, -1, samples, model),
      new PlaneView(arena, right, padding, range, 1, samples.toReversed(), model),
    ];
  }

  /** Allocates working space for moves over regions of up to this side. */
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
