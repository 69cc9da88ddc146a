// The two accelerations of Ajanthan et al., section 6.1: smaller programs, whose answers go back into the whole.
import { Arena } from '../../../parallel/index.ts';
import type { Field } from '../field.ts';
import { ExactFilter } from '../filters/exact.ts';
import { Lattice } from '../filters/lattice.ts';
import { KernelMatrix } from '../kernel-matrix.ts';
import type { CrfModel } from '../model.ts';
import type { LinearProgram } from './proximal.ts';

// These three thresholds are the paper's.
const INSIGNIFICANT_SCORE = 0.01;
const CERTAIN_SCORE = 0.95;
const MOST_UNCERTAIN_SHARE = 0.1;

export interface Restriction {
  program: LinearProgram;
  scores: Field;
  /** Writes `scores` back into the scores of the whole problem. */
  restore(): void;
}

export const unrestricted = (program: LinearProgram, scores: Field): Restriction => ({ program, scores, restore() {} });

/** Without the labels that score next to nothing everywhere. */
export function withoutIdleLabels(arena: Arena, whole: Restriction): Restriction {
  const labels = Array.from({ length: whole.scores.labels }, (_, label) => label);
  const kept = labels.filter((label) => whole.scores.planes(label).largest() >= INSIGNIFICANT_SCORE);
  if (kept.length === labels.length || kept.length === 0) return whole;
  const scores = whole.scores.selectLabels(arena, kept);
  scores.setProjection(1, scores);
  const restore = (): void => {
    whole.scores.fill(0);
    kept.forEach((label, index) => whole.scores.planes(label).set(scores.planes(index)));
    whole.restore();
  };
  return { program: { ...whole.program, unaries: whole.program.unaries.selectLabels(arena, kept) }, scores, restore };
}

function uncertainPoints(scores: Field, best: Uint8Array): Int32Array {
  const planes = Array.from({ length: scores.labels }, (_, label) => scores.plane(label));
  const certainty = (point: number): number => planes[best[point]][point];
  const uncertain = Int32Array.from(best.keys()).filter((point) => certainty(point) < CERTAIN_SCORE);
  uncertain.sort((a, b) => certainty(a) - certainty(b));
  return uncertain.slice(0, Math.ceil(MOST_UNCERTAIN_SHARE * scores.count)).sort();
}

/** The model's kernels among some of its points, with the scales that those have in the whole. */
function kernelAmong(arena: Arena, model: CrfModel, points: Int32Array): KernelMatrix {
  const terms = model.terms.map((term) => {
    using scratch = new Arena();
    const features = term.features(scratch).selectPoints(arena, points);
    const filter = model.options.filter === 'exact' ? new ExactFilter(features) : new Lattice(arena, features);
    const [before, after, sums] = [term.before, term.after, term.sums].map((own) => own.selectPoints(arena, points));
    return { filter, before, after, sums };
  });
  return new KernelMatrix(arena, points.length, terms);
}

/** Only the uncertain points, or null if there are none. The others keep their best labels and act through the unaries. */
export function withoutCertainPoints(arena: Arena, model: CrfModel, whole: Restriction): Restriction | null {
  using scratch = new Arena();
  const fixed = whole.scores.bestLabels(scratch);
  const points = uncertainPoints(whole.scores, fixed);
  if (points.length === 0) return null;
  for (const point of points) fixed[point] = whole.scores.labels;
  const messages = whole.scores.like(scratch);
  model.add(whole.scores.like(scratch).setIndicators(fixed), messages);
  const unaries = messages.setMix(1, whole.program.unaries, -1, messages).selectPoints(arena, points);

  const scores = whole.scores.selectPoints(arena, points);
  const restore = (): void => {
    for (let label = 0; label < scores.labels; label++) {
      const plane = whole.scores.plane(label);
      scores.plane(label).forEach((score, index) => (plane[points[index]] = score));
    }
    whole.restore();
  };
  return { program: { kernel: kernelAmong(arena, model, points), unaries }, scores, restore };
}
