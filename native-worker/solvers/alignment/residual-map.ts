import type { AlignedFrame } from '../../tools/align/api/align.ts';
import { type Matrix3, project, type Size } from '../../api/geometry.ts';
import { quantile } from '../statistics.ts';
import { shiftLength, isCorrelated, type ResidualField, type CellResidual } from './residual-field.ts';

export type ResidualMap = NonNullable<AlignedFrame['residualMap']>;

const CELLS_ALONG = 24;
/** A blank backdrop matches itself under any shift, so a cell needs this many squared grey levels per pixel. */
const LEAST_ENERGY = 0.25;

const isMeasurable = (cell: CellResidual): boolean =>
  isCorrelated(cell) && Math.min(cell.energies[0], cell.energies[1]) > LEAST_ENERGY;

/**
 * The misalignment left over a grid on the reference. Each place is read from the finest field that can measure it,
 * since a shift is only measurable within a pixel or two of its level. `toReference` places the fields' own reference.
 */
export function residualMap(fields: ResidualField[], toReference: Matrix3, { width, height }: Size): ResidualMap {
  const pitch = Math.max(width, height) / CELLS_ALONG;
  const [columns, rows] = [width, height].map((length) => Math.max(Math.round(length / pitch), 1));
  const cells = new Array<number | null>(columns * rows).fill(null);
  for (const field of fields) {
    const readings: number[][] = [];
    const reach = Math.max((field.cellSide - pitch) / 2, 0);
    for (const cell of field.cells.filter(isMeasurable)) {
      const place = project(toReference, cell.centre);
      const left = Math.max(Math.floor(((place[0] - reach) / width) * columns), 0);
      const right = Math.min(((place[0] + reach) / width) * columns, columns - 1);
      const bottom = Math.min(((place[1] + reach) / height) * rows, rows - 1);
      for (let row = Math.max(Math.floor(((place[1] - reach) / height) * rows), 0); row <= bottom; row++) {
        for (let at = row * columns + left; at <= row * columns + right; at++)
          if (cells[at] === null) (readings[at] ??= []).push(shiftLength(cell));
      }
    }
    readings.forEach((lengths, at) => {
      cells[at] = Math.round(100 * (lengths.length > 2 ? quantile(lengths, 0.5) : Math.min(...lengths))) / 100;
    });
  }
  return { columns, rows, cells };
}

/** The misalignment that `share` of the measured places stay within. */
export function residualWithin({ cells }: ResidualMap, share: number): number | null {
  const measured = cells.filter((cell) => cell !== null);
  return measured.length > 0 ? quantile(measured, share) : null;
}
