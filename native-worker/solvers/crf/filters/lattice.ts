import { Arena, parallel, type Struct } from '../../../parallel/index.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import type { Field } from '../field.ts';
import type { Filter, DiagonalScales } from './filter.ts';
import {
  buildLatticeGraph,
  type LatticeGraph,
  POINTS_PER_CHUNK,
  vertexDensity,
  VERTICES_PER_CHUNK,
} from './lattice-graph.ts';
import { SCORE_LEVELS, scoreLevels } from './ordered.ts';

/** A pass of the blur does so little for each vertex that smaller chunks would cost more to hand out than to run. */
const BLUR_GRAIN = 1 << 13;
/** What a point's barycentric weights sum to. */
const WEIGHT_UNIT = 2 ** 15;

/**
 * The Gaussian kernel in linear time, on the permutohedral lattice of Adams, Baek and Davis (Eurographics 2010).
 *
 * They blur once along each axis, which is not symmetric where vertices are missing. This blurs there and back at
 * half the variance, so the matrix is symmetric and positive semidefinite, as the solvers' proofs need.
 */
export class Lattice implements Filter {
  private readonly graph: LatticeGraph;
  private readonly points: [count: number, grain: number, Struct<'LatticePoints'>];

  /** `features` are in standard deviations, five at most. They are not needed afterwards. */
  constructor(arena: Arena, features: Field, monitor: Monitor = unmonitored) {
    this.graph = buildLatticeGraph(arena, features, monitor);
    const { records, corners, firstSlots } = this.graph;
    this.points = [features.count, POINTS_PER_CHUNK, arena.struct('LatticePoints', { records, corners, firstSlots })];
  }

  /** A lattice over features that last only while it is built. */
  static over(arena: Arena, features: (scratch: Arena) => Field, monitor?: Monitor): Lattice {
    using scratch = new Arena();
    return new Lattice(arena, features(scratch), monitor);
  }

  get vertices(): number {
    return this.graph.vertices;
  }

  add(source: Field, target: Field, { before, after }: DiagonalScales): void {
    for (let first = 0; first < source.labels; first += 4) {
      using scratch = new Arena();
      const channels = Math.min(4, source.labels - first);
      const [from, to] = [source.plane(first), target.plane(first)];
      const width = channels === 1 ? 1 : 4;
      const slots = scratch.f32(width * this.graph.slotVertices.length);
      if (channels === 1) parallel.latticeSplatOne(...this.points, slots, before.data, from);
      else parallel.latticeSplatFour(...this.points, slots, before.data, from, source.strideBytes, channels);
      this.scatter(this.blur(scratch, slots, width), slots, width);
      if (channels === 1) parallel.latticeSliceOne(...this.points, slots, after.data, to);
      else parallel.latticeSliceFour(...this.points, slots, after.data, to, target.strideBytes, channels);
    }
  }

  /** The modified filter of Ajanthan et al. (CVPR 2017): each vertex keeps a value for every level of the score. */
  addOrdered(scores: Field, target: Field, { before, after }: DiagonalScales): void {
    const width = 4 * Math.ceil(SCORE_LEVELS / 4);
    for (let label = 0; label < scores.labels; label++) {
      using scratch = new Arena();
      const levels = scoreLevels(scratch, scores.planes(label));
      const slots = scratch.f32(width * this.graph.slotVertices.length);
      parallel.latticeSplatLevels(...this.points, slots, before.data, levels, width);
      const rows = this.blur(scratch, slots, width);
      parallel.orderedBalance(this.vertices + 1, VERTICES_PER_CHUNK, width, rows);
      this.scatter(rows, slots, width);
      parallel.latticeSliceLevels(...this.points, slots, after.data, levels, width, target.plane(label));
    }
  }

  /** The vertices' rows, gathered from the slots and blurred. */
  private blur(arena: Arena, slots: Float32Array, width: number): Float32Array {
    const { vertices, corners, neighbours, memberStarts, members } = this.graph;
    let [rows, spare] = [arena.f32(width * (vertices + 4)), arena.f32(width * (vertices + 4))];
    parallel.latticeGather(vertices, VERTICES_PER_CHUNK, memberStarts, members, width, slots, rows);
    // The gains give the kernel the integral of exp(-½ |f|²).
    const integral = (2 * Math.PI) ** ((corners - 1) / 2) * vertexDensity(corners - 1);
    const passes = [...neighbours, ...neighbours.toReversed()];
    for (const [pass, pairs] of passes.entries()) {
      const gain = pass === passes.length - 1 ? integral / WEIGHT_UNIT ** 2 / 8 : 1 / 8;
      parallel.latticeBlur(vertices, width === 1 ? 4 * BLUR_GRAIN : BLUR_GRAIN, pairs, width, gain, rows, spare);
      [rows, spare] = [spare, rows];
    }
    return rows;
  }

  private scatter(rows: Float32Array, slots: Float32Array, width: number): void {
    const { slotVertices } = this.graph;
    parallel.latticeScatter(slotVertices.length, VERTICES_PER_CHUNK, slotVertices, width, rows, slots);
  }
}
