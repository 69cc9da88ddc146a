import type { MotionModelName } from '../../tools/align/api/align.ts';
import { type Box, type Matrix3, type Point, project } from '../../api/geometry.ts';
import { type Certainty, type Correspondence, fitMotion, misfit } from '../motion/fit.ts';
import { boxAround, GENERATORS, MOTION_MODELS } from '../motion/models.ts';
import { zoneOf } from './evidence.ts';
import { lengthOf, recognises, type Survey, type Witness } from './survey.ts';

const ZONES = 7;

/** One witness's worth from several: their shifts weighted by their certainties. */
function pooled(members: Witness[]): Pick<Witness, 'centre' | 'shift' | 'certainty'> {
  const sum = (term: (witness: Witness) => number): number =>
    members.reduce((total, witness) => total + term(witness), 0);
  const [xx, xy, yy] = [0, 1, 2].map((entry) => sum(({ certainty }) => certainty[entry]));
  const pullX = sum(({ certainty, shift }) => certainty[0] * shift[0] + certainty[1] * shift[1]);
  const pullY = sum(({ certainty, shift }) => certainty[1] * shift[0] + certainty[2] * shift[1]);
  const determinant = xx * yy - xy * xy + 1e-9 * (xx + yy) ** 2;
  const centre = [0, 1].map(
    (axis) => sum(({ certainty, centre }) => (certainty[0] + certainty[2]) * centre[axis]) / (xx + yy),
  );
  return {
    centre: centre as Point,
    shift: [(yy * pullX - xy * pullY) / determinant, (xx * pullY - xy * pullX) / determinant],
    certainty: [xx, xy, yy] as Certainty,
  };
}

/** Neighbouring cells err together, so they are pooled into zones that can be taken as independent. */
function zonesOf({ witnesses, pixelSize }: Survey, matrix: Matrix3): Correspondence[] {
  const usable = witnesses.filter((witness) => recognises(witness) && lengthOf(witness) < 2 * pixelSize);
  const box: Box = boxAround(usable.map(({ centre }) => centre));
  const zones = Array.from({ length: ZONES * ZONES }, (): Witness[] => []);
  for (const witness of usable) zones[zoneOf(witness.centre, box, ZONES)].push(witness);
  // From the frame back to the reference, in whose pixels the certainties are given.
  return zones
    .filter((members) => members.length > 0)
    .map(pooled)
    .map(({ centre, shift, certainty }) => ({
      from: project(matrix, [centre[0] + shift[0], centre[1] + shift[1]]),
      to: centre,
      certainty,
    }));
}

/** Each extra parameter must remove this many times the misfit that it would remove from noise. */
const SIGNIFICANCE = 3;
/** In pixels. A gain below this is not worth a parameter, however sure. */
const NEGLIGIBLE = 0.005;

/** The simplest model that explains the surveyed pair as well as `richest` does, by an F-test. */
export function simplestModel(survey: Survey, matrix: Matrix3, richest: MotionModelName): MotionModelName {
  const zones = zonesOf(survey, matrix);
  const misfitOf = (model: MotionModelName): number => {
    const fitted = fitMotion(zones, model);
    return fitted ? misfit(zones, (point) => project(fitted, point)) : Infinity;
  };
  const freedom = 2 * zones.length - GENERATORS[richest].length;
  if (freedom < 4) return richest;
  const least = misfitOf(richest);
  const negligible = misfit(
    zones.map((zone) => ({ ...zone, from: zone.to })),
    ([x, y]) => [x + NEGLIGIBLE, y + NEGLIGIBLE],
  );
  const explains = (model: MotionModelName): boolean => {
    const saved = GENERATORS[richest].length - GENERATORS[model].length;
    return saved === 0 || misfitOf(model) - least < Math.max((SIGNIFICANCE * saved * least) / freedom, negligible);
  };
  return MOTION_MODELS.find(explains) ?? richest;
}
