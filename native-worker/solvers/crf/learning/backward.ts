// A loss's gradient through mean field: Krähenbühl and Koltun, ICML 2013, Algorithm 1 with equation 15.
// Beyond the paper, it follows the widths through the symmetric normalisation, and the unaries through the start.
import { Matrix } from 'ml-matrix';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { CrfEnergy } from '../energy.ts';
import { Field } from '../field.ts';
import { KernelMatrix } from '../kernel-matrix.ts';
import type { CrfModel, GaussianTerm } from '../model.ts';

export interface Inference {
  model: CrfModel;
  energy: CrfEnergy;
  /** Whether each pixel hears itself, as in the concave form. */
  concave: boolean;
  /** The marginals at the start and after each iteration. */
  iterates: Field[];
}

export interface TermGradient {
  kind: GaussianTerm['kind'];
  /** By the logarithm of the weight. */
  weight: number;
  /** By the logarithm of each feature's standard deviation. */
  widths: number[];
}

export interface CrfGradient {
  unaries: Field;
  /** By each entry on its own; a symmetric pair's gradient is the sum of its two. */
  compatibility: Matrix;
  terms: TermGradient[];
}

const sumOfPlanes = (arena: Arena, field: Field): Field =>
  Field.zeros(arena, field.count).addCombination(field, Matrix.ones(field.labels, 1));

/** Gathers the derivative of Σₜ bₜᵀ K mₜ by one term's weight and widths. */
class TermDerivative {
  private readonly kernel: KernelMatrix;
  private readonly features: Field;
  /** Each pixel's part in the sum, as sender and as receiver. */
  private readonly involvement: Field;
  private readonly crossTerms: number[];

  constructor(
    arena: Arena,
    private readonly term: GaussianTerm,
    private readonly concave: boolean,
  ) {
    this.kernel = new KernelMatrix(arena, term.sums.count, [term]);
    this.features = term.features(arena);
    this.involvement = term.sums.like(arena);
    this.crossTerms = new Array<number>(this.features.labels).fill(0);
  }

  product(arena: Arena, field: Field): Field {
    const product = field.like(arena);
    if (!this.concave) product.setScaled(-1, product.setProduct(field, this.kernel.diagonal));
    this.kernel.add(field, product);
    return product;
  }

  /** `heard` is the product of `received`. */
  add(received: Field, heard: Field, sent: Field): void {
    using scratch = new Arena();
    const [first, second] = [received.like(scratch), received.like(scratch)];
    first.setProduct(received, this.product(scratch, sent)).add(second.setProduct(sent, heard));
    this.involvement.add(sumOfPlanes(scratch, first));
    for (let feature = 0; feature < this.features.labels; feature++) {
      using own = new Arena();
      const values = this.features.planes(feature);
      this.crossTerms[feature] += first
        .setProduct(received, values)
        .dot(this.product(own, second.setProduct(sent, values)));
    }
  }

  /** Widening multiplies Kᵢⱼ by (fᵢ - fⱼ)², which expands into plain filterings, and raises the row sums too. */
  finish(): TermGradient {
    using scratch = new Arena();
    const { features, involvement, term } = this;
    const ones = involvement.like(scratch).fill(1);
    const bare = (field: Field): Field => {
      const product = field.like(scratch);
      term.filter.add(field, product, { before: ones, after: ones });
      return product;
    };
    const bySums = involvement.like(scratch);
    parallel.crfReciprocal(bySums.count, bySums.range[1], term.sums.data, false, -0.5, bySums.data);
    bySums.setProduct(bySums, involvement);
    const ofSquares = bare(bySums).add(involvement, 0.5).cross(features.like(scratch).setProduct(features, features));
    const ofSums = features.like(scratch).setProduct(features, bySums).cross(bare(features));
    const widths = this.crossTerms.map((cross, at) => ofSquares.get(0, at) - 2 * cross - 2 * ofSums.get(at, at));
    return { kind: term.kind, weight: involvement.dot(ones) / 2, widths };
  }
}

/** Turns a gradient by marginals q = softmax(-e) into one by e, in place. */
function throughSoftmax(gradient: Field, marginals: Field): void {
  using scratch = new Arena();
  const mean = sumOfPlanes(scratch, gradient.setProduct(gradient, marginals));
  gradient.setMix(-1, gradient, 1, marginals.like(scratch).setProduct(marginals, mean));
}

/** `lossGradient` is by the last marginals, and is overwritten. The model's normalisation must be symmetric. */
export function backpropagate(
  arena: Arena,
  inference: Inference,
  lossGradient: Field,
  checkpoint: () => void,
): CrfGradient {
  using scratch = new Arena();
  const { model, energy, iterates } = inference;
  const { count, labels } = lossGradient;
  const { labelCosts } = energy;
  const derivatives = model.terms.map((term) => new TermDerivative(scratch, term, inference.concave));
  // Gradients through a softmax sum to zero over the labels, so the last label needs no filtering.
  const dropLast = Matrix.eye(labels, labels - 1).setRow(labels - 1, new Array<number>(labels - 1).fill(-1));
  const unaries = lossGradient.like(arena);
  const compatibility = Matrix.zeros(labels, labels);

  const flowing = lossGradient;
  for (let iteration = iterates.length - 1; ; iteration--) {
    using step = new Arena();
    throughSoftmax(flowing, iterates[iteration]);
    unaries.add(flowing);
    if (iteration === 0) return { unaries, compatibility, terms: derivatives.map((own) => own.finish()) };
    const earlier = iterates[iteration - 1];
    const received = flowing.planes(0, labels - 1);
    const sent = Field.zeros(step, count, labels - 1).addCombination(earlier, labelCosts.mmul(dropLast));
    const heard = received.like(step);
    for (const derivative of derivatives) {
      checkpoint();
      const own = derivative.product(step, received);
      derivative.add(received, own, sent);
      heard.add(own);
    }
    compatibility.add(dropLast.mmul(heard.cross(earlier)));
    flowing.fill(0).addCombination(heard, dropLast.transpose().mmul(labelCosts));
  }
}
