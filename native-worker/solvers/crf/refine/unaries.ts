// Unaries as a logistic model of what a first guess says: Krähenbühl and Koltun, ICML 2013, section 4.2.
import { Matrix } from 'ml-matrix';
import { CUE_NAMES, type EvidenceKind, type LabelWeights } from '../../../tools/segment/api/crf-settings.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../field.ts';
import { cueCosts, type UnaryCues } from './cues.ts';

/** Probabilities are taken at their word. Rough labels are weighed against the votes of other pixels. */
const DEFAULT_CUES = {
  labels: { given: 0.8, nearby: 0.2, alike: 0.6 },
  probabilities: { given: 1, nearby: 0, alike: 0 },
};

/** Weights that treat all labels alike. */
export function defaultWeights(evidence: EvidenceKind): LabelWeights {
  return { evidence, cues: DEFAULT_CUES[evidence], labels: [], bias: [], confusion: [], compatibility: [] };
}

export function unariesOf(arena: Arena, cues: UnaryCues, weights: LabelWeights, checkpoint?: () => void): Field {
  const [shares, { values }] = [Field.of(cues.shares), cues];
  const unaries = shares.like(arena);
  for (const name of CUE_NAMES.filter((each) => weights.cues[each] !== 0)) {
    using step = new Arena();
    unaries.add(cueCosts(step, cues, name, checkpoint), weights.cues[name]);
  }
  if (weights.labels.length === 0) return unaries;
  using scratch = new Arena();
  const bias = values.map((value) => weights.bias[weights.labels.indexOf(value)] ?? 0);
  unaries.addCombination(Field.zeros(scratch, unaries.count).fill(1), Matrix.rowVector(bias));
  return unaries.addCombination(shares, new Matrix(tableFor(values, weights, 'confusion')));
}

/** One of the weights' tables for these label values. Labels that it never saw get no confusion and Potts costs. */
function tableFor(values: number[], weights: LabelWeights, table: 'confusion' | 'compatibility'): number[][] {
  const places = values.map((value) => weights.labels.indexOf(value));
  const unseen = (row: number, column: number): number => Number(table === 'compatibility' && row !== column);
  return places.map((from, row) => places.map((to, column) => weights[table][from]?.[to] ?? unseen(row, column)));
}

/** The compatibility among these label values, as `solveCrf` takes it; undefined if it is Potts. */
export function compatibilityFor(values: number[], weights: LabelWeights): Float32Array | undefined {
  const table = tableFor(values, weights, 'compatibility');
  const potts = table.every((costs, row) => costs.every((cost, column) => cost === Number(row !== column)));
  return potts ? undefined : Float32Array.from(table.flat());
}
