import type { MotionModelName } from '../../tools/align/api/align.ts';
import { type Matrix3, type Point, type Size, toFrame, toReference, type Transform } from '../../api/geometry.ts';
import type { Monitor } from '../monitor.ts';
import { type Correspondence, gaussNewtonStep, parameterise } from '../motion/fit.ts';
import { GENERATORS, middleOf, restrict, wholeOf } from '../motion/models.ts';
import { quantile } from '../statistics.ts';
import type { LevelRange } from './direct/coarse-to-fine.ts';
import type { PicturePair } from './pair.ts';
import { shiftLength, isCorrelated, measureResiduals } from './residual-field.ts';

/** The affine motion that matches a transform round a point. */
export function tangentOf(transform: Transform, [x, y]: Point, reference: Size, frame: Size): Matrix3 {
  const at = (dx: number, dy: number): Point => toFrame(transform, [x + dx, y + dy], reference, frame);
  const [here, left, right, up, down] = [at(0, 0), at(-0.5, 0), at(0.5, 0), at(0, -0.5), at(0, 0.5)];
  const row = (axis: number): number[] => {
    const [across, along] = [right[axis] - left[axis], down[axis] - up[axis]];
    return [across, along, here[axis] - across * x - along * y];
  };
  return [...row(0), ...row(1), 0, 0, 1];
}

/**
 * Under small motion the two coefficients nearly cancel and only their sum is fixed. This prior, in units of the
 * pairs' total information, makes a coefficient of 0.1 cost what a miss of 0.01 pixels does.
 */
const PRIOR_PRECISION = 0.01;

/** One Gauss-Newton step for a transform with radial distortion. The pairs lead from the frame to the reference. */
export function radialStep(
  transform: Transform,
  pairs: Correspondence[],
  model: MotionModelName,
  reference: Size,
  frame: Size,
): Transform {
  const radial = transform.radial ?? { reference: 0, frame: 0 };
  const matrixAt = parameterise(
    transform.matrix,
    model,
    pairs.map(({ from, to }) => ({ from: to, to: from })),
  );
  const moved = ([first, second, ...parameters]: number[]): Transform => ({
    matrix: matrixAt(parameters),
    radial: { reference: radial.reference + first, frame: radial.frame + second },
  });
  const precision =
    PRIOR_PRECISION * pairs.reduce((sum, { information = [1, 0, 1] }) => sum + information[0] + information[2], 0);
  const parameters = gaussNewtonStep(
    pairs,
    GENERATORS[model].length + 2,
    (probe) => {
      const trial = moved(probe);
      return (point) => toReference(trial, point, reference, frame);
    },
    [precision, precision],
  );
  if (!parameters) return transform;
  const next = moved(parameters);
  return { ...next, matrix: restrict(next.matrix, model, middleOf(wholeOf(reference))) };
}

const ROUNDS = 4;
const FEWEST_CELLS = 20;

/** Adds radial distortion to a motion, by fitting both to the shifts that the cells still show, coarse to fine. */
export function fitRadial(
  pair: PicturePair,
  matrix: Matrix3,
  model: MotionModelName,
  levels: LevelRange,
  monitor: Monitor,
): Transform {
  const { reference, frame } = pair;
  let transform: Transform = { matrix };
  for (let level = levels.coarsest; level >= levels.finest; level--) {
    for (let round = 0; round < ROUNDS; round++) {
      monitor(2 ** (levels.finest - level - 1));
      const near = (point: Point): Matrix3 => tangentOf(transform, point, reference, frame);
      const cells = measureResiduals(pair, level, transform.matrix, near).cells.filter(isCorrelated);
      if (cells.length < FEWEST_CELLS) break;
      const median = quantile(cells.map(shiftLength), 0.5);
      const pairs = cells
        .filter((cell) => shiftLength(cell) < Math.max(8 * median, 2 ** level))
        .map(({ centre, shift, information }) => ({
          from: toFrame(transform, [centre[0] + shift[0], centre[1] + shift[1]], reference, frame),
          to: centre,
          information,
        }));
      transform = radialStep(transform, pairs, model, reference, frame);
    }
  }
  return transform;
}

const GRID = 9;

/** The transform that does `first` and then `second`, each given with the size of the image that it ends in. */
export function composeRadial(
  reference: Size,
  first: Transform,
  middle: Size,
  second: Transform,
  frame: Size,
  matrix: Matrix3,
): Transform {
  const pairs = Array.from({ length: GRID * GRID }, (_, i) => {
    const to: Point = [
      ((i % GRID) * reference.width) / (GRID - 1),
      (Math.floor(i / GRID) * reference.height) / (GRID - 1),
    ];
    return { from: toFrame(second, toFrame(first, to, reference, middle), middle, frame), to };
  });
  let transform: Transform = { matrix };
  for (let round = 0; round < 2 * ROUNDS; round++)
    transform = radialStep(transform, pairs, 'homography', reference, frame);
  return transform;
}
