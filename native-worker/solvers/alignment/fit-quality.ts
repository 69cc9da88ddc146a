// How well a motion fits, from the share of textured cells that are its inliers.
import { type Box, type Matrix3, type Point, project } from '../../api/geometry.ts';
import { levelWithin } from '../imaging/pyramid.ts';
import { linearPartAt, middleOf } from '../motion/models.ts';
import { quantile } from '../statistics.ts';
import { levelOffset } from './direct/level.ts';
import { overlapOf, type PicturePair } from './pair.ts';
import {
  type CellResidual,
  isCorrelated,
  measureResiduals,
  type ResidualField,
  shiftLength,
} from './residual-field.ts';

export interface FitQuality {
  field: ResidualField;
  /** These cells show the same thing in the same place. */
  inliers: CellResidual[];
  /** This many cells have texture in both pictures, and so could have been inliers. */
  textured: number;
  /** This is the inlier ratio: the share of the textured cells that are inliers. */
  score: number;
  /** This is the mean correlation of the textured cells. */
  correlation: number;
}

/** Motions are judged at up to this size, where noise and blur have mostly gone but a real error still shows. */
const JUDGING_SIDE = 720;
/** An inlier's shift is under this many pixels of its level. */
const INLIER_SHIFT = 1;
/** A cell is textured if its gradient energy is this many times that of noise. */
const ABOVE_NOISE = 2.5;
/** Below this gradient energy, in squared grey levels per pixel, a cell is flat whatever the noise. */
const FLAT = 0.01;

/** The finest level on which the frame has pixels as small as the reference's. */
export const finestLevel = (matrix: Matrix3, overlap: Box): number => Math.max(0, -levelOffset(matrix, overlap));

export function judgingLevel(pair: PicturePair, matrix: Matrix3): number {
  const overlap = overlapOf(pair, matrix);
  return Math.max(levelWithin(Math.sqrt(overlap.width * overlap.height), JUDGING_SIDE), finestLevel(matrix, overlap));
}

/** The energy of one picture's noise is at most that of its flattest cells, and what matched cells don't share. */
function noiseEnergy(cells: CellResidual[], picture: number): number {
  const energies = cells.map((cell) => cell.energies[picture]);
  const unshared = cells.filter(isCorrelated).map((cell) => cell.energies[picture] * (1 - cell.correlation));
  const [flattest, typical] = [quantile(energies, 0.1), quantile(unshared, 0.5)];
  return Math.max(typical >= 0 ? Math.min(flattest, typical) : flattest, FLAT);
}

export function qualityOf(field: ResidualField): FitQuality {
  const { cells, pixelSize } = field;
  const noise = [noiseEnergy(cells, 0), noiseEnergy(cells, 1)];
  const isInlier = (cell: CellResidual): boolean =>
    isCorrelated(cell) &&
    shiftLength(cell) < INLIER_SHIFT * pixelSize &&
    Math.min(cell.energies[0], cell.energies[1]) > FLAT;
  const isAboveNoise = ({ energies }: CellResidual): boolean =>
    energies[0] > ABOVE_NOISE * noise[0] && energies[1] > ABOVE_NOISE * noise[1];
  const textured = cells.filter((cell) => isInlier(cell) || isAboveNoise(cell));
  const inliers = textured.filter(isInlier);
  const correlation = textured.reduce((sum, cell) => sum + cell.correlation / textured.length, 0);
  return { field, inliers, textured: textured.length, score: inliers.length / textured.length || 0, correlation };
}

/** Measures a motion on its judging level. `matrixNear` gives the motion round a point, where that is not `matrix`. */
export function assessFit(pair: PicturePair, matrix: Matrix3, matrixNear?: (point: Point) => Matrix3): FitQuality {
  return qualityOf(measureResiduals(pair, judgingLevel(pair, matrix), matrix, matrixNear));
}

/** The ratio of the larger to the smaller eigenvalue of a symmetric 2 by 2 matrix. */
function eigenvalueRatio(xx: number, xy: number, yy: number): number {
  const gap = Math.hypot(xx - yy, 2 * xy);
  return (xx + yy + gap) / Math.max(xx + yy - gap, 0);
}

/** How much better the inliers fix a shift in their best direction than in their worst, each counting alike. */
export function conditionNumber({ inliers }: FitQuality): number {
  const sum = (entry: number): number =>
    inliers.reduce((total, { information }) => total + information[entry] / (information[0] + information[2]), 0);
  return eigenvalueRatio(sum(0), sum(1), sum(2));
}

/** The ratio of the motion's singular values in the middle of the overlap. It is infinite for a mirror image. */
export function anisotropyOf(pair: PicturePair, matrix: Matrix3): number {
  const middle = middleOf(overlapOf(pair, matrix));
  const [a, b, c, d] = linearPartAt(matrix, middle);
  if (!(a * d > b * c) || !project(matrix, middle).every(Number.isFinite)) return Infinity;
  return Math.sqrt(eigenvalueRatio(a * a + c * c, a * b + c * d, b * b + d * d));
}
