import { type Box, type Matrix3, type Point, project } from '../../api/geometry.ts';
import { levelWithin } from '../imaging/pyramid.ts';
import { middleOf, stretchAt } from '../motion/models.ts';
import { quantile } from '../statistics.ts';
import { levelOffset } from './direct/level.ts';
import { overlapOf, type Pair } from './pair.ts';
import { lengthOf, recognises, survey, type Survey, type Witness } from './survey.ts';

/** What speaks for an alignment. */
export interface Evidence {
  survey: Survey;
  /** The cells that show the same thing in the same place. */
  agreeing: Witness[];
  /** How many cells have detail in both pictures, and so could have agreed. */
  detailed: number;
  /** The share of those that do agree. */
  score: number;
  /** Their mean correlation. */
  likeness: number;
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

export function judgingLevel(pair: Pair, matrix: Matrix3): number {
  const overlap = overlapOf(pair, matrix);
  return Math.max(levelWithin(Math.sqrt(overlap.width * overlap.height), JUDGING_SIDE), finestLevel(matrix, overlap));
}

export function weigh(survey: Survey): Evidence {
  const { witnesses, pixelSize } = survey;
  const recognised = witnesses.filter(recognises);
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
  const agrees = (witness: Witness): boolean =>
    recognises(witness) && lengthOf(witness) < AGREEMENT * pixelSize && Math.min(...witness.energies) > FLAT;
  const detailed = witnesses.filter(
    (witness) => agrees(witness) || witness.energies.every((energy, side) => energy > floors[side]),
  );
  const agreeing = detailed.filter(agrees);
  const likeness = detailed.reduce((sum, { correlation }) => sum + correlation / detailed.length, 0);
  return { survey, agreeing, detailed: detailed.length, score: agreeing.length / detailed.length || 0, likeness };
}

export function gatherEvidence(pair: Pair, matrix: Matrix3, matrixNear?: (point: Point) => Matrix3): Evidence {
  return weigh(survey(pair, judgingLevel(pair, matrix), matrix, matrixNear));
}

/** The ratio of the larger to the smaller eigenvalue of a symmetric 2 by 2 matrix. */
function eigenRatio(xx: number, xy: number, yy: number): number {
  const spread = Math.hypot(xx - yy, 2 * xy);
  return (xx + yy + spread) / Math.max(xx + yy - spread, 0);
}

/** How much better the agreeing cells fix a shift in their best direction than in their worst. */
export function onesidedness({ agreeing }: Evidence): number {
  const sum = (entry: number): number =>
    agreeing.reduce((total, { certainty }) => total + certainty[entry] / (certainty[0] + certainty[2]), 0);
  return eigenRatio(sum(0), sum(1), sum(2));
}

/** How much more the motion stretches one direction than another, mid-overlap; infinite if it mirrors. */
export function distortionOf(pair: Pair, matrix: Matrix3): number {
  const middle = middleOf(overlapOf(pair, matrix));
  const [a, b, c, d] = stretchAt(matrix, middle);
  if (!(a * d > b * c) || !project(matrix, middle).every(Number.isFinite)) return Infinity;
  return Math.sqrt(eigenRatio(a * a + c * c, a * b + c * d, b * b + d * d));
}

/** Which of `zones` by `zones` parts of a box holds a point. */
export function zoneOf([x, y]: Point, box: Box, zones: number): number {
  const part = (share: number): number => Math.min(Math.max(Math.floor(share * zones), 0), zones - 1);
  return part((y - box.y) / box.height) * zones + part((x - box.x) / box.width);
}
