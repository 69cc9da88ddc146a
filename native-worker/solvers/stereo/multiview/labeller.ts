import { invert, multiply } from '../../../api/geometry.ts';
import { Arena, parallel, setFields, type Struct } from '../../../parallel/index.ts';
import { GRID_STEPS } from '../../graphcut/max-flow.ts';
import { keptFlows, ParallelCut, RECYCLING_BYTES, stripsFor } from '../../graphcut/parallel-cut.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { colourDistance, type DisplacementField, OCCLUDED, type SearchRange, type StereoView } from '../views.ts';
import { contoursOf } from './contours.ts';
import type { PlaneSweep } from './sweep.ts';

/** This is twice the paper's γ, which nearly half of Cones' true matches exceed when three channels are summed. */
const OCCLUSION_COST = 34;
/** The paper's α, κ, σ and τ. */
const SMOOTHNESS = 3;
const [SIMILAR_WEIGHT, SIMILAR_DISTANCE, CONTOUR_STRETCH] = [3, 5, 1.3];
/** One level of colour, as the kernels' integers. */
const LEVEL_UNIT = 64;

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
        weights[4 * problem.views.length * pixel + direction] = Math.round((weight * likeness) / stretch);
      }
    }
  });
}

/** The pixels of all views, each with a label, such that none hides what another sees. All start at the farthest. */
export class MultiviewLabeller {
  /** The pixels of all views at one place lie side by side. */
  readonly labels: Int32Array;
  readonly labelCount: number;
  private readonly state: Struct<'MultiviewState'>;
  private readonly cut: ParallelCut;
  private readonly keptFlows: Int16Array[];
  private readonly links: number[][];
  private readonly anchors: Int32Array;
  private readonly homographies: Float64Array;
  private readonly matchCounts: Uint8Array;

  /** About how much memory it takes for each pixel of one view. */
  static bytesPerPixel = (views: number, pairs: number): number => views * (100 + 4 * 44) + pairs * (32 + 3 * 44);

  constructor(
    arena: Arena,
    private readonly problem: MultiviewProblem,
    strips?: number,
  ) {
    const { views, range, pairs, subdivisions } = problem;
    const { width, height } = views[0];
    const area = width * height;
    const sites = views.length * area;
    this.labelCount = (range.most - range.least) * subdivisions + 1;
    this.links = pairs.flatMap((pair) => [pair, pair.toReversed()]);
    this.labels = arena.i32(sites);
    this.anchors = arena.i32(sites);
    this.matchCounts = arena.u8(sites);
    this.homographies = arena.f64(9 * this.links.length);
    const [colours, weights] = [arena.f32(3 * sites), arena.i32(4 * sites)];
    views.forEach((view, place) => {
      view.channels.forEach((channel, c) => colours.set(channel, (3 * place + c) * area));
      writeWeights(weights.subarray(4 * place), view, problem);
    });

    // A pair of views joins a pixel to its partner at the label on offer, and each end to its partner at its own.
    const terms = 4 * views.length + 3 * pairs.length;
    const stripPlaces = Math.ceil(area / (strips ?? stripsFor(sites)));
    this.keptFlows = keptFlows(arena, this.labelCount, terms * area, RECYCLING_BYTES);
    this.cut = new ParallelCut(arena, {
      sites,
      auxiliaryNodes: 0,
      arcs: 2 * terms * area,
      stripSites: views.length * stripPlaces,
      stripEdges: terms * stripPlaces,
      stripSeams: 4 * views.length * (width + 1) + 3 * pairs.length * stripPlaces,
      keepsFlows: this.keptFlows.length > 0,
    });
    const [current, offered] = [0, 1].map(() => arena.i32(2 * this.links.length * area));
    this.state = arena.struct('MultiviewState', {
      ...{ graph: this.cut.graph, width, height, colours, weights, current, offered },
      ...{ labels: this.labels, anchors: this.anchors, reach: this.labelCount, inDegrees: arena.i32(sites) },
      ...{ views: views.length, linkCount: this.links.length, occlusionCost: OCCLUSION_COST, unit: LEVEL_UNIT },
      links: arena.copy(Int32Array.from(this.links.flat())),
      truncation: Math.min(problem.truncation * subdivisions, this.labelCount),
    });
    this.findCorrespondences(0);
    parallel.startCorrespondences(area, 1 << 14, this.state);
  }

  /** From now on, pixels may take only the labels within `reach` of the ones that they have. */
  restrict(reach: number): void {
    this.anchors.set(this.labels);
    setFields('MultiviewState', this.state, { reach });
  }

  /** Makes the best expansion of the label. */
  expand(label: number, monitor: Monitor = unmonitored): void {
    const { state, cut } = this;
    parallel.addVisibilitySites(cut.strips, 1, state, label);
    if (!cut.freeSites) return;
    this.findCorrespondences(label);
    parallel.addVisibilityTerms(cut.strips, 1, state, label, this.keptFlows[label] ?? null);
    monitor(0);
    cut.solve(monitor);
    parallel.applyVisibilityMove(cut.strips, 1, state, label);
  }

  /** The energy has the shift of the paper's remark 3, so it is negative. This also counts each pixel's matches. */
  energy(): number {
    const { width, height } = this.problem.views[0];
    using arena = new Arena();
    const rows = arena.f64(height);
    parallel.visibilityEnergies(height, rowsPerChunk(8 * width), this.state, rows, this.matchCounts);
    return rows.reduce((sum, energy) => sum + energy) / LEVEL_UNIT;
  }

  /** A view's disparities, which are inverse depths along its own axis. */
  field(view: number): DisplacementField {
    const { views } = this.problem;
    const { width, height } = views[view];
    const others = this.links.filter(([from]) => from === view).length;
    this.energy();
    const planes = Array.from({ length: this.labelCount }, (_, label) => {
      const disparity = this.disparityOf(label);
      return invert(this.problem.sweep(view, disparity))
        .slice(6)
        .map((entry) => entry * disparity);
    });
    const [values, occluded] = [new Float32Array(width * height), new Uint8Array(width * height)];
    for (let y = 0, place = 0; y < height; y++) {
      for (let x = 0; x < width; x++, place++) {
        const plane = planes[this.labels[place * views.length + view]];
        values[place] = plane[0] * x + plane[1] * y + plane[2];
        occluded[place] = OCCLUDED * (1 - this.matchCounts[place * views.length + view] / others);
      }
    }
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
    parallel.findCorrespondences(
      height,
      rowsPerChunk(8 * this.links.length * width),
      this.state,
      label,
      this.homographies,
    );
  }
}
