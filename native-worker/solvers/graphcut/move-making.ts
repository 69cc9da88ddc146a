// Cycles of α-expansion or α-β swap (Boykov, Veksler and Zabih 2001), with the label costs, merges and adaptive
// cycles of Delong, Osokin, Isack and Boykov (2012).
import { CoalignError } from '../../api/errors.ts';
import { Arena } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { Random } from '../random.ts';
import type { Energy } from './energy.ts';
import { Labeller } from './labeller.ts';
import { RECYCLING_BYTES } from './parallel-cut.ts';
import { isMetric } from './penalties.ts';

export interface MoveOptions {
  /** Expansion, the default, needs a metric penalty. Swap takes any. */
  moves?: 'expansion' | 'swap';
  /** The start is label 0 everywhere by default. */
  start?: Int32Array;
  /** Sets aside the moves that fail until the others fail too. The result is still checked against every move. */
  adaptive?: boolean;
  maxCycles?: number;
  /** Stops after a cycle through all moves that gains no more than this share of the energy. */
  tolerance?: number;
  /** What expansion may spend on keeping each label's flow between cycles, which pays when there are many of them. */
  recyclingBytes?: number;
  /** Decides the order of the labels. */
  seed?: number;
  monitor?: Monitor;
}

export interface Minimum {
  labelling: Int32Array;
  energy: number;
  /** The energy at the start and after each cycle. */
  trace: number[];
  cycles: number;
  /** `converged`: no move lowers the energy. */
  stop: 'converged' | 'tolerance' | 'cycles';
}

function shuffle(values: Int32Array, seed: number): Int32Array {
  const random = new Random(seed);
  for (let i = 1; i < values.length; i++) {
    const place = random.index(i + 1);
    [values[i], values[place]] = [values[place], values[i]];
  }
  return values;
}

export const shuffledLabels = (labels: number, seed: number): Int32Array =>
  shuffle(
    new Int32Array(labels).map((_, label) => label),
    seed,
  );

/** Each pair of labels, as `first * labels + second`. */
function shuffledPairs(labels: number, seed: number): Int32Array {
  const all = new Int32Array(labels ** 2).map((_, pair) => pair);
  return shuffle(
    all.filter((pair) => Math.floor(pair / labels) < pair % labels),
    seed,
  );
}

/**
 * Finds a labelling f that no single α-expansion or α-β swap can improve, under the energy
 *
 *     E(f) = Σ data(p, f_p) + Σ weight(p, q) · penalty(f_p, f_q) + Σ cost(L), for each subset L of which f uses a label
 *
 * Costs are integers of at most `MAX_COST`, in any unit, so results are the same on
 * every machine. The result is never worse than the start. A cycle tries every move once, in a seeded random order.
 */
export function minimise(energy: Energy, options: MoveOptions = {}): Minimum {
  const { moves = 'expansion', start, maxCycles } = options;
  if (moves === 'expansion' && energy.edges.weights.length && !isMetric(energy.penalty, energy.labels)) {
    throw new CoalignError('usage', 'expansion needs a penalty that obeys the triangle inequality; use swap');
  }
  using arena = new Arena();
  const recyclingBytes = moves === 'swap' || maxCycles === 1 ? 0 : (options.recyclingBytes ?? RECYCLING_BYTES);
  return cycleMoves(new Labeller(arena, energy, { start, recyclingBytes }), options);
}

/** The cycles of `minimise`, on a labeller that the caller keeps. */
export function cycleMoves(labeller: Labeller, options: Omit<MoveOptions, 'start' | 'recyclingBytes'>): Minimum {
  const { moves = 'expansion', adaptive = false, maxCycles = Infinity, tolerance = 0, monitor = unmonitored } = options;
  const labels = labeller.labels.length;
  const all = (moves === 'swap' ? shuffledPairs : shuffledLabels)(labels, options.seed ?? 0);

  let progress = 0;
  const report = (): void => monitor(progress);
  const attempt = (move: number): boolean =>
    moves === 'swap' ? labeller.swap(Math.floor(move / labels), move % labels, report) : labeller.expand(move, report);

  // A move need not be tried again until another has succeeded.
  let successes = 0;
  const triedAt = new Int32Array(all.length).fill(-1);
  const setAside = new Uint8Array(all.length);
  const trace = [labeller.energy];
  const finish = (stop: Minimum['stop']): Minimum => {
    return { labelling: labeller.labelling.slice(), energy: labeller.energy, trace, cycles: trace.length - 1, stop };
  };
  for (let cycle = 0; cycle < maxCycles; cycle++) {
    const complete = !setAside.includes(1);
    for (let i = 0; i < all.length; i++) {
      if (setAside[i] || triedAt[i] === successes) continue;
      // Most of the work is in the first cycles, and nobody knows how many there will be.
      progress = 1 - 0.6 ** (cycle + i / all.length);
      report();
      if (attempt(all[i])) successes++;
      else if (adaptive) setAside[i] = 1;
      triedAt[i] = successes;
    }
    trace.push(labeller.energy);
    if (triedAt.every((time) => time === successes)) return finish('converged');
    if (trace[cycle] - labeller.energy > tolerance * Math.abs(labeller.energy)) continue;
    if (complete) return finish('tolerance');
    setAside.fill(0);
  }
  return finish('cycles');
}
