// α-expansion on many tiles at once. Each gets the labelling that `solveChannel` would find for it alone.
import type { Size } from '../../api/geometry.ts';
import type { EnergyTrace } from '../../tools/restore/api/restore.ts';
import { type Arena, kernels, parallel } from '../../parallel/index.ts';
import { shuffledLabels } from '../graphcut/move-making.ts';
import { penaltyTable } from '../graphcut/penalties.ts';
import type { Blending } from './levels.ts';
import { type ChannelProblem, modelOf, type LevelScales, type RestoreSettings, TOLERANCE } from './solve-channel.ts';
import { TILE_SIDE } from './tiles.ts';

/** Pixels whose guess is NaN have no edges. The others' weigh 2, or 1 across a step in the cue. */
export interface TileProblem extends Size, Pick<ChannelProblem, 'observed' | 'guess'> {
  cue?: Float32Array;
  /** The first and last of the levels that are offered. */
  offered: [number, number];
}

/** The values are in levels, and in `arena`. */
export function expandTiles(
  arena: Arena,
  tiles: TileProblem[],
  scales: LevelScales,
  { cycles, ...settings }: RestoreSettings & { cycles: number; cueThreshold: number; blending: Blending },
): (EnergyTrace & { values: Float32Array })[] {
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
  const noisy = tiles.map(({ offered: [firstLabel, lastLabel], observed, guess, cue, ...size }) => ({
    ...size,
    firstLabel,
    lastLabel,
    observed: arena.copy(observed),
    guess: arena.copy(guess),
    cue: cue ? arena.copy(cue) : null,
    energies: arena.f64(cycles + 1).fill(NaN),
  }));
  const scratch = arena.perThread(kernels.restoredTileBytes(TILE_SIDE));
  parallel.denoiseTiles(tiles.length, 1, model, arena.struct('NoisyTile', noisy), scratch);
  return noisy.map(({ guess, energies }) => {
    const trace = [...energies].filter(Number.isFinite);
    const [before, after] = trace.slice(-2);
    const stopReason = before - after <= TOLERANCE * after ? 'converged' : 'iteration-limit';
    return { values: guess, energies: trace.map((total) => total / perNat), stopReason };
  });
}
