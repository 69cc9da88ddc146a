// Papadakis and Caselles, "Multi-label depth estimation for graph cuts stereo problems" (2010): algorithm 1, and the
// refinement of section 5.
import { Arena } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import type { EnergyHistory, DisplacementField, FieldObserver } from '../views.ts';
import { type MultiviewProblem, MultiviewLabeller } from './labeller.ts';

export interface MultiviewSchedule {
  /** Whether to solve in whole pixels first, and then in subdivisions within a pixel of that. */
  refine: boolean;
  /** The most cycles of each stage. */
  cycles: number;
  /** The view whose current best is shown. */
  reference: number;
}

/** A stage ends after a cycle that gains no more than this share of the energy. */
const TOLERANCE = 0.002;

export function pairsAmong(views: number, which: 'all' | 'neighbours'): number[][] {
  const places = Array.from({ length: views }, (_, view) => view);
  const pairs = places.flatMap((first) => places.slice(first + 1).map((second) => [first, second]));
  return pairs.filter(([first, second]) => which === 'all' || second === first + 1);
}

/**
 * Finds every view's disparities and occlusions at once, by α-expansion on equation 10. A pixel pays its difference of
 * colour from the pixel that shows the same point in each other view, or a fixed cost if that view sees something
 * nearer, and may never see something farther. Neighbours pay a truncated linear smoothness term. Energies are in levels.
 */
export function multiview(
  problem: MultiviewProblem,
  schedule: MultiviewSchedule,
  observer: FieldObserver,
): EnergyHistory & { fields: DisplacementField[] } {
  using arena = new Arena();
  const labeller = new MultiviewLabeller(arena, problem);
  const energies = [labeller.energy()];

  /** Expands every `step`th label, from far to near, and returns whether that converged. */
  const descend = (step: number, monitor: Monitor): boolean => {
    for (let cycle = 0; cycle < schedule.cycles; cycle++) {
      for (let label = 0; label < labeller.labelCount; label += step) {
        const report = (): void => monitor((cycle + label / labeller.labelCount) / schedule.cycles);
        report();
        labeller.expand(label, report);
      }
      energies.push(labeller.energy());
      observer.show?.(() => labeller.field(schedule.reference));
      const [before, after] = energies.slice(-2);
      if (before - after <= TOLERANCE * Math.abs(after)) return true;
    }
    return false;
  };

  const refines = schedule.refine && problem.subdivisions > 1;
  if (refines) {
    descend(problem.subdivisions, during(observer.monitor, 0, 0.8));
    labeller.restrict(problem.subdivisions);
  }
  const converged = descend(1, during(observer.monitor, refines ? 0.8 : 0, 1));
  const fields = problem.views.map((_, view) => labeller.field(view));
  return { fields, energies, stopReason: converged ? 'converged' : 'iteration-limit' };
}
