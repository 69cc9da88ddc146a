import { compose, invert, type Matrix3, type Point } from '../../api/geometry.ts';
import type { Random } from '../random.ts';
import { type Correspondence, fitMotion } from './fit.ts';

export interface RansacResult {
  matrix: Matrix3;
  inliers: Correspondence[];
}

function similarityThrough([a, b]: Point[]): Matrix3 {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return [dx, -dy, a[0], dy, dx, a[1], 0, 0, 1];
}

/** Takes the projective basis to four points. For a minimal sample, this closed form gives what the DLT would. */
function homographyThrough([a, b, c, d]: Point[]): Matrix3 {
  const basis = [a[0], b[0], c[0], a[1], b[1], c[1], 1, 1, 1];
  const inverse = invert(basis);
  const weights = [0, 3, 6].map((row) => inverse[row] * d[0] + inverse[row + 1] * d[1] + inverse[row + 2]);
  return basis.map((value, i) => value * weights[i % 3]);
}

/** `through` takes fixed points to the given ones, so two of its results make the motion between two samples. */
const MINIMAL = {
  similarity: { size: 2, through: similarityThrough },
  homography: { size: 4, through: homographyThrough },
};

const MAX_TRIALS = 4000;
const FAILURE_PROBABILITY = 1e-3;
const MOST_REFITTED = 200;

function inliersOf(m: Matrix3, pairs: Correspondence[], tolerance: number): Correspondence[] {
  return pairs.filter(({ from, to }) => {
    const depth = m[6] * from[0] + m[7] * from[1] + m[8];
    const dx = (m[0] * from[0] + m[1] * from[1] + m[2]) / depth - to[0];
    const dy = (m[3] * from[0] + m[4] * from[1] + m[5]) / depth - to[1];
    return dx * dx + dy * dy < tolerance * tolerance;
  });
}

/**
 * Finds the motion with the most inliers, by RANSAC with local optimisation: each new best is refitted to its inliers.
 * A pair is an inlier if its transfer error is under `tolerance` pixels. With a share w of inliers and samples of n,
 * it stops after 50 + log(0.001) / log(1 - wⁿ) trials. List the likeliest pairs first: as in PROSAC, early samples are
 * drawn from them. The result is undefined if no motion fits more than its own sample.
 */
export function ransac(
  pairs: Correspondence[],
  model: keyof typeof MINIMAL,
  tolerance: number,
  random: Random,
): RansacResult | undefined {
  const { size, through } = MINIMAL[model];
  if (pairs.length <= size) return undefined;
  const optimiseLocally = (found: RansacResult): RansacResult => {
    const stride = Math.ceil(found.inliers.length / MOST_REFITTED);
    const matrix = fitMotion(
      found.inliers.filter((_, i) => i % stride === 0),
      model,
      found.matrix,
    );
    if (!matrix) return found;
    const inliers = inliersOf(matrix, pairs, tolerance);
    if (inliers.length < found.inliers.length) return found;
    return inliers.length > 1.02 * found.inliers.length ? optimiseLocally({ matrix, inliers }) : { matrix, inliers };
  };

  let best: RansacResult | undefined;
  for (let trial = 0, trials = MAX_TRIALS; trial < trials; trial++) {
    const pool = Math.min(pairs.length, 4 * size + (trial >> 2));
    const sample = Array.from({ length: size }, () => pairs[random.index(trial % 2 ? pairs.length : pool)]);
    const matrix = compose(through(sample.map(({ to }) => to)), invert(through(sample.map(({ from }) => from))));
    const inliers = inliersOf(matrix, pairs, tolerance);
    if (inliers.length <= (best?.inliers.length ?? size)) continue;
    best = optimiseLocally({ matrix, inliers });
    const allInliers = (best.inliers.length / pairs.length) ** size;
    trials = Math.min(MAX_TRIALS, 50 + Math.log(FAILURE_PROBABILITY) / Math.log1p(-allInliers));
  }
  return best;
}
