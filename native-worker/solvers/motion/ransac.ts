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

function homographyThrough([a, b, c, d]: Point[]): Matrix3 {
  const frame = [a[0], b[0], c[0], a[1], b[1], c[1], 1, 1, 1];
  const inverse = invert(frame);
  const weights = [0, 3, 6].map((row) => inverse[row] * d[0] + inverse[row + 1] * d[1] + inverse[row + 2]);
  return frame.map((value, i) => value * weights[i % 3]);
}

/** `through` takes fixed points to the given ones, so two of its results make the motion between two samples. */
const MINIMAL = {
  similarity: { size: 2, through: similarityThrough },
  homography: { size: 4, through: homographyThrough },
};

const MAX_TRIALS = 4000;
const MISS_CHANCE = 1e-3;
const POLISH_PAIRS = 200;

function inliersOf(m: Matrix3, pairs: Correspondence[], tolerance: number): Correspondence[] {
  return pairs.filter(({ from, to }) => {
    const depth = m[6] * from[0] + m[7] * from[1] + m[8];
    const dx = (m[0] * from[0] + m[1] * from[1] + m[2]) / depth - to[0];
    const dy = (m[3] * from[0] + m[4] * from[1] + m[5]) / depth - to[1];
    return dx * dx + dy * dy < tolerance * tolerance;
  });
}

/**
 * The motion that most pairs follow to within `tolerance` pixels, by RANSAC with each new best refitted to its inliers.
 * List the likeliest pairs first: early samples are drawn from them.
 */
export function ransac(
  pairs: Correspondence[],
  model: keyof typeof MINIMAL,
  tolerance: number,
  random: Random,
): RansacResult | undefined {
  const { size, through } = MINIMAL[model];
  if (pairs.length <= size) return undefined;
  const polish = (found: RansacResult): RansacResult => {
    const stride = Math.ceil(found.inliers.length / POLISH_PAIRS);
    const matrix = fitMotion(
      found.inliers.filter((_, i) => i % stride === 0),
      model,
      found.matrix,
    );
    if (!matrix) return found;
    const inliers = inliersOf(matrix, pairs, tolerance);
    if (inliers.length < found.inliers.length) return found;
    return inliers.length > 1.02 * found.inliers.length ? polish({ matrix, inliers }) : { matrix, inliers };
  };

  let best: RansacResult | undefined;
  for (let trial = 0, trials = MAX_TRIALS; trial < trials; trial++) {
    const pool = Math.min(pairs.length, 4 * size + (trial >> 2));
    const sample = Array.from({ length: size }, () => pairs[random.index(trial % 2 ? pairs.length : pool)]);
    const matrix = compose(through(sample.map(({ to }) => to)), invert(through(sample.map(({ from }) => from))));
    const inliers = inliersOf(matrix, pairs, tolerance);
    if (inliers.length <= (best?.inliers.length ?? size)) continue;
    best = polish({ matrix, inliers });
    const cleanChance = (best.inliers.length / pairs.length) ** size;
    trials = Math.min(MAX_TRIALS, 50 + Math.log(MISS_CHANCE) / Math.log1p(-cleanChance));
  }
  return best;
}
