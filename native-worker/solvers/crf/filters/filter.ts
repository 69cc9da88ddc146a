import type { Field } from '../field.ts';

/** A factor for each point on either side of a kernel matrix K, which makes it diag(after) K diag(before). */
export interface DiagonalScales {
  before: Field;
  after: Field;
}

/** A symmetric kernel matrix over the points, such as exp(-½ |fᵢ - fⱼ|²), diagonal included. */
export interface Filter {
  /** Adds the scaled kernel's product with each plane of `source` to the same plane of `target`. */
  add(source: Field, target: Field, scales: DiagonalScales): void;

  /** Adds Σⱼ Kᵢⱼ sign(yᵢ - yⱼ) for each plane y of `scores`, where the filter has a way of its own to do so. */
  addOrdered?(scores: Field, target: Field, scales: DiagonalScales): void;
}
