import { Matrix } from 'ml-matrix';
import { Arena, parallel, type Struct } from '../../parallel/index.ts';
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
  /** The energy as the kernels take it. */
  readonly terms: Struct<'CrfTerms'>;
  private readonly messages: Field;

  constructor(
    arena: Arena,
    readonly kernel: KernelMatrix,
    readonly unaries: Field,
    compatibility: Float32Array | null = null,
  ) {
    this.compatibility = compatibility && arena.share(compatibility);
    this.messages = unaries.like(arena);
    this.terms = arena.struct('CrfTerms', {
      unaries: unaries.data,
      messages: this.messages.data,
      degree: kernel.degree.data,
      diagonal: kernel.diagonal.data,
      compatibility: this.compatibility,
    });
  }

  evaluate(marginals: Field, gradient: Field): number {
    return this.sum(marginals, gradient, false);
  }

  /** The same with each point also paired with itself. It is concave, and agrees on every labelling. */
  readonly concave: QuadraticObjective = { evaluate: (marginals, gradient) => this.sum(marginals, gradient, true) };

  /** μ, written out even if it is Potts. */
  get labelCosts(): Matrix {
    const { labels } = this.unaries;
    if (this.compatibility) return Matrix.from1DArray(labels, labels, this.compatibility);
    return Matrix.ones(labels, labels).sub(Matrix.eye(labels));
  }

  /** The energy of the labelling nearest to the marginals. */
  ofRounded(marginals: Field): number {
    using scratch = new Arena();
    return this.ofLabels(marginals.bestLabels(scratch));
  }

  ofLabels(labels: Uint8Array): number {
    using scratch = new Arena();
    const indicators = this.unaries.like(scratch).setIndicators(labels);
    return this.evaluate(indicators, indicators);
  }

  private sum(marginals: Field, gradient: Field, keepsSelfMessage: boolean): number {
    const { kernel, messages, terms } = this;
    // The last label's messages follow from the others', so two labels need one filtered channel.
    if (marginals.labels > 1) kernel.add(marginals.planes(0, marginals.labels - 1), messages);

    return sumOverChunks(kernel.count, (...sums) =>
      parallel.crfGradient(...marginals.range, terms, keepsSelfMessage, marginals.data, gradient.data, ...sums),
    );
  }
}
