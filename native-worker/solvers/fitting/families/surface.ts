// Models that are a curve or a surface in the space of the points, each with a noise level of its own. Distances
// follow Student's t distribution where the paper has a Gaussian, because the errors of real features have long tails.
import { quantile } from '../../statistics.ts';
import { areaOf, type PointDomain } from '../domain.ts';
import type { ModelFamily } from '../family.ts';
import { allRows, type Members, type Points } from '../points.ts';

export interface Surface<Shape> {
  sampleSize: number;
  parameters: number;
  /** A point can leave the surface in this many directions. */
  codimension: 1 | 2;
  /** The weighted least-squares shape, in closed form; undefined if the members don't fix one. */
  solve(members: Members, weights?: Float64Array): Shape | undefined;
  /** A step on the geometric error, where `solve` minimises an algebraic one. */
  polish?(shape: Shape, members: Members, weights: Float64Array): Shape;
  squaredDistances(shape: Shape, members: Members): Float64Array;
  /** The length along which the shape spreads its points; 1 if it leaves them no choice. */
  length(shape: Shape): number;
  /** The squared sine of the angle between the shape and the edge at a point. */
  misalignment?(shape: Shape, row: number, normals: Float64Array): number;
}

export interface Noisy<Shape> {
  shape: Shape;
  /** The scale of the t distribution, along each direction. */
  noise: number;
}

/** The degrees of freedom of the t distribution. */
const DEGREES_OF_FREEDOM = 4;
/** The density at the centre, for a scale of 1, by `codimension`. */
export const PEAK = { 1: 3 / 8, 2: 1 / (2 * Math.PI) };
/** The direction of an edge is known to this many radians. */
const ANGLE_NOISE = 0.1;
const ANGLE_GAIN = Math.log((Math.PI * PEAK[1]) / ANGLE_NOISE);

/** Most points lie more than this many times the noise away, and are spared the logarithms. */
const FARTHEST = 40;
/** Each parameter is stated to within this many times the noise. */
const COARSENESS = 10;

/** What a squared distance, in units of the scale, costs beyond the centre. */
export const studentCost = (squared: number, codimension: number): number =>
  ((DEGREES_OF_FREEDOM + codimension) / 2) * Math.log(1 + squared / DEGREES_OF_FREEDOM);

/** Its weight in the step of iteratively reweighted least squares (IRLS) that lowers `studentCost`. */
export const studentWeight = (squared: number, codimension: number): number =>
  (DEGREES_OF_FREEDOM + codimension) / (DEGREES_OF_FREEDOM + squared) || 0;

export function surfaceFamily<Shape>(
  surface: Surface<Shape>,
  points: Points,
  domain: PointDomain,
): ModelFamily<Noisy<Shape>> {
  const { sampleSize, parameters, codimension } = surface;
  const { normals } = points;
  const all = allRows(points);
  const area = areaOf(domain);
  const clampNoise = (noise: number): number => Math.min(Math.max(noise, domain.leastNoise), domain.mostNoise);

  function weightsOf({ shape, noise }: Noisy<Shape>, members: Members): Float64Array {
    const weights = surface.squaredDistances(shape, members);
    for (let i = 0; i < weights.length; i++) weights[i] = studentWeight(weights[i] / noise ** 2, codimension);
    return weights;
  }

  /** Fitting uses up as many residuals as there are parameters, so a few points can't pass for a precise model. */
  function withNoise(shape: Shape | undefined, members: Members, noise: number): Noisy<Shape> | undefined {
    const redundancy = codimension * members.length - parameters;
    if (!shape || redundancy <= 0) return undefined;
    const squares = surface.squaredDistances(shape, members);
    for (let step = 0; step < 3; step++) {
      let sum = 0;
      for (let i = 0; i < squares.length; i++)
        sum += (DEGREES_OF_FREEDOM + codimension) / (DEGREES_OF_FREEDOM / squares[i] + 1 / noise ** 2);
      noise = clampNoise(Math.sqrt(sum / redundancy));
    }
    return Number.isFinite(noise) ? { shape, noise } : undefined;
  }

  const fit: ModelFamily<Noisy<Shape>>['fit'] = (members, previous) =>
    withNoise(surface.solve(members, weightsOf(previous, members)), members, previous.noise);

  return {
    sampleSize,
    fit,
    propose(sample, nearby) {
      const shape = surface.solve(sample);
      if (!shape) return undefined;

      const noise = clampNoise(Math.sqrt(quantile(Array.from(surface.squaredDistances(shape, nearby)), 0.25)));
      return Number.isFinite(noise) ? { shape, noise } : undefined;
    },
    refine(members, model) {
      if (!surface.polish) return fit(members, model);
      return withNoise(surface.polish(model.shape, members, weightsOf(model, members)), members, model.noise);
    },
    costs({ shape, noise }) {
      const costs = surface.squaredDistances(shape, all);
      const atCentre = Math.log((surface.length(shape) * noise ** codimension) / (area * PEAK[codimension]));
      const precision = 1 / noise ** 2;
      for (let row = 0; row < costs.length; row++) {
        const squared = costs[row] * precision;
        costs[row] = squared < FARTHEST ** 2 ? atCentre + studentCost(squared, codimension) : Infinity;
      }
      if (!normals || !surface.misalignment) return costs;
      for (let row = 0; row < costs.length; row++) {
        if (costs[row] === Infinity) continue;
        costs[row] += studentCost(surface.misalignment(shape, row, normals) / ANGLE_NOISE ** 2, 1) - ANGLE_GAIN;
      }
      return costs;
    },
    complexity: ({ noise }) => parameters * Math.max(1, Math.log(Math.sqrt(area) / (COARSENESS * noise))),
  };
}
