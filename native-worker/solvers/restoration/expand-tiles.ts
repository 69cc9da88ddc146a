// α-expansion on a tile, all in one kernel. It finds the labelling that `solveChannel` would.
import type { Size } from '../../api/geometry.ts';
import type { EnergyTrace } from '../../tools/restore/api/restore.ts';
import { Arena, kernels } from '../../parallel/index.ts';
import { shuffledLabels } from '../graphcut/move-making.ts';
import { penaltyTable } from '../graphcut/penalties.ts';
import type { Monitor } from '../monitor.ts';
import type { Blending } from './levels.ts';
import { type ChannelProblem, modelOf, type LevelScales, type RestoreSettings, TOLERANCE } from './solve-channel.ts';
import { TILE_SIDE } from './tiles.ts';

/** Pixels whose guess is NaN have no edges. The others' weigh 2, or 1 across a step in the cue. */
export interface TileProblem extends Size, Pick<ChannelProblem, 'observed' | 'guess'> {
  cue?: Float32Array;
  /** The first and last of the levels that are offered. */
  offered: [number, number];
}

/** The values are in levels. */
export type TileSolver = (tile: TileProblem, monitor: Monitor) => EnergyTrace & { values: Float32Array | Int32Array };

export function tileExpander(
  arena: Arena,
  scales: LevelScales,
  { cycles, ...settings }: RestoreSettings & { cycles: number; cueThreshold: number; blending: Blending },
): TileSolver {
  const { levels } = scales;
  const { costs, prior, perNat } = modelOf(scales, settings);
  const model = arena.struct('DenoiseModel', {
    side: TILE_SIDE,
    levels,
    kindCount: costs.length / levels,
    costs: arena.copy(costs),
    penalty: arena.copy(penaltyTable(levels, prior.penalty)),
    order: arena.copy(shuffledLabels(levels, settings.seed)),
    threshold: settings.cueThreshold,
    cycles,
    tolerance: TOLERANCE,
    blendRounds: settings.blending.rounds,
    blendReach: settings.blending.reach,
    blendTrust: settings.blending.trust,
  });
  return ({ offered: [firstLabel, lastLabel], width, height, ...planes }) => {
    using scratch = new Arena();
    const [observed, guess] = [scratch.copy(planes.observed), scratch.copy(planes.guess)];
    const [cue, energies] = [planes.cue ? scratch.copy(planes.cue) : null, scratch.f64(cycles + 1).fill(NaN)];
    const tile = scratch.struct('NoisyTile', { width, height, firstLabel, lastLabel, observed, guess, cue, energies });
    kernels.denoiseTile(model, tile, scratch.u8(kernels.restoredTileBytes(TILE_SIDE)));
    const trace = [...energies].filter(Number.isFinite);
    const [before, after] = trace.slice(-2);
    const stopReason = before - after <= TOLERANCE * after ? 'converged' : 'iteration-limit';
    return { values: guess.slice(), energies: trace.map((total) => total / perNat), stopReason };
  };
}
