// Reverse-mode differentiation of a loss through mean field: Krähenbühl and Koltun, ICML 2013, Algorithm 1.
//
// Forwards, q⁽ᵗ⁾ = softmax(-e⁽ᵗ⁾) with e⁽ᵗ⁾ = u + K q⁽ᵗ⁻¹⁾ μ and e⁽⁰⁾ = u. Backwards, the adjoint b⁽ᵗ⁾ = ∂loss/∂e⁽ᵗ⁾ gives
//   ∂loss/∂q⁽ᵗ⁻¹⁾ = K b⁽ᵗ⁾ μ,   ∂loss/∂u = Σₜ b⁽ᵗ⁾,   ∂loss/∂μ = Σₜ (K b⁽ᵗ⁾)ᵀ q⁽ᵗ⁻¹⁾ (equation 15).
// Unlike the paper, the sum for u includes t = 0, because the unaries also set the starting marginals.
import { Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import type { CrfEnergy } from '../energy.ts';
import { Field } from '../field.ts';
import type { CrfModel } from '../model.ts';
import { KernelDerivative, type KernelGradient, sumOverLabels } from './kernel-derivative.ts';

/** What the forward pass leaves for the backward one. */
export interface ForwardPass {
  model: CrfModel;
  energy: CrfEnergy;
  /** Whether each pixel's message to itself is kept, as in the concave form. */
  concave: boolean;
  /** The marginals at the start and after each iteration. */
  iterates: Field[];
}

export interface CrfGradient {
  unaries: Field;
  /** The derivative by each entry on its own. That by a symmetric pair is the sum of its two. */
  compatibility: Matrix;
  kernels: KernelGradient[];
}

/** Multiplies a gradient, in place, by the Jacobian q qᵀ - diag(q) of the marginals q = softmax(-e). */
function applySoftmaxJacobian(gradient: Field, marginals: Field): void {
  using scratch = new Arena();
  const expectation = sumOverLabels(scratch, gradient.setProduct(gradient, marginals));
  gradient.setMix(-1, gradient, 1, marginals.like(scratch).setProduct(marginals, expectation));
}

/**
 * The loss's gradient by the model's parameters. The model's normalisation must be symmetric.
 * `adjoint` is the gradient by the last marginals on entry, and is overwritten.
 */
export function backpropagate(arena: Arena, forward: ForwardPass, adjoint: Field, checkpoint: () => void): CrfGradient {
  using scratch = new Arena();
  const { model, energy, concave, iterates } = forward;
  const { labelCosts } = energy;
  const { count, labels } = adjoint;
  const derivatives = model.terms.map((term) => new KernelDerivative(scratch, term, concave));
  // An adjoint sums to zero over the labels, so all planes but the last are filtered, and this matrix restores it.
  const restoreLast = Matrix.eye(labels, labels - 1).setRow(labels - 1, new Array<number>(labels - 1).fill(-1));
  const reduced = adjoint.planes(0, labels - 1);
  const unaries = adjoint.like(arena);
  const compatibility = Matrix.zeros(labels, labels);

  for (let iteration = iterates.length - 1; iteration > 0; iteration--) {
    using step = new Arena();
    const previous = iterates[iteration - 1];
    applySoftmaxJacobian(adjoint, iterates[iteration]);
    unaries.add(adjoint);
    const messages = Field.zeros(step, count, labels - 1).addCombination(previous, labelCosts.mmul(restoreLast));
    const filtered = reduced.like(step);
    for (const derivative of derivatives) {
      checkpoint();
      filtered.add(derivative.addIteration(step, reduced, messages));
    }
    compatibility.add(restoreLast.mmul(filtered.innerProducts(previous)));
    adjoint.fill(0).addCombination(filtered, restoreLast.transpose().mmul(labelCosts));
  }
  applySoftmaxJacobian(adjoint, iterates[0]);
  return { unaries: unaries.add(adjoint), compatibility, kernels: derivatives.map((kernel) => kernel.gradient()) };
}
