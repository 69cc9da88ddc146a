import { Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import type { CrfEnergy } from '../energy.ts';
import { Field } from '../field.ts';
import { writeKernelRow } from '../filters/exact.ts';
import type { CrfModel } from '../model.ts';

/** A point this close to its best label is not worth a pass over all the others. */
const NEGLIGIBLE_MOVE = 1e-6;

/**
 * Block coordinate rounding (Lê-Huu and Alahari, section 4.2): each point in turn takes its best label given all the
 * others. With the exact filter this never raises the energy. Its time grows with the square of the points.
 */
export function roundByBlockDescent(
  arena: Arena,
  model: CrfModel,
  energy: CrfEnergy,
  marginals: Field,
  monitor: Monitor,
): Uint8Array {
  using scratch = new Arena();
  const { labelCosts } = energy;
  const gradient = marginals.like(scratch);
  energy.evaluate(marginals, gradient);
  const kernels = model.terms.map((term) => ({ ...term, features: term.features(scratch) }));
  const row = Field.zeros(scratch, model.count);
  const valuesAt = (field: Field, point: number): number[] =>
    Array.from({ length: field.labels }, (_, label) => field.plane(label)[point]);

  const labels = arena.u8(model.count);
  for (let point = 0; point < model.count; point++) {
    monitor(point / model.count);
    const costs = valuesAt(gradient, point);
    const best = (labels[point] = costs.indexOf(Math.min(...costs)));
    const move = valuesAt(marginals, point).map((share, label) => Number(label === best) - share);
    if (move[best] < NEGLIGIBLE_MOVE) continue;
    const change = Matrix.rowVector(move).mmul(labelCosts);
    for (const { features, before, after } of kernels) {
      writeKernelRow(features, features, point, row.data);
      gradient.addCombination(row.setProduct(row, after), Matrix.mul(change, before.data[point]));
    }
  }
  return labels;
}
