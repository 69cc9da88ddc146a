import type { Normalisation } from '../../tools/segment/api/crf.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { Field } from './field.ts';
import type { Filter, DiagonalScales } from './filters/filter.ts';
import { addOrderedByLevels } from './filters/ordered.ts';

/** One weighted, normalised kernel. */
export interface Term extends DiagonalScales {
  filter: Filter;
  /** The sums of the bare kernel's rows. */
  sums: Field;
}

export function rowSums(arena: Arena, filter: Filter, count: number): Field {
  using scratch = new Arena();
  const ones = Field.zeros(scratch, count).fill(1);
  const sums = ones.like(arena);
  filter.add(ones, sums, { before: ones, after: ones });
  return sums;
}

export function weighTerm(arena: Arena, filter: Filter, count: number, weight: number, how: Normalisation): Term {
  const sums = rowSums(arena, filter, count);
  const [before, after] = [sums.like(arena).fill(1), sums.like(arena)];

  if (how === 'none') after.fill(weight);
  else if (how === 'global') after.fill((weight * count) / sums.dot(before));
  else after.setReciprocal(weight, sums, how === 'symmetric');
  if (how === 'symmetric') before.setReciprocal(1, sums, true);
  return { filter, before, after, sums };
}

/** The matrix K of how strongly each pair of points wants one label: a sum of terms, never written out. */
export class KernelMatrix<Own extends Term = Term> {
  /** The sums of K's rows. */
  readonly degree: Field;
  /** K's diagonal, which is only estimated where a filter is approximate. No labelling's energy depends on it. */
  readonly diagonal: Field;

  constructor(
    arena: Arena,
    readonly count: number,
    readonly terms: Own[],
  ) {
    using scratch = new Arena();
    this.degree = Field.zeros(arena, count);
    this.diagonal = Field.zeros(arena, count);
    this.add(Field.zeros(scratch, count).fill(1), this.degree);
    const [, grain] = this.degree.range;
    for (const { sums, before, after } of terms)
      parallel.crfAddDiagonal(count, grain, sums.data, before.data, after.data, this.diagonal.data);
  }

  /** Adds K's product with each plane of `source` to `target`. */
  add(source: Field, target: Field): void {
    for (const term of this.terms) term.filter.add(source, target, term);
  }

  /** Adds Σⱼ Kᵢⱼ sign(yᵢ - yⱼ) for each plane y of `scores`, which run from 0 to 1. */
  addOrdered(scores: Field, target: Field): void {
    for (const term of this.terms) {
      if (term.filter.addOrdered) term.filter.addOrdered(scores, target, term);
      else addOrderedByLevels(term.filter, scores, target, term);
    }
  }
}
