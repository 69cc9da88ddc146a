// The LP relaxation Σᵢ uᵢᵀyᵢ + Σ_{i<j} Kᵢⱼ ½ |yᵢ - yⱼ|₁ of a Potts energy, minimised by proximal steps:
// Ajanthan, Desmaison, Bunel, Salzmann, Torr and Kumar, CVPR 2017. They count each pair twice; this counts it once.
import { Arena } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import type { Cliques } from '../cliques/cliques.ts';
import { bestQuadraticStep } from '../descent/steps.ts';
import type { Field } from '../field.ts';
import type { KernelMatrix } from '../kernel-matrix.ts';

export interface LinearProgram {
  kernel: KernelMatrix;
  unaries: Field;
  cliques?: Cliques;
}

/** Writes a subgradient of all but the unaries: the paper's -As, with Joy et al.'s -Us if there are cliques. */
export function writeSubgradient({ kernel, cliques }: LinearProgram, scores: Field, out: Field): void {
  out.fill(0);
  // Two labels order the points in opposite ways.
  kernel.addOrdered(scores.labels === 2 ? scores.planes(0) : scores, out);
  if (scores.labels === 2) out.planes(1).setScaled(-1, out.planes(0));
  out.setScaled(0.5, out);
  cliques?.addRangeSubgradient(scores, out);
}

export interface ProximalSettings {
  /** The paper's λ: how far one step may go. */
  proximalStep: number;
  /** Frank-Wolfe iterations on the dual of each step. */
  innerIterations: number;
}

/**
 * Moves the scores by one proximal step, and returns the dual objective, which falls, before each inner iteration.
 * The paper's per-pixel block (β, γ), solved exactly, is a projection onto the simplex.
 */
export function proximalStep(
  program: LinearProgram,
  scores: Field,
  settings: ProximalSettings,
  monitor: Monitor,
): number[] {
  using scratch = new Arena();
  const { proximalStep: lambda, innerIterations } = settings;
  const [start, costs] = [scores.clone(scratch), program.unaries.clone(scratch)];
  const direction = scores.like(scratch);
  const duals: number[] = [];
  for (let iteration = 0; ; iteration++) {
    monitor(iteration / (innerIterations + 1));
    // `costs` is the paper's φ - Aα, which is all that is kept of α.
    scores.setProjection(1, scores.setMix(1, start, -lambda, costs));
    direction.setMix(1, scores, -1, start);
    duals.push(-costs.dot(scores) - direction.dot(direction) / (2 * lambda));
    if (iteration === innerIterations) return duals;
    writeSubgradient(program, scores, direction);
    direction.add(program.unaries).add(costs, -1);
    const step = bestQuadraticStep(-direction.dot(scores), (lambda / 2) * direction.dot(direction));
    if (step === 0) return duals;
    costs.add(direction, step);
  }
}
