import { compose, type Matrix3 } from '../../api/geometry.ts';
import { Arena, kernels } from '../../parallel/index.ts';
import type { Random } from '../random.ts';
import { type Correspondence, fitMotion } from './fit.ts';

export interface RansacResult {
  matrix: Matrix3;
  inliers: Correspondence[];
}

const SAMPLE_SIZES = { similarity: 2, homography: 4 };

const MAX_TRIALS = 4000;
const FAILURE_PROBABILITY = 1e-3;
const MOST_REFITTED = 200;

/**
 * Finds the motion with the most inliers, by RANSAC with local optimisation: each new best is refitted to its inliers.
 * A pair is an inlier if its transfer error is under `tolerance` pixels. With a share w of inliers and samples of n,
 * it stops after 50 + log(0.001) / log(1 - wⁿ) trials. List the likeliest pairs first: as in PROSAC, early samples are
 * drawn from them. The result is undefined if no motion fits more than its own sample.
 */
export function ransac(
  pairs: Correspondence[],
  model: keyof typeof SAMPLE_SIZES,
  tolerance: number,
  random: Random,
): RansacResult | undefined {
  const size = SAMPLE_SIZES[model];
  if (pairs.length <= size) return undefined;
  using arena = new Arena();
  const [sample, matrices, isInlier] = [arena.i32(size), arena.f64(3 * 9), arena.u8(pairs.length)];
  const coordinates = arena.f64(4 * pairs.length);
  pairs.forEach(({ from, to }, index) => coordinates.set([...from, ...to], 4 * index));
  const state = arena.struct('RansacTrial', {
    pairs: coordinates,
    count: pairs.length,
    tolerance,
    sample,
    sampleSize: size,
    matrices,
  });
  const marked = (): Correspondence[] => pairs.filter((_, index) => isInlier[index]);

  const optimiseLocally = (found: RansacResult): RansacResult => {
    const stride = Math.ceil(found.inliers.length / MOST_REFITTED);
    const matrix = fitMotion(
      found.inliers.filter((_, i) => i % stride === 0),
      model,
      found.matrix,
    );
    if (!matrix) return found;
    matrices.set(matrix);
    if (kernels.markInliers(state, isInlier) < found.inliers.length) return found;
    const inliers = marked();
    return inliers.length > 1.02 * found.inliers.length ? optimiseLocally({ matrix, inliers }) : { matrix, inliers };
  };

  let best: RansacResult | undefined;
  for (let trial = 0, trials = MAX_TRIALS; trial < trials; trial++) {
    const pool = Math.min(pairs.length, 4 * size + (trial >> 2));
    for (let member = 0; member < size; member++) sample[member] = random.index(trial % 2 ? pairs.length : pool);
    if (kernels.tryMinimalSample(state, isInlier) <= (best?.inliers.length ?? size)) continue;
    best = optimiseLocally({ matrix: compose([...matrices.subarray(0, 9)]), inliers: marked() });
    const allInliers = (best.inliers.length / pairs.length) ** size;
    trials = Math.min(MAX_TRIALS, 50 + Math.log(FAILURE_PROBABILITY) / Math.log1p(-allInliers));
  }
  return best;
}
