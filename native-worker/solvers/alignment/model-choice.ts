import type { MotionModelName } from '../../tools/align/api/align.ts';
import { type Box, type Matrix3, type Point, project } from '../../api/geometry.ts';
import { type InformationMatrix, type Correspondence, fitMotion, squaredError } from '../motion/fit.ts';
import { boxAround, GENERATORS, MOTION_MODELS } from '../motion/models.ts';
import { zoneOf } from '../matching/zones.ts';
import { shiftLength, isCorrelated, type ResidualField, type CellResidual } from './residual-field.ts';

const ZONES = 7;

/** Pools cells into one, whose shift is the mean of theirs weighted by their information matrices. */
function pooled(members: CellResidual[]): Pick<CellResidual, 'centre' | 'shift' | 'information'> {
  const sum = (term: (cell: CellResidual) => number): number => members.reduce((total, cell) => total + term(cell), 0);
  const [xx, xy, yy] = [0, 1, 2].map((entry) => sum(({ information }) => information[entry]));
  const weightedX = sum(({ information, shift }) => information[0] * shift[0] + information[1] * shift[1]);
  const weightedY = sum(({ information, shift }) => information[1] * shift[0] + information[2] * shift[1]);
  const determinant = xx * yy - xy * xy + 1e-9 * (xx + yy) ** 2;
  const centre = [0, 1].map(
    (axis) => sum(({ information, centre }) => (information[0] + information[2]) * centre[axis]) / (xx + yy),
  );
  return {
    centre: centre as Point,
    shift: [(yy * weightedX - xy * weightedY) / determinant, (xx * weightedY - xy * weightedX) / determinant],
    information: [xx, xy, yy] as InformationMatrix,
  };
}

/** Neighbouring cells err together, so they are pooled into zones that can be taken as independent. */
function zonesOf({ cells, pixelSize }: ResidualField, matrix: Matrix3): Correspondence[] {
  const usable = cells.filter((cell) => isCorrelated(cell) && shiftLength(cell) < 2 * pixelSize);
  const box: Box = boxAround(usable.map(({ centre }) => centre));
  const zones = Array.from({ length: ZONES * ZONES }, (): CellResidual[] => []);
  for (const cell of usable) zones[zoneOf(cell.centre, box, ZONES)].push(cell);
  // The pairs lead from the frame back to the reference, in whose pixels the information is given.
  return zones
    .filter((members) => members.length > 0)
    .map(pooled)
    .map(({ centre, shift, information }) => ({
      from: project(matrix, [centre[0] + shift[0], centre[1] + shift[1]]),
      to: centre,
      information,
    }));
}

/** Each extra parameter must remove this many times the squared error that it would remove from noise. */
const SIGNIFICANCE = 3;
/** A gain below this many pixels is not worth a parameter, however sure. */
const NEGLIGIBLE = 0.005;

/** The simplest model that explains the cells' shifts as well as `richest` does, by an F-test. */
export function simplestModel(field: ResidualField, matrix: Matrix3, richest: MotionModelName): MotionModelName {
  const zones = zonesOf(field, matrix);
  const errorOf = (model: MotionModelName): number => {
    const fitted = fitMotion(zones, model);
    return fitted ? squaredError(zones, (point) => project(fitted, point)) : Infinity;
  };
  const degreesOfFreedom = 2 * zones.length - GENERATORS[richest].length;
  if (degreesOfFreedom < 4) return richest;
  const least = errorOf(richest);
  const negligible = squaredError(
    zones.map((zone) => ({ ...zone, from: zone.to })),
    ([x, y]) => [x + NEGLIGIBLE, y + NEGLIGIBLE],
  );
  const explains = (model: MotionModelName): boolean => {
    const saved = GENERATORS[richest].length - GENERATORS[model].length;
    return (
      saved === 0 || errorOf(model) - least < Math.max((SIGNIFICANCE * saved * least) / degreesOfFreedom, negligible)
    );
  };
  return MOTION_MODELS.find(explains) ?? richest;
}
