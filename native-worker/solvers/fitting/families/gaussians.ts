import type { PointDomain } from '../domain.ts';
import type { ModelFamily } from '../family.ts';
import { type Members, type Points, type PointMoments, momentsOf } from '../points.ts';

const PARAMETERS = 5;
/** A component is at least this share of the domain wide along each axis, whose units may differ. */
const LEAST_DEVIATION = 1e-3;

const determinant = ([xx, xy, yy]: PointMoments['covariance']): number => xx * yy - xy * xy;

/** The components of a mixture, each with a full covariance. */
export function gaussians(points: Points, { width, height, leastNoise }: PointDomain): ModelFamily<PointMoments> {
  const { count, values } = points;
  const [floorX, floorY] = [width, height].map((side) =>
    Math.max(LEAST_DEVIATION * side, Math.min(leastNoise, side / 20)),
  );
  /** How many times smaller than the domain, as a logarithm. */
  const compactness = ({ covariance }: PointMoments): number =>
    Math.log((width * height) / (2 * Math.PI * Math.sqrt(determinant(covariance))));

  function fit(members: Members): PointMoments | undefined {
    if (members.length < 3) return undefined;
    const { mean, covariance } = momentsOf(points, members);
    return { mean, covariance: [covariance[0] + floorX ** 2, covariance[1], covariance[2] + floorY ** 2] };
  }

  return {
    sampleSize: 3,
    propose: (_, nearby) => fit(nearby),
    fit,
    refine: fit,
    costs(model) {
      const { mean, covariance } = model;
      const [xx, xy, yy] = covariance.map((entry) => entry / determinant(covariance));
      const costs = new Float64Array(count).fill(-compactness(model));
      for (let row = 0; row < count; row++) {
        const x = values[2 * row] - mean[0];
        const y = values[2 * row + 1] - mean[1];
        costs[row] += (yy * x * x - 2 * xy * x * y + xx * y * y) / 2;
      }
      return costs;
    },
    // The Bayesian information criterion, and the cost of saying where a small component lies.
    complexity: (model) => (PARAMETERS / 2) * Math.log(count) + Math.max(0, compactness(model)),
  };
}
