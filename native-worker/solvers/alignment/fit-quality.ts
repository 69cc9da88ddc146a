import { type Box, type Matrix3, type Point, project } from '../../api/geometry.ts';
import { levelWithin } from '../imaging/pyramid.ts';
import { middleOf, linearPartAt } from '../motion/models.ts';
import { quantile } from '../statistics.ts';
import { levelOffset } from './direct/level.ts';
import { overlapOf, type PicturePair } from './pair.ts';
import {
  shiftLength,
  isCorrelated,
  measureResiduals,
  type ResidualField,
  type CellResidual,
} from './residual-field.ts';

/** What speaks for an alignment. */
export interface FitQuality {
  field: ResidualField;
  /** The cells that show the same thing in the same place. */
  inliers: CellResidual[];
  /** How many cells have detail in both pictures, and so could have agreed. */
  textured: number;
  /** The share of those that do agree. */
  score: number;
  /** Their mean correlation. */
  correlation: number;
}

/** Alignments are judged at up to this size, where noise and blur have mostly gone but a real error still shows. */
const JUDGING_SIDE = 720;
/** In pixels of the judged level. */
const AGREEMENT = 1;
/** A cell has detail if its energy is this many times the noise's, which both flat cells and matched cells bound. */
const ABOVE_NOISE = 2.5;
const FLAT = 0.01;

/** The finest level on which the frame has pixels as small as the reference's. */
export const finestLevel = (matrix: Matrix3, overlap: Box): number => Math.max(0, -levelOffset(matrix, overlap));

export function judgingLevel(pair: PicturePair, matrix: Matrix3): number {
  const overlap = overlapOf(pair, matrix);
  return Math.max(levelWithin(Math.sqrt(overlap.width * overlap.height), JUDGING_SIDE), finestLevel(matrix, overlap));
}

export function weigh(field: ResidualField): FitQuality {
  const { witnesses, pixelSize } = field;
  const recognised = witnesses.filter(isCorrelated);
  const floors = [0, 1].map((side) => {
    const flattest = quantile(
      witnesses.map(({ energies }) => energies[side]),
      0.1,
    );
    const unshared = quantile(
      recognised.map(({ energies, correlation }) => energies[side] * (1 - correlation)),
      0.5,
    );
    return ABOVE_NOISE * Math.max(Math.min(flattest, unshared >= 0 ? unshared : flattest), FLAT);
  });
  const agrees = (cell: CellResidual): boolean =>
    isCorrelated(cell) && shiftLength(cell) < AGREEMENT * pixelSize && Math.min(...cell.energies) > FLAT;
  const textured = witnesses.filter(
    (cell) => agrees(cell) || cell.energies.every((energy, side) => energy > floors[side]),
  );
  const inliers = textured.filter(agrees);
  const correlation = textured.reduce((sum, { correlation }) => sum + correlation / textured.length, 0);
  return { field, inliers, textured: textured.length, score: inliers.length / textured.length || 0, correlation };
}

export function assessFit(pair: PicturePair, matrix: Matrix3, matrixNear?: (point: Point) => Matrix3): FitQuality {
  return weigh(measureResiduals(pair, judgingLevel(pair, matrix), matrix, matrixNear));
}

/** The ratio of the larger to the smaller eigenvalue of a symmetric 2 by 2 matrix. */
function eigenRatio(xx: number, xy: number, yy: number): number {
  const spread = Math.hypot(xx - yy, 2 * xy);
  return (xx + yy + spread) / Math.max(xx + yy - spread, 0);
}

/** How much better the agreeing cells fix a shift in their best direction than in their worst. */
export function eigenvalueRatio({ inliers }: FitQuality): number {
  const sum = (entry: number): number =>
    inliers.reduce((total, { information }) => total + information[entry] / (information[0] + information[2]), 0);
  return eigenRatio(sum(0), sum(1), sum(2));
}

/** How much more the motion stretches one direction than another, mid-overlap; infinite if it mirrors. */
export function anisotropyOf(pair: PicturePair, matrix: Matrix3): number {
  const middle = middleOf(overlapOf(pair, matrix));
  const [a, b, c, d] = linearPartAt(matrix, middle);
  if (!(a * d > b * c) || !project(matrix, middle).every(Number.isFinite)) return Infinity;
  return Math.sqrt(eigenRatio(a * a + c * c, a * b + c * d, b * b + d * d));
}

/** Which of `zones` by `zones` parts of a box holds a point. */
export function zoneOf([x, y]: Point, box: Box, zones: number): number {
  const part = (share: number): number => Math.min(Math.max(Math.floor(share * zones), 0), zones - 1);
  return part((y - box.y) / box.height) * zones + part((x - box.x) / box.width);
}
