// Landmarks in a table: a row for each point, or a row for each photograph with columns x1, y1, x2, y2 and so on.
import { inputError } from '../../api/errors.ts';
import { formatCsv } from '../tables/csv-writer.ts';
import { readTable, type Table } from '../tables/points.ts';
import { readText } from '../files/text.ts';
import { checkCount, type LandmarkEntry, type ListedShape, readCoordinates, rounded } from './entry.ts';

type Row = Table['rows'][number];

const IMAGE_COLUMNS = ['file', 'filename', 'image', 'imagename', 'photo', 'specimen'];
const POINT_COLUMNS = ['point', 'landmark'];

/** Reads the first of some columns that the table has. */
function columnOf({ names }: Table, choices: string[]): (row: Row) => string | undefined {
  const place = choices.map((name) => names.indexOf(name)).find((index) => index >= 0);
  return ({ cells }) => (place === undefined ? undefined : (cells[place] ?? ''));
}

function imageColumn(file: string, table: Table): (row: Row) => string | undefined {
  const read = columnOf(table, IMAGE_COLUMNS);
  return (row) => {
    if (read(row) === '') throw inputError(file, `line ${row.line}: it names no photograph`);
    // The apostrophe kept a spreadsheet from running the name as a formula.
    return read(row)?.replace(/^'(?=[=+\-@])/, '');
  };
}

function flagOf(file: string, { line }: Row, column: string, text = ''): boolean | undefined {
  if (text === '') return undefined;
  if (/^([12]([.,]0+)?|true|yes|y|x)$/i.test(text)) return true;
  if (/^(0([.,]0+)?|false|no|n)$/i.test(text)) return false;
  throw inputError(file, `line ${line}: ${column} is ${JSON.stringify(text.slice(0, 40))}, but must be 1 or 0`);
}

/** Each row's place among its photograph's points: by its number or name if it has one, and else by its order. */
function placesOf(file: string, table: Table): (number | undefined)[] {
  const labels = table.rows.map(columnOf(table, POINT_COLUMNS));
  if (labels.includes(undefined)) return labels.map(() => undefined);
  const isNumber = (label = ''): boolean => /^\d+([.,]0+)?$/.test(label);
  const distinct = [...new Set(labels)];
  if (!distinct.some(isNumber)) return labels.map((label) => distinct.indexOf(label));
  const stray = table.rows.find((_, index) => !isNumber(labels[index]));
  if (stray) throw inputError(file, `line ${stray.line}: it has no point number, as other lines do`);
  const numbers = labels.map((label) => parseInt(label ?? ''));
  return numbers.includes(0) ? numbers : numbers.map((number) => number - 1);
}

function rowPerPoint(file: string, table: Table): LandmarkEntry[] {
  const [x, y, hidden, visible] = ['x', 'y', 'hidden', 'visible'].map((name) => columnOf(table, [name]));
  const cells = table.rows.map((row) => ({ line: row.line, x: x(row) ?? '', y: y(row) ?? '' }));
  const [points, places, imageOf] = [
    readCoordinates(file, cells, table.mark),
    placesOf(file, table),
    imageColumn(file, table),
  ];
  const entries = new Map<string | undefined, LandmarkEntry>();
  table.rows.forEach((row, index) => {
    const image = imageOf(row);
    const entry = entries.get(image) ?? { image, points: [], hidden: [] };
    entries.set(image, entry);
    const place = places[index] ?? entry.points.length;
    checkCount(file, place + 1, row.line);
    if (place in entry.points) throw inputError(file, `line ${row.line}: this point has been given already`);
    entry.points[place] = points[index];
    if (flagOf(file, row, 'hidden', hidden(row)) || flagOf(file, row, 'visible', visible(row)) === false)
      entry.hidden.push(place);
  });
  const numbered = places[0] !== undefined;
  const most = Math.max(...[...entries.values()].map((entry) => entry.points.length));
  // A numbered point that a photograph has no row for is missing from it.
  return [...entries.values()].map((entry) => ({
    ...entry,
    points: Array.from({ length: numbered ? most : entry.points.length }, (_, place) => entry.points[place] ?? null),
  }));
}

function rowPerImage(file: string, table: Table): LandmarkEntry[] {
  const numbers = table.names.flatMap((name) => /^x(\d+)$/.exec(name)?.[1] ?? []).sort((a, b) => Number(a) - Number(b));
  checkCount(file, numbers.length, table.rows[0].line);
  const lone = numbers.find((number) => !table.names.includes(`y${number}`));
  if (lone) throw inputError(file, `it has a column x${lone}, but no y${lone}`);
  const columns = numbers.map((number) => ['x', 'y'].map((axis) => columnOf(table, [axis + number])));
  const cells = table.rows.flatMap((row) =>
    columns.map(([x, y]) => ({ line: row.line, x: x(row) ?? '', y: y(row) ?? '' })),
  );
  const [points, imageOf] = [readCoordinates(file, cells, table.mark), imageColumn(file, table)];
  return table.rows.map((row, index) => ({
    image: imageOf(row),
    points: points.slice(index * numbers.length, (index + 1) * numbers.length),
    hidden: [],
  }));
}

export async function readCsv(file: string): Promise<LandmarkEntry[]> {
  const text = await readText(file);
  const isWide = ['x', 'y'].every((axis) => new RegExp(`(^|[\\s,;|"])${axis}[ _-]?2([\\s,;|"(]|$)`, 'i').test(text));
  const table = await readTable(file, isWide ? ['x1', 'y1'] : ['x', 'y']);
  // A lone cell is a note, such as a remark under the table.
  table.rows = table.rows.filter(({ cells }) => cells.length > 1 || /\d/.test(cells[0]));
  if (table.rows.length === 0) throw inputError(file, 'it has a header, but no points');
  return isWide ? rowPerImage(file, table) : rowPerPoint(file, table);
}

export function formatTable(images: Omit<ListedShape, 'size'>[]): string {
  const rows = images.flatMap(({ name, points, hidden }) =>
    points.map((at, index) => [
      name,
      index + 1,
      ...(at?.map(rounded) ?? [null, null]),
      Number(!at || hidden.includes(index)),
    ]),
  );
  return formatCsv([['file', 'point', 'x', 'y', 'hidden'], ...rows]);
}
