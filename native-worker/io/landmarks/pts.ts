import { inputError } from '../../api/errors.ts';
import type { Shape } from '../../tools/landmarks/api/landmarks.ts';
import { checkCount, type LandmarkEntry, readCoordinates, readLines, spelled, splitPoint } from './entry.ts';

/** `origin` is the coordinate of the first pixel. */
export async function readPts(file: string, origin: number): Promise<LandmarkEntry> {
  const lines = await readLines(file);
  const [open, close] = ['{', '}'].map((brace) => lines.findIndex(({ text }) => text === brace));
  if (open < 0) throw inputError(file, 'it is not a .pts file: no line has the { that comes before the points');
  if (close < open) throw inputError(file, 'it is cut short: no line has the } that comes after the points');
  if (close + 1 < lines.length)
    throw inputError(file, `line ${lines[close + 1].number}: there is more after the closing }`);
  const cells = lines.slice(open + 1, close).map((line) => splitPoint(file, line));
  for (const { number, text } of lines.slice(0, open)) {
    const declared = /^n_?points\s*[:=]\s*(.*)$/i.exec(text)?.[1];
    if (declared !== undefined && Number(declared) !== cells.length)
      throw inputError(file, `line ${number}: it declares ${declared} points, but ${cells.length} follow`);
  }
  checkCount(file, cells.length, lines[open].number);
  return { points: readCoordinates(file, cells).map((at) => at && [at[0] - origin, at[1] - origin]), hidden: [] };
}

/** The format can't mark a point as hidden, so each that has a place is written there. */
export function formatPts({ points }: Pick<Shape, 'points'>, origin: number): string {
  const lines = points.map((at) => at?.map((value) => spelled(value + origin)).join(' ') ?? 'nan nan');
  return ['version: 1', `n_points: ${points.length}`, '{', ...lines, '}', ''].join('\n');
}
