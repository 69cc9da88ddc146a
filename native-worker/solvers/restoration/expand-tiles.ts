// α-expansion on many tiles at once. Each gets the labelling that `solveChannel` would find for it alone.
import type { Size } from '../../api/geometry.ts';
import type { Descent } from '../../tools/restore/api/restore.ts';
import { type Arena, kernels, parallel, threadCount } from '../../parallel/index.ts';
import { shuffledLabels } from '../graphcut/move-making.ts';
import { penaltyTable } from '../graphcut/penalties.ts';
import type { Blending } from './levels.ts';
import { type ChannelProblem, modelOf, type Scales, type Settings, TOLERANCE } from './solve-channel.ts';
import { TILE_SIDE } from './tiles.ts';

const PLANE = TILE_SIDE ** 2;
/** Enough that threads seldom wait for each other, and few enough that a cancellation is soon heard. */
const TILES_PER_THREAD = 6;

/** Pixels whose guess is NaN have no edges. The others' weigh 2, or 1 across a step in the cue. */
export interface TileProblem extends Size, Pick<ChannelProblem, 'observed' | 'guess'> {
  cue?: Float32Array;
  /** The first and last of the levels that are offered. */
  offered: [number, number];
}

export class TileExpansion {
  /** The most tiles that `solve` takes. */
  readonly room = TILES_PER_THREAD * threadCount();
  private readonly model: [levels: number, kinds: number, costs: Int32Array, penalty: Int32Array, order: Int32Array];
  private readonly perNat: number;
  private readonly cycles: number;
  private readonly planes: Float32Array;
  private readonly shapes: Int32Array;
  private readonly energies: Float64Array;
  private readonly scratch: Int32Array;

  constructor(arena: Arena, scales: Scales, settings: Settings & { cycles: number }) {
    const { levels } = scales;
    const { costs, prior, perNat } = modelOf(scales, settings);
    const [penalty, order] = [penaltyTable(levels, prior.penalty), shuffledLabels(levels, settings.seed)];
    this.model = [levels, costs.length / levels, arena.copy(costs), arena.copy(penalty), arena.copy(order)];
    [this.perNat, this.cycles] = [perNat, settings.cycles];
    this.planes = arena.f32(3 * PLANE * this.room);
    this.shapes = arena.i32(4 * this.room);
    this.energies = arena.f64((this.cycles + 1) * this.room);
    this.scratch = arena.perThread(kernels.restoredTileBytes(TILE_SIDE));
  }

  /** The values are in levels, and last until the next call. */
  solve(tiles: TileProblem[], cueThreshold: number, blending: Blending): (Descent & { values: Float32Array })[] {
    const { planes, shapes, energies, cycles } = this;
    tiles.forEach(({ width, height, offered, observed, guess, cue }, index) => {
      shapes.set([width, height, ...offered], 4 * index);
      [observed, guess, cue].forEach((plane, place) => plane && planes.set(plane, (3 * index + place) * PLANE));
    });
    energies.fill(NaN);
    const threshold = tiles[0].cue ? cueThreshold : Infinity;
    const problems = [TILE_SIDE, shapes, planes, threshold, ...this.model] as const;
    const { rounds, reach, trust } = blending;
    parallel.denoiseTiles(
      tiles.length,
      1,
      ...problems,
      cycles,
      TOLERANCE,
      rounds,
      reach,
      trust,
      energies,
      this.scratch,
    );
    return tiles.map(({ width, height }, index) => {
      const trace = [...energies.subarray(index * (cycles + 1), (index + 1) * (cycles + 1))].filter(Number.isFinite);
      const [before, after] = trace.slice(-2);
      return {
        values: planes.subarray((3 * index + 1) * PLANE).subarray(0, width * height),
        energies: trace.map((total) => total / this.perNat),
        stopReason: before - after <= TOLERANCE * after ? 'converged' : 'iteration-limit',
      };
    });
  }
}
