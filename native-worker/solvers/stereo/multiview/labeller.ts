import { invert, multiply } from '../../../api/geometry.ts';
import { type Arena, kernels, parallel, type Struct } from '../../../parallel/index.ts';
import { GRID_STEPS } from '../../graphcut/max-flow.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { colourDistance, type DisplacementField, OCCLUDED, type SearchRange, type StereoView } from '../views.ts';
import { contoursOf } from './contours.ts';
import type { PlaneSweep } from './sweep.ts';

/** This is twice the paper's γ, which nearly half of Cones' true matches exceed when three channels are summed. */
export const OCCLUSION_COST = 34;
/** The paper's α, κ, σ and τ. */
const SMOOTHNESS = 3;
const [SIMILAR_WEIGHT, SIMILAR_DISTANCE, CONTOUR_STRETCH] = [3, 5, 1.3];
/** One level of colour, as the kernels' integers. */
export const LEVEL_UNIT = 64;
const STEPS_BETWEEN_CHECKS = 1 << 15;

export interface MultiviewProblem {
  /** All of one size. */
  views: StereoView[];
  sweep: PlaneSweep;
  range: SearchRange;
  /** The pairs of views that are compared. */
  pairs: number[][];
  /** Labels for each pixel of disparity. Label 0 is the farthest. */
  subdivisions: number;
  /** The difference of disparity from which neighbours pay no more. */
  truncation: number;
  /** This multiplies the smoothness term. Equation 9 as printed is 2. */
  smoothness: number;
  contours: boolean;
}

/** Equation 11's weights, for a step of one label. Each pair of neighbours counts once, where equation 9 has it twice. */
function writeWeights(weights: Int32Array, view: StereoView, problem: MultiviewProblem): void {
  const { width, height } = view;
  const contours = problem.contours ? contoursOf(view) : new Uint8Array(width * height);
  const full = (LEVEL_UNIT * SMOOTHNESS * problem.smoothness) / problem.subdivisions;
  GRID_STEPS.forEach(([across, down], direction) => {
    const weight = full / Math.hypot(across, down);
    for (let y = 0; y < height - down; y++) {
      for (let x = Math.max(-across, 0); x < width - Math.max(across, 0); x++) {
        const pixel = y * width + x;
        const other = pixel + down * width + across;
        const likeness = colourDistance(view, pixel, other) / 3 <= SIMILAR_DISTANCE ? SIMILAR_WEIGHT : 1;
        const stretch = contours[pixel] === contours[other] ? 1 : CONTOUR_STRETCH;
        weights[4 * pixel + direction] = Math.round((weight * likeness) / stretch);
      }
    }
  });
}

/** The pixels of all views, each with a label, such that none hides what another sees. All start at the farthest. */
export class MultiviewLabeller {
  /** View by view. */
  readonly labels: Int32Array;
  /** Four for each pixel, for the edges in `GRID_STEPS`. */
  readonly weights: Int32Array;
  readonly labelCount: number;
  private readonly handle: Struct<'MultiviewState'>;
  private readonly links: number[][];
  private readonly bounds: Int32Array;
  private readonly homographies: Float64Array;
  private readonly network: Record<'nodes' | 'gains' | 'ends' | 'forward' | 'backward', Int32Array>;
  private readonly flow: Uint8Array;
  /** A byte for each pixel, for whatever needs one. */
  private readonly marks: Uint8Array;

  /** About how much memory a scene takes for each pixel of one view. */
  static bytesPerPixel = (views: number, pairs: number): number => views * (100 + 4 * 44) + pairs * (32 + 3 * 44);

  constructor(
    arena: Arena,
    private readonly problem: MultiviewProblem,
  ) {
    const { views, range, pairs, subdivisions } = problem;
    const { width, height } = views[0];
    const area = width * height;
    const pixels = views.length * area;
    this.labelCount = (range.most - range.least) * subdivisions + 1;
    this.links = pairs.flatMap((pair) => [pair, pair.toReversed()]);
    this.labels = arena.i32(pixels);
    this.bounds = arena.i32(2 * pixels);
    this.weights = arena.i32(4 * pixels);
    this.marks = arena.u8(pixels);
    this.homographies = arena.f64(9 * this.links.length);
    const colours = arena.f32(3 * pixels);
    views.forEach((view, place) => {
      view.channels.forEach((channel, c) => colours.set(channel, (3 * place + c) * area));
      writeWeights(this.weights.subarray(4 * place * area), view, problem);
    });
    const [current, offered] = [0, 1].map(() => arena.i32(2 * this.links.length * area));
    this.handle = arena.struct('MultiviewState', {
      ...{ width, height, colours, current, offered, weights: this.weights, labels: this.labels, bounds: this.bounds },
      views: views.length,
      linkCount: this.links.length,
      links: arena.copy(Int32Array.from(this.links.flat())),
      truncation: Math.min(problem.truncation * subdivisions, this.labelCount),
    });

    // A pair of views joins a pixel to its partner at the label on offer, and each end to its partner at its own.
    const edges = 4 * pixels + 3 * pairs.length * area;
    const [nodes, gains, ends, forward, backward] = [pixels, pixels, 2 * edges, edges, edges].map(arena.i32);
    this.network = { nodes, gains, ends, forward, backward };
    this.flow = arena.u8(kernels.graphFlowBytes(pixels, edges));
    this.restrict(this.labelCount);
    this.findCorrespondences(0);
    current.set(offered);
  }

  /** From now on, pixels may take only the labels within `reach` of the ones that they have. */
  restrict(reach: number): void {
    const { labels, bounds } = this;
    for (let pixel = 0; pixel < labels.length; pixel++) {
      bounds[2 * pixel] = labels[pixel] - reach;
      bounds[2 * pixel + 1] = labels[pixel] + reach;
    }
  }

  /** Makes the best expansion of the label, and returns how many pixels take it. */
  expand(label: number, monitor: Monitor = unmonitored): number {
    const { handle, flow } = this;
    const { nodes, gains, ends, forward, backward } = this.network;
    const movable = kernels.numberMovable(handle, label, nodes, gains);
    if (!movable) return 0;
    this.findCorrespondences(label);
    const edges = kernels.writeVisibilityMove(handle, label, ends, forward, backward);
    monitor(0);
    kernels.initGraphFlow(flow, movable, edges, ends);
    kernels.fillFreshGraph(flow, gains, ends, forward, backward);
    while (!kernels.advanceGraphFlow(flow, STEPS_BETWEEN_CHECKS)) monitor(0);
    kernels.readSourceSide(flow, this.marks);
    return kernels.applyVisibilityMove(handle, label, this.marks);
  }

  /** With the shift of the paper's remark 3, so that it is negative. */
  energy(): number {
    return kernels.visibilityEnergy(this.handle, this.marks) / LEVEL_UNIT;
  }

  /** A view's disparities, which are inverse depths along its own axis. */
  field(view: number): DisplacementField {
    const { width, height } = this.problem.views[view];
    const first = view * width * height;
    const others = this.links.filter(([from]) => from === view).length;
    kernels.visibilityEnergy(this.handle, this.marks);
    const occluded = this.marks.slice(first, first + width * height).map((seen) => OCCLUDED * (1 - seen / others));
    const planes = Array.from({ length: this.labelCount }, (_, label) => {
      const disparity = this.disparityOf(label);
      return invert(this.problem.sweep(view, disparity))
        .slice(6)
        .map((entry) => entry * disparity);
    });
    const values = new Float32Array(width * height).map((_, pixel) => {
      const plane = planes[this.labels[first + pixel]];
      return plane[0] * (pixel % width) + plane[1] * Math.floor(pixel / width) + plane[2];
    });
    return { width, height, channels: [values], occluded };
  }

  private disparityOf(label: number): number {
    return this.problem.range.least + label / this.problem.subdivisions;
  }

  private findCorrespondences(label: number): void {
    const { views, sweep } = this.problem;
    const { width, height } = views[0];
    const matrices = views.map((_, view) => sweep(view, this.disparityOf(label)));
    this.homographies.set(this.links.flatMap(([from, to]) => multiply(matrices[to], invert(matrices[from]))));
    const rows = [this.links.length * height, rowsPerChunk(4 * width)] as const;
    parallel.findCorrespondences(...rows, this.handle, label, this.homographies, OCCLUSION_COST, LEVEL_UNIT);
  }
}
