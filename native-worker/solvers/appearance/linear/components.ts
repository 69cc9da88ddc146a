// Principal component analysis with missing data, for section 2 of Gross, Matthews and Baker, "Active appearance models
// with occlusion" (2006). They leave the algorithm open. This one alternates between the components and the gaps'
// expected values under them, and lets the number of components grow so that the gaps can't explain themselves.
import { EigenvalueDecomposition } from 'ml-matrix';
import { Arena, kernels } from '../../../parallel/index.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { along, cross, type Stack } from './stack.ts';
import { Factor } from './algebra.ts';

export interface Components {
  mean: Stack;
  /** Orthonormal, the most important first. */
  modes: Stack;
  /** Of the examples, along each mode. */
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
  vectors: Stack,
  ones: Float32Array,
  { variance, most }: Retention,
): { modes: Stack; energies: number[]; unexplained: number } {
  const gram = cross(vectors, vectors, ones);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  const ranked = realEigenvalues.toReversed();
  const total = gram.trace();
  let unexplained = total;
  const energies: number[] = [];
  for (const energy of ranked.slice(0, most)) {
    if (unexplained <= (1 - variance) * total || !(energy > NEGLIGIBLE * ranked[0])) break;
    energies.push(energy);
    unexplained -= energy;
  }
  const modes = vectors.like(arena, energies.length);
  energies.forEach((energy, rank) =>
    modes.slice(rank).add(vectors, eigenvectorMatrix.getColumn(vectors.count - 1 - rank), 1 / Math.sqrt(energy)),
  );
  return { modes, energies, unexplained: Math.max(unexplained, 0) };
}

/** The mean of what is known of each value; zero where nothing is. */
function knownMean(arena: Arena, examples: Stack): Stack {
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
function fillGaps(example: Stack, seen: Float32Array, modes: Stack, variances: number[], noise: number): void {
  using scratch = new Arena();
  const gram = cross(modes, modes, seen);
  variances.forEach((variance, k) => gram.set(k, k, gram.get(k, k) + noise / variance));
  const { data } = example.like(scratch).add(modes, new Factor(gram).solve(along(modes, example, seen)));
  for (let plane = 0; plane < data.length; plane += example.stride)
    for (let pixel = 0; pixel < example.stride; pixel++)
      if (seen[pixel] === 0) example.data[plane + pixel] = data[plane + pixel];
}

/** Moves the examples' mean out of them and into `mean`. */
function recentre(examples: Stack, mean: Stack): void {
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
  examples: Stack,
  ones: Float32Array,
  retention: Retention,
  monitor: Monitor = unmonitored,
): Components {
  using scratch = new Arena();
  const { count, stride, channels } = examples;
  const mean = knownMean(arena, examples);
  const gappy = Array.from({ length: count }, (_, index) => {
    const [example, seen] = [examples.slice(index), scratch.f32(stride)];
    kernels.listDifference(example.data, mean.data, stride, channels, example.data, seen);
    return { example, seen };
  }).filter(({ seen }) => seen.includes(0));

  for (let rank = 1, settled = 0; gappy.length > 0 && settled < ROUNDS_AT_FULL_RANK; rank = Math.ceil(1.4 * rank)) {
    using round = new Arena();
    const most = Math.min(rank, retention.most, count >> 1);
    const { modes, energies, unexplained } = principalAxes(round, examples, ones, { ...retention, most });
    if (modes.count < rank) settled++;
    // What the modes leave is not white noise: it has about as many directions as there are examples.
    const noise = unexplained / Math.min(count, examples.length);
    const progress = during(monitor, 1 - 1 / Math.sqrt(rank), 1 - 1 / Math.sqrt(Math.ceil(1.4 * rank)));
    gappy.forEach(({ example, seen }, done) => {
      progress(done / gappy.length);
      fillGaps(example, seen, modes, energies, noise);
    });
    recentre(examples, mean);
  }
  monitor(1);
  const { modes, energies } = principalAxes(arena, examples, ones, retention);
  return { mean, modes, variances: energies.map((energy) => energy / Math.max(count - 1, 1)) };
}

/** The papers' energy overlap: how much of one set of orthonormal modes lies in the span of another, from 0 to 1. */
export function energyOverlap(modes: Stack, others: Stack, ones: Float32Array): number {
  const products = cross(modes, others, ones).to2DArray();
  return products.reduce((sum, row) => sum + Math.hypot(...row), 0) / modes.count;
}
