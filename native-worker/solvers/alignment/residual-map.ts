import type { AlignedFrame } from '../../tools/align/api/align.ts';
import { type Matrix3, project, type Size } from '../../api/geometry.ts';
import { quantile } from '../statistics.ts';
import { shiftLength, isCorrelated, type ResidualField, type CellResidual } from './residual-field.ts';

export type ResidualMap = NonNullable<AlignedFrame['residualMap']>;

const CELLS_ALONG = 24;
/** A blank backdrop matches itself under any shift, so a cell needs this many squared grey levels per pixel. */
const LEAST_ENERGY = 0.25;

const isMeasurable = (cell: CellResidual): boolean => isCorrelated(cell) && Math.min(...cell.energies) > LEAST_ENERGY;

/**
 * The misalignment left over a grid on the reference. Each place is read from the finest field that can measure it,
 * since a shift is only measurable within a pixel or two of its level. `toReference` places the fields' own reference.
 */
export function residualMap(fields: ResidualField[], toReference: Matrix3, { width, height }: Size): ResidualMap {
  const pitch = Math.max(width, height) / CELLS_ALONG;
  const [columns, rows] = [width, height].map((length) => Math.max(Math.round(length / pitch), 1));
  const cells = new Array<number | null>(columns * rows).fill(null);
  for (const field of fields) {
    const readings = cells.map((): number[] => []);
    const reach = Math.max((field.cellSide - pitch) / 2, 0);
    const span = (middle: number, length: number, count: number): number[] => {
      const covered = [];
      const last = Math.min(((middle + reach) / length) * count, count - 1);
      for (let index = Math.max(Math.floor(((middle - reach) / length) * count), 0); index <= last; index++)
        covered.push(index);
      return covered;
    };
    for (const cell of field.cells.filter(isMeasurable)) {
      const [x, y] = project(toReference, cell.centre);
      for (const row of span(y, height, rows))
        for (const column of span(x, width, columns)) readings[row * columns + column].push(shiftLength(cell));
    }
    readings.forEach((lengths, cell) => {
      if (lengths.length > 0) cells[cell] ??= Number(quantile(lengths, 0.5).toFixed(2));
    });
  }
  return { columns, rows, cells };
}

/** The misalignment that `share` of the measured places stay within. */
export function residualWithin({ cells }: ResidualMap, share: number): number | null {
  const measured = cells.filter((cell) => cell !== null);
  return measured.length > 0 ? quantile(measured, share) : null;
}
