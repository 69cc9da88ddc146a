// Principal component analysis with missing data, for section 2 of Gross, Matthews and Baker, "Active appearance models
// with occlusion" (2006). They leave the algorithm open. This one alternates between the components and the gaps'
// expected values under them, and lets the number of components grow so that the gaps can't explain themselves.
import { EigenvalueDecomposition } from 'ml-matrix';
import { Arena, kernels } from '../../../parallel/index.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { projections, innerProducts, type ImageStack } from './stack.ts';
import { Cholesky } from './algebra.ts';

export interface Components {
  mean: ImageStack;
  /** They are orthonormal, and the most important comes first. */
  modes: ImageStack;
  /** The examples' variance along each mode. */
  variances: number[];
}

export interface Retention {
  /** The share of the variance to explain. */
  variance: number;
  most: number;
}

/** A share of the largest variance under which single precision leaves only rounding error. */
const NEGLIGIBLE = 1e-5;
const ROUNDS_AT_FULL_RANK = 4;

/** The leading axes of some vectors about the origin, from their Gram matrix, and the sum of squares along each. */
export function principalAxes(
  arena: Arena,
  vectors: ImageStack,
  ones: Float32Array,
  { variance, most }: Retention,
): { modes: ImageStack; eigenvalues: number[]; unexplained: number } {
  const gram = innerProducts(vectors, vectors, ones);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  const ranked = realEigenvalues.toReversed();
  const total = gram.trace();
  let unexplained = total;
  const eigenvalues: number[] = [];
  for (const eigenvalue of ranked.slice(0, most)) {
    if (unexplained <= (1 - variance) * total || !(eigenvalue > NEGLIGIBLE * ranked[0])) break;
    eigenvalues.push(eigenvalue);
    unexplained -= eigenvalue;
  }
  const modes = vectors.like(arena, eigenvalues.length);
  eigenvalues.forEach((eigenvalue, rank) =>
    modes.slice(rank).add(vectors, eigenvectorMatrix.getColumn(vectors.count - 1 - rank), 1 / Math.sqrt(eigenvalue)),
  );
  return { modes, eigenvalues, unexplained: Math.max(unexplained, 0) };
}

/** The mean of what is known of each value; zero where nothing is. */
function knownMean(arena: Arena, examples: ImageStack): ImageStack {
  const { data, length } = examples;
  const [sums, counts] = [new Float64Array(length), new Int32Array(length)];
  for (let start = 0; start < data.length; start += length) {
    for (let i = 0; i < length; i++) {
      if (Number.isNaN(data[start + i])) continue;
      sums[i] += data[start + i];
      counts[i]++;
    }
  }
  const mean = examples.like(arena);
  mean.data.set(sums.map((sum, i) => sum / Math.max(counts[i], 1)));
  return mean;
}

/** Sets the gaps of a centred example to what its other pixels suggest, by probabilistic PCA. */
function fillGaps(
  example: ImageStack,
  visible: Float32Array,
  modes: ImageStack,
  variances: number[],
  noise: number,
): void {
  using scratch = new Arena();
  const gram = innerProducts(modes, modes, visible);
  variances.forEach((variance, k) => gram.set(k, k, gram.get(k, k) + noise / variance));
  const { data } = example.like(scratch).add(modes, new Cholesky(gram).solve(projections(modes, example, visible)));
  for (let plane = 0; plane < data.length; plane += example.stride)
    for (let pixel = 0; pixel < example.stride; pixel++)
      if (visible[pixel] === 0) example.data[plane + pixel] = data[plane + pixel];
}

/** Moves the examples' mean out of them and into `mean`. */
function recentre(examples: ImageStack, mean: ImageStack): void {
  using scratch = new Arena();
  const drift = mean.like(scratch).add(examples, new Array<number>(examples.count).fill(1 / examples.count));
  mean.add(drift, [1]);
  for (let index = 0; index < examples.count; index++) examples.slice(index).add(drift, [-1]);
}

/**
 * A pixel is missing from an example where it is NaN. `examples` is left centred, with its gaps filled.
 * `ones` has a 1 for each pixel that counts; the others must be zero in every example.
 */
export function principalComponents(
  arena: Arena,
  examples: ImageStack,
  ones: Float32Array,
  retention: Retention,
  monitor: Monitor = unmonitored,
): Components {
  using scratch = new Arena();
  const { count, stride, channels } = examples;
  const mean = knownMean(arena, examples);
  const incomplete = Array.from({ length: count }, (_, index) => {
    const [example, visible] = [examples.slice(index), scratch.f32(stride)];
    kernels.listDifference(example.data, mean.data, stride, channels, example.data, visible);
    return { example, visible };
  }).filter(({ visible }) => visible.includes(0));

  for (
    let rank = 1, settled = 0;
    incomplete.length > 0 && settled < ROUNDS_AT_FULL_RANK;
    rank = Math.ceil(1.4 * rank)
  ) {
    using round = new Arena();
    const most = Math.min(rank, retention.most, count >> 1);
    const { modes, eigenvalues, unexplained } = principalAxes(round, examples, ones, { ...retention, most });
    if (modes.count < rank) settled++;
    // What the modes leave is not white noise: it has about as many directions as there are examples.
    const noise = unexplained / Math.min(count, examples.length);
    const progress = during(monitor, 1 - 1 / Math.sqrt(rank), 1 - 1 / Math.sqrt(Math.ceil(1.4 * rank)));
    incomplete.forEach(({ example, visible }, done) => {
      progress(done / incomplete.length);
      fillGaps(example, visible, modes, eigenvalues, noise);
    });
    recentre(examples, mean);
  }
  monitor(1);
  const { modes, eigenvalues } = principalAxes(arena, examples, ones, retention);
  return { mean, modes, variances: eigenvalues.map((eigenvalue) => eigenvalue / Math.max(count - 1, 1)) };
}
