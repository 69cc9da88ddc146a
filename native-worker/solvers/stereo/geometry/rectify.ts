// Rectification by turning both cameras about their centres until their x axes lie along the baseline. The turns and
// the focal length are fitted to the matches. Unlike homographies from the fundamental matrix alone, turns add no
// skew, and leave the disparity of infinity near zero: so its sign tells which camera is on the left.
import { centreOf, type Matrix3, multiply, type Point, type Size, times } from '../../../api/geometry.ts';
import { levenbergMarquardtStep } from '../../fitting/least-squares.ts';
import type { Correspondence } from '../../motion/fit.ts';
import type { StereoMatches } from './matches.ts';

export interface Intrinsics extends Size {
  /** A guess, in pixels. */
  focal: number;
}

export interface Rectification {
  /** From each photograph's pixels to rays in the common frame, whose z is 1 on the photograph's own image plane. */
  matrices: Matrix3[];
  /** This is the first photograph's focal length, in pixels. */
  focal: number;
}

const MOST_FITTED = 250;
/** Lenses bend neighbouring matches alike, so all of them together are worth only this many against the guesses. */
const INDEPENDENT_MATCHES = 60;
const STEPS = 20;
/** Keypoints are placed to this many searched pixels. */
const NOISE = 0.3;
/** These are the deviations of the priors: radians of convergence, log focal length, log zoom, and centre in focal lengths. */
const PRIOR_SIGMAS = { convergence: 0.1, focal: 0.25, zoom: 0.05, centre: 0.01 };

function rotation(axis: 0 | 1 | 2, angle: number): Matrix3 {
  const matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
  matrix[4 * first] = matrix[4 * second] = Math.cos(angle);
  matrix[3 * second + first] = Math.sin(angle);
  matrix[3 * first + second] = -Math.sin(angle);
  return matrix;
}

function toRays(size: Size, focal: number, [shiftX, shiftY]: Point = [0, 0]): Matrix3 {
  const [x, y] = centreOf(size);
  return [1 / focal, 0, shiftX - x / focal, 0, 1 / focal, shiftY - y / focal, 0, 0, 1];
}

function rectificationOf([first, second]: Intrinsics[], parameters: number[]): Rectification {
  const [yaw, roll, pitch, convergence, twist, logFocal, logZoom, shiftX, shiftY] = parameters;
  const focal = first.focal * Math.exp(logFocal);
  const secondRays = toRays(second, second.focal * Math.exp(logFocal + logZoom), [shiftX, shiftY]);
  const matrices = [
    [rotation(1, yaw), rotation(2, roll), toRays(first, focal)],
    [rotation(0, pitch), rotation(1, yaw + convergence), rotation(2, roll + twist), secondRays],
  ];
  return { matrices: matrices.map((steps) => steps.reduce(multiply)), focal };
}

/** Sampson's distance: how many pixels a match must move for its rays to lie in one plane with the baseline. */
function sampsonDistance({ matrices: [first, second] }: Rectification, { from, to }: Correspondence): number {
  const [, y1, z1] = times(first, [from[0], from[1], 1]);
  const [, y2, z2] = times(second, [to[0], to[1], 1]);
  const slope = (m: Matrix3, y: number, z: number): number => (m[3] * z - m[6] * y) ** 2 + (m[4] * z - m[7] * y) ** 2;
  return (y1 * z2 - y2 * z1) / Math.sqrt(slope(first, y2, z2) + slope(second, y1, z1));
}

type ResidualFunction = (parameters: number[]) => Float64Array;

function descend(start: number[], residualsAt: ResidualFunction): { parameters: number[]; cost: number } {
  let [parameters, cost] = [start, Infinity];
  for (let step = 0; step < STEPS; step++) {
    const before = cost;
    parameters = levenbergMarquardtStep(parameters, residualsAt);
    cost = residualsAt(parameters).reduce((sum, error) => sum + error * error, 0);
    if (before - cost < 1e-3 * cost) break;
  }
  return { parameters, cost };
}

/** The matches must be free of gross errors. */
export function fitRectification(intrinsics: Intrinsics[], { pairs, pixel, roll }: StereoMatches): Rectification {
  const stride = Math.ceil(pairs.length / MOST_FITTED);
  const fitted = pairs.filter((_, place) => place % stride === 0);
  const matchWeight = Math.sqrt(Math.min(1, INDEPENDENT_MATCHES / fitted.length));
  const residuals =
    (robustify: (error: number) => number): ResidualFunction =>
    (parameters) => {
      const rectification = rectificationOf(intrinsics, parameters);
      const [, , , convergence, , logFocal, logZoom, shiftX, shiftY] = parameters;
      const priors = [
        convergence / PRIOR_SIGMAS.convergence,
        logFocal / PRIOR_SIGMAS.focal,
        logZoom / PRIOR_SIGMAS.zoom,
      ];
      const errors = fitted.map(
        (pair) => matchWeight * robustify(sampsonDistance(rectification, pair) / (NOISE * pixel)),
      );
      return Float64Array.from([...errors, ...priors, shiftX / PRIOR_SIGMAS.centre, shiftY / PRIOR_SIGMAS.centre]);
    };
  // The baseline may run in any direction across the picture. A robust loss is too flat to descend from afar.
  const starts = [0, 1, 2, -1].map((eighth) => [0, (eighth * Math.PI) / 4, 0, 0, -roll, 0, 0, 0, 0]);
  const plain = residuals((error) => error);
  const [best] = starts.map((start) => descend(start, plain)).sort((a, b) => a.cost - b.cost);
  return rectificationOf(intrinsics, descend(best.parameters, residuals(Math.asinh)).parameters);
}
