// Points and matches from CSV, however a spreadsheet saved it.
import { CsvError, parse } from 'csv-parse/sync';
import { inputError } from '../../api/errors.ts';
import { readNumbers } from './numbers.ts';
import { readText } from '../files/text.ts';

export const POINT_COLUMNS = ['x', 'y'];
export const MATCH_COLUMNS = ['x1', 'y1', 'x2', 'y2'];

const MOST_ROWS = 200_000;
const DELIMITERS = [',', ';', '\t', '|', ' '];
/** How many lines of titles and notes may come before the header. */
const MOST_PREAMBLE = 100;

interface TableLayout {
  delimiter: string;
  /** The number of lines before the first row of data. */
  skipped: number;
  names: string[];
}

/** Takes "# X_1 (px)" to "x1". */
const plainName = (cell: string): string =>
  cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[([].*[)\]]|[\s_#'\u200b\ufeff-]/g, '');

const looksNumeric = (cell: string): boolean => /^[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell);

/** Between spaces, an empty cell is only more space. */
const significant = (cells: string[], delimiter: string): string[] =>
  delimiter === ' ' ? cells.filter((cell) => cell !== '' && cell !== '#') : cells;

function cellsOf(line: string, delimiter: string): string[] {
  const options = { delimiter, trim: delimiter !== ' ', relax_quotes: true, skip_records_with_error: true };
  return significant(parse(line, options)[0] ?? [], delimiter);
}

function findLayout(file: string, lines: string[], columns: string[]): TableLayout {
  const readings = lines.flatMap((line, index) =>
    DELIMITERS.map((delimiter) => ({ index, delimiter, cells: cellsOf(line, delimiter) })),
  );
  const naming = (names: string[]) =>
    readings.find(({ cells }) => names.every((name) => cells.map(plainName).includes(name)));
  // A title may well mention x and y, so spaces are the last resort.
  readings.sort((a, b) => Number(a.delimiter === ' ') - Number(b.delimiter === ' '));
  const header = naming(columns);
  if (header) {
    const names = header.cells.map(plainName);
    const twice = columns.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
    if (twice) throw inputError(file, `line ${header.index + 1}: two columns are called ${twice}`);
    return { delimiter: header.delimiter, skipped: header.index + 1, names };
  }

  const first = lines.findIndex((line) => /[^\s,;|]/.test(line));
  const bare = readings.findLast(
    ({ index, cells }) => index === first && cells.length === columns.length && cells.every(looksNumeric),
  );
  if (bare) return { delimiter: bare.delimiter, skipped: first, names: columns };
  const other = columns === POINT_COLUMNS ? MATCH_COLUMNS : POINT_COLUMNS;
  const found = naming(other);
  const wanted = columns.join(', ');
  if (found)
    throw inputError(file, `line ${found.index + 1}: it has ${other.join(', ')}, but this model needs ${wanted}`);
  throw inputError(file, `line ${first + 1}: no header here or below names the columns ${wanted}`);
}

interface TableRow {
  line: number;
  cells: string[];
}

function rowsOf(file: string, text: string, { delimiter, skipped }: TableLayout): TableRow[] {
  const rows: TableRow[] = [];
  let lastLine = skipped;
  try {
    parse(text, {
      delimiter,
      trim: delimiter !== ' ',
      relax_column_count: true,
      relax_quotes: true,
      on_record(record, { lines }) {
        const cells = significant(record, delimiter);
        const isNote = /^#( |$)/.test(cells[0] ?? '') && !cells.some(looksNumeric);
        if (cells.some(Boolean) && !isNote) rows.push({ line: lastLine + 1, cells });
        if (rows.length > MOST_ROWS) throw inputError(file, `it has more than ${MOST_ROWS} rows; fit a sample of them`);
        lastLine = skipped + lines;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw inputError(file, `line ${lastLine + 1}: a quotation mark is not closed, or text follows it`);
  }
  return rows;
}

export interface Table {
  /** Of the columns, in lower case and without spaces or units. */
  names: string[];
  rows: TableRow[];
  /** The decimal mark that goes with the file's delimiter. */
  mark: '.' | ',';
}

/** The lines that are not empty, below a header that names all of `columns`. A file of just those needs no header. */
export async function readTable(file: string, columns: string[]): Promise<Table> {
  const text = await readText(file);
  if (text.trim() === '') throw inputError(file, 'the file is empty');
  if (text.includes('\0')) throw inputError(file, 'it is not text; save it from the spreadsheet as CSV');
  // DOS ended a file with Ctrl-Z.
  const lines = text.replaceAll('\x1a', '').split(/\r*\n|\r/);
  const layout = findLayout(file, lines.slice(0, MOST_PREAMBLE), columns);
  const rows = rowsOf(file, lines.slice(layout.skipped).join('\n'), layout);
  const { names, delimiter } = layout;
  const long = rows.find(({ cells }) => cells.slice(names.length).some(Boolean));
  if (long) {
    const advice = delimiter === ',' ? '; with decimal commas, separate the columns by semicolons' : '';
    throw inputError(
      file,
      `line ${long.line}: it has ${long.cells.length} values for ${names.length} columns${advice}`,
    );
  }
  return { names, rows, mark: delimiter === ';' ? ',' : '.' };
}

/** A row of numbers for each line that is not empty, in the order of `columns`. Other columns are ignored. */
export async function readPoints(file: string, columns: string[]): Promise<number[][]> {
  const { names, rows, mark } = await readTable(file, columns);
  const cells = rows.flatMap(({ line, cells }) =>
    columns.map((column) => ({ text: cells[names.indexOf(column)] ?? '', line, column })),
  );
  const numbers = readNumbers(file, cells, mark);
  return rows.map((_, row) => numbers.slice(row * columns.length, (row + 1) * columns.length));
}
