import type { AlignedFrame } from '../../api/align.ts';
import { type Matrix3, project, type Size } from '../../api/geometry.ts';
import { quantile } from '../statistics.ts';
import { lengthOf, recognises, type Survey } from './survey.ts';

const CELLS_ALONG = 24;

/**
 * The misalignment left over a grid on the reference. Each place is read from the finest survey that can measure it,
 * since a shift is only measurable within a pixel or two of its level. `toReference` places the surveyed picture.
 */
export function residualMap(
  surveys: Survey[],
  toReference: Matrix3,
  { width, height }: Size,
): NonNullable<AlignedFrame['residualMap']> {
  const pitch = Math.max(width, height) / CELLS_ALONG;
  const [columns, rows] = [width, height].map((length) => Math.max(Math.round(length / pitch), 1));
  const cells = new Array<number | null>(columns * rows).fill(null);
  for (const { witnesses, cellSide } of surveys) {
    const readings = cells.map((): number[] => []);
    for (const witness of witnesses.filter(recognises)) {
      const [x, y] = project(toReference, witness.centre);
      const span = (middle: number, length: number, count: number): number[] => {
        const reach = Math.max((cellSide - pitch) / 2, 0);
        const [first, last] = [middle - reach, middle + reach].map((edge) => Math.floor((edge / length) * count));
        return Array.from({ length: last - first + 1 }, (_, i) => first + i).filter(
          (index) => index >= 0 && index < count,
        );
      };
      for (const row of span(y, height, rows))
        for (const column of span(x, width, columns)) readings[row * columns + column].push(lengthOf(witness));
    }
    readings.forEach((lengths, cell) => {
      if (lengths.length > 0) cells[cell] ??= Number(quantile(lengths, 0.5).toFixed(2));
    });
  }
  return { columns, rows, cells };
}

/** The median misalignment, as the finest survey that recognises anything sees it. */
export function typicalResidual(surveys: Survey[]): number | null {
  const lengths = surveys
    .map(({ witnesses }) => witnesses.filter(recognises).map(lengthOf))
    .find(({ length }) => length > 0);
  return lengths ? quantile(lengths, 0.5) : null;
}
