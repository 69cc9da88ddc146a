// What the readers and writers of landmark files share. docs/reference/formats.md describes the formats.
import { inputError } from '../../api/errors.ts';
import type { Point, Size } from '../../api/geometry.ts';
import { MOST_POINTS, type Shape } from '../../tools/landmarks/api/landmarks.ts';
import { readNumbers } from '../tables/numbers.ts';
import { readText } from '../files/text.ts';

/** One subject's points, as a file gives them. */
export interface LandmarkEntry extends Shape {
  /** The photograph, if the file names one. */
  image?: string;
  /** Whether y counts up from the bottom row. */
  upward?: boolean;
}

/** A photograph's points, on their way to a file. */
export interface ListedShape extends Shape {
  /** Without its folder. */
  name: string;
  size: Size;
}

export interface TextLine {
  number: number;
  text: string;
}

/** The lines that are neither blank nor comments, trimmed. */
export async function readLines(file: string): Promise<TextLine[]> {
  const content = await readText(file);
  if (content.includes('\0')) throw inputError(file, 'it is not text');
  const lines = content
    .split(/\r*\n|\r/)
    // eslint-disable-next-line no-control-regex -- DOS ended a file with Ctrl-Z.
    .map((text, index) => ({ number: index + 1, text: text.replace(/[\x1a\u200b]/g, '').trim() }))
    .filter(({ text }) => text !== '' && !/^(#|\/\/)/.test(text));
  if (lines.length === 0) throw inputError(file, 'the file is empty');
  return lines;
}

export interface PointCells {
  line: number;
  x: string;
  y: string;
}

export function splitPoint(file: string, { number, text }: TextLine): PointCells {
  // A comma parts the two numbers only where nothing else does; otherwise it is a decimal mark.
  const parts = text.split(/[\s;]/.test(text) ? /,?[\s;]+/ : ',').filter(Boolean);
  if (parts.length !== 2)
    throw inputError(file, `line ${number}: a point is two numbers, x and y, but this has ${parts.length} values`);
  return { line: number, x: parts[0], y: parts[1] };
}

const MISSING = /^(-?nan|#?n\/?a|null|\?|)$/i;
/** Further out than any photograph reaches. */
const FURTHEST = 1e6;

/** A point is null if it is left empty, is NaN or NA, or is at -1, -1. */
export function readCoordinates(file: string, cells: PointCells[], mark: '.' | ',' = '.'): (Point | null)[] {
  const given = cells.filter(({ x, y }) => !(MISSING.test(x) && MISSING.test(y)));
  const texts = given.flatMap(({ line, x, y }) => [
    { line, column: 'x', text: x },
    { line, column: 'y', text: y },
  ]);
  const numbers = readNumbers(file, texts, mark);
  const found = new Map(
    given.map((cell, index): [PointCells, Point] => [cell, [numbers[2 * index], numbers[2 * index + 1]]]),
  );
  return cells.map((cell) => {
    const at = found.get(cell);
    if (at?.some((value) => Math.abs(value) > FURTHEST))
      throw inputError(file, `line ${cell.line}: the point is far outside any photograph`);
    return !at || (at[0] === -1 && at[1] === -1) ? null : at;
  });
}

export function checkCount(file: string, count: number, line: number): void {
  if (count > MOST_POINTS)
    throw inputError(file, `line ${line}: it has ${count} points, and ${MOST_POINTS} is the most`);
}

/** To a thousandth of a pixel. */
export const rounded = (value: number): number => Number(value.toFixed(3));

/** Three decimals could be read back as a group of thousands. */
export const spelled = (value: number): string => value.toFixed(4);
