import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../field.ts';

/** Overwrites `product` with a symmetric matrix times each plane of `vectors`. */
export type Operator = (vectors: Field, product: Field) => void;

export interface Spectrum {
  /** Largest first. */
  values: number[];
  /** For each pair, a true eigenvalue lies within this of its value. */
  residuals: number[];
}

const BLOCKS_PER_ROUND = 5;
/** Directions shorter than this share of their block, once the basis is taken out, are rounding. */
const EXHAUSTED = 1e-4;

/** The eigenpairs of a matrix that is symmetric but for rounding, largest first. */
function eigenpairs(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const symmetric = Matrix.add(matrix, matrix.transpose()).div(2);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  return { values: realEigenvalues.toReversed(), vectors: eigenvectorMatrix.flipRows() };
}

/** Appends what is new in `block` to the first `size` planes of an orthonormal basis, and returns how many that took. */
function extend(basis: Field, size: number, block: Field): number {
  using scratch = new Arena();
  let fresh = block.clone(scratch);
  let floor = (EXHAUSTED ** 2 * block.dot(block)) / block.labels;
  // Once is not enough in single precision.
  for (let pass = 0; pass < 2; pass++) {
    if (size > 0) fresh.addCombination(basis.planes(0, size), basis.planes(0, size).innerProducts(fresh).neg());
    const { values, vectors } = eigenpairs(fresh.innerProducts(fresh));
    const lengths = values.filter((value) => value > Math.max(floor, 1e-6 * values[0])).map(Math.sqrt);
    if (lengths.length === 0) return 0;
    const whitening = vectors.subMatrix(0, vectors.rows - 1, 0, lengths.length - 1).divRowVector(lengths);
    fresh = Field.zeros(scratch, block.count, lengths.length).addCombination(fresh, whitening);
    floor = 0.25;
  }
  basis.planes(size, fresh.labels).set(fresh);
  return fresh.labels;
}

/**
 * One round of block Lanczos with full reorthogonalisation. It replaces `vectors`, which must be independent, with
 * better estimates of the leading eigenvectors, so that calling it again is a restart.
 */
export function lanczosRound(operator: Operator, vectors: Field): Spectrum {
  using scratch = new Arena();
  const basis = Field.zeros(scratch, vectors.count, BLOCKS_PER_ROUND * vectors.labels);
  const products = basis.like(scratch);
  let size = 0;
  for (let block = 0, next = vectors; block < BLOCKS_PER_ROUND; block++) {
    const added = extend(basis, size, next);
    if (added === 0) break;
    next = products.planes(size, added);
    operator(basis.planes(size, added), next);
    size += added;
  }
  const projected = eigenpairs(basis.planes(0, size).innerProducts(products.planes(0, size)));
  const values = projected.values.slice(0, vectors.labels);
  const leading = projected.vectors.subMatrix(0, size - 1, 0, vectors.labels - 1);
  vectors.fill(0).addCombination(basis.planes(0, size), leading);
  const errors = vectors.like(scratch).addCombination(products.planes(0, size), leading);
  errors.addCombination(vectors, Matrix.diag(values).neg());
  return { values, residuals: errors.innerProducts(errors).diag().map(Math.sqrt) };
}
