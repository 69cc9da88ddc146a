// The derivative of S = Σₜ b⁽ᵗ⁾ᵀ K m⁽ᵗ⁾, for adjoints b and messages m, by the weight and widths of one Gaussian kernel.
//
// Raising the logarithm of a feature's width multiplies the bare kernel's entry Gᵢⱼ by (fᵢ - fⱼ)², which expands into
// plain filterings. Unlike the paper, this also follows the row sums d = G 1 that K is normalised by.
import { Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../field.ts';
import { KernelMatrix } from '../kernel-matrix.ts';
import type { GaussianTerm } from '../model.ts';

export interface KernelGradient {
  kind: GaussianTerm['kind'];
  /** The derivative by the logarithm of the weight. */
  weight: number;
  /** The derivative by the logarithm of each feature's standard deviation. */
  widths: number[];
}

export const sumOverLabels = (arena: Arena, field: Field): Field =>
  Field.zeros(arena, field.count).addCombination(field, Matrix.ones(field.labels, 1));

export class KernelDerivative {
  private readonly kernel: KernelMatrix;
  private readonly features: Field;
  /** For each pixel, the terms of S in its row and in its column: Σₜ b ∘ K m + m ∘ K b. */
  private readonly pixelSums: Field;
  /** For each feature f, Σₜ (f ∘ b)ᵀ K (f ∘ m). */
  private readonly crossTerms: number[];

  constructor(
    arena: Arena,
    private readonly term: GaussianTerm,
    private readonly keepsSelfMessage: boolean,
  ) {
    this.kernel = new KernelMatrix(arena, term.sums.count, [term]);
    this.features = term.features(arena);
    this.pixelSums = term.sums.like(arena);
    this.crossTerms = new Array<number>(this.features.labels).fill(0);
  }

  /** Adds one iteration's term to S, and returns K b, which the backward pass needs too. */
  addIteration(arena: Arena, adjoint: Field, messages: Field): Field {
    using scratch = new Arena();
    const filteredAdjoint = this.filter(arena, adjoint);
    const [left, right] = [adjoint.like(scratch), adjoint.like(scratch)];
    left.setProduct(adjoint, this.filter(scratch, messages)).add(right.setProduct(messages, filteredAdjoint));
    this.pixelSums.add(sumOverLabels(scratch, left));
    for (let index = 0; index < this.features.labels; index++) {
      using step = new Arena();
      const feature = this.features.planes(index);
      const filtered = this.filter(step, right.setProduct(messages, feature));
      this.crossTerms[index] += left.setProduct(adjoint, feature).dot(filtered);
    }
    return filteredAdjoint;
  }

  gradient(): KernelGradient {
    using scratch = new Arena();
    const { features, pixelSums, term } = this;
    const ones = pixelSums.like(scratch).fill(1);
    const filterBare = (field: Field): Field => {
      const product = field.like(scratch);
      term.filter.add(field, product, { before: ones, after: ones });
      return product;
    };
    // This is ∂S/∂d, since K has a factor of 1/√d on either side.
    const byRowSums = pixelSums.like(scratch).setReciprocal(-0.5, term.sums);
    byRowSums.setProduct(byRowSums, pixelSums);
    const squares = features.like(scratch).setProduct(features, features);
    const squareTerms = filterBare(byRowSums).add(pixelSums, 0.5).innerProducts(squares);
    const rowSumTerms = features.like(scratch).setProduct(features, byRowSums).innerProducts(filterBare(features));
    const widths = this.crossTerms.map((cross, at) => squareTerms.get(0, at) - 2 * cross - 2 * rowSumTerms.get(at, at));
    return { kind: term.kind, weight: pixelSums.dot(ones) / 2, widths };
  }

  private filter(arena: Arena, field: Field): Field {
    const product = field.like(arena);
    if (!this.keepsSelfMessage) product.setScaled(-1, product.setProduct(field, this.kernel.diagonal));
    this.kernel.add(field, product);
    return product;
  }
}
