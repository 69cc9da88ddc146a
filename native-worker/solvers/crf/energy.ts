import { Arena, parallel } from '../../parallel/index.ts';
import { type Field, sumOverChunks } from './field.ts';
import type { CrfModel } from './model.ts';

/** A quadratic function of marginals, which sum to one at each point. */
export interface Quadratic {
  /** Writes the gradient and returns the value. */
  evaluate(marginals: Field, gradient: Field): number;
}

/**
 * The energy that every solver minimises: Σᵢ uᵢ(xᵢ) + Σ_{i<j} Kᵢⱼ μ(xᵢ, xⱼ), or uᵀx + ½ xᵀPx over marginals.
 * The compatibility μ is symmetric with a zero diagonal, row by row; null is Potts, which charges 1 for any difference.
 */
export class CrfEnergy implements Quadratic {
  readonly compatibility: Float32Array | null;
  private readonly messages: Field;

  constructor(
    arena: Arena,
    readonly model: CrfModel,
    readonly unaries: Field,
    compatibility: Float32Array | null = null,
  ) {
    this.compatibility = compatibility && arena.share(compatibility);
    this.messages = unaries.like(arena);
  }

  evaluate(marginals: Field, gradient: Field): number {
    return this.sum(marginals, gradient, this.model.diagonal);
  }

  /** The same with each point also paired with itself. It is concave, and agrees on every labelling. */
  readonly concave: Quadratic = { evaluate: (marginals, gradient) => this.sum(marginals, gradient, null) };

  ofLabels(labels: Uint8Array): number {
    using scratch = new Arena();
    const indicators = this.unaries.like(scratch).setIndicators(labels);
    return this.evaluate(indicators, indicators);
  }

  private sum(marginals: Field, gradient: Field, diagonal: Field | null): number {
    const { model, messages, unaries } = this;
    // The last label's messages follow from the others', so two labels need one filtered channel.
    if (marginals.labels > 1) model.add(marginals.planes(0, marginals.labels - 1), messages);
    const pairwise = [messages.data, model.degree.data, diagonal && diagonal.data, this.compatibility] as const;
    return sumOverChunks(model.count, (...sums) =>
      parallel.crfGradient(...marginals.range, marginals.data, ...pairwise, unaries.data, gradient.data, ...sums),
    );
  }
}
