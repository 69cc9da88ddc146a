import { Matrix } from 'ml-matrix';
import { Arena, parallel } from '../../parallel/index.ts';
import { type Field, sumOverChunks } from './field.ts';
import type { KernelMatrix } from './kernel-matrix.ts';

/** A quadratic function of marginals, which sum to one at each point. */
export interface QuadraticObjective {
  /** Writes the gradient and returns the value. */
  evaluate(marginals: Field, gradient: Field): number;
}

/**
 * The energy that every solver minimises: Σᵢ uᵢ(xᵢ) + Σ_{i<j} Kᵢⱼ μ(xᵢ, xⱼ), or uᵀx + ½ xᵀPx over marginals.
 * The compatibility μ is symmetric with a zero diagonal, row by row; null is Potts, which charges 1 for any difference.
 */
export class CrfEnergy implements QuadraticObjective {
  readonly compatibility: Float32Array | null;
  private readonly messages: Field;

  constructor(
    arena: Arena,
    readonly kernel: KernelMatrix,
    readonly unaries: Field,
    compatibility: Float32Array | null = null,
  ) {
    this.compatibility = compatibility && arena.share(compatibility);
    this.messages = unaries.like(arena);
  }

  evaluate(marginals: Field, gradient: Field): number {
    return this.sum(marginals, gradient, this.kernel.diagonal);
  }

  /** The same with each point also paired with itself. It is concave, and agrees on every labelling. */
  readonly concave: QuadraticObjective = { evaluate: (marginals, gradient) => this.sum(marginals, gradient, null) };

  /** μ, written out even if it is Potts. */
  get labelCosts(): Matrix {
    const { labels } = this.unaries;
    if (this.compatibility) return Matrix.from1DArray(labels, labels, this.compatibility);
    return Matrix.ones(labels, labels).sub(Matrix.eye(labels));
  }

  /** Of the labelling nearest to the marginals. */
  ofRounded(marginals: Field): number {
    using scratch = new Arena();
    return this.ofLabels(marginals.bestLabels(scratch));
  }

  ofLabels(labels: Uint8Array): number {
    using scratch = new Arena();
    const indicators = this.unaries.like(scratch).setIndicators(labels);
    return this.evaluate(indicators, indicators);
  }

  private sum(marginals: Field, gradient: Field, diagonal: Field | null): number {
    const { kernel, messages, unaries } = this;
    // The last label's messages follow from the others', so two labels need one filtered channel.
    if (marginals.labels > 1) kernel.add(marginals.planes(0, marginals.labels - 1), messages);
    const pairwise = [messages.data, kernel.degree.data, diagonal && diagonal.data, this.compatibility] as const;
    return sumOverChunks(kernel.count, (...sums) =>
      parallel.crfGradient(...marginals.range, marginals.data, ...pairwise, unaries.data, gradient.data, ...sums),
    );
  }
}
