// Numbers as spreadsheets write them. One decimal mark holds for a whole file, and is never guessed in silence.
import { inputError } from '../../api/errors.ts';

export interface NumberCell {
  text: string;
  line: number;
  column: string;
}

type DecimalMark = '.' | ',';

const LARGEST = 1e15;

/** Digits may be grouped in threes by the other mark, by spaces or by apostrophes. */
const patternFor = (decimal: DecimalMark, group: DecimalMark): RegExp =>
  new RegExp(
    `^[-+]?(?=[${decimal}]?\\d)(\\d*|[1-9]\\d{0,2}([${group} '’]\\d{3})+)([${decimal}]\\d*)?(e[-+]?\\d+)?$`,
    'i',
  );

const PATTERNS: Record<DecimalMark, RegExp> = { '.': patternFor('.', ','), ',': patternFor(',', '.') };
const MARK_NAMES: Record<DecimalMark, string> = { '.': 'point', ',': 'comma' };

/** Undoes typographic signs and spaces, and the ways in which a spreadsheet marks a number as text. */
const tidy = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/^'|^="?|"$|[\u200b\ufeff]/g, '')
    .trim();

const quoted = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

function refuse(file: string, { text, line, column }: NumberCell, cause: string): never {
  throw inputError(file, `line ${line}: ${column} is ${text === '' ? 'empty' : `${quoted(text)}, ${cause}`}`);
}

function decimalMark(file: string, cells: NumberCell[], usual: DecimalMark): DecimalMark {
  const [withPoint, withComma] = [PATTERNS['.'], PATTERNS[',']];
  const telling = cells.find(({ text }) => withPoint.test(text) !== withComma.test(text));
  if (telling) return withPoint.test(telling.text) ? '.' : ',';
  // Every mark is followed by three digits. Beside whole numbers, the unusual one may well mark thousands.
  const unusual = usual === '.' ? ',' : '.';
  const doubtful = cells.find(({ text }) => text.includes(unusual) && withPoint.test(text));
  if (!doubtful) return usual;
  if (cells.every(({ text }) => text.includes(unusual))) return unusual;
  return refuse(
    file,
    doubtful,
    `whose ${MARK_NAMES[unusual]} may mark decimals or thousands; save it without grouping`,
  );
}

/** `usual` is the decimal mark that goes with the file's delimiter. */
export function readNumbers(file: string, given: NumberCell[], usual: DecimalMark): number[] {
  const cells = given.map((cell) => ({ ...cell, text: tidy(cell.text) }));
  const mark = decimalMark(file, cells, usual);
  const other = mark === '.' ? ',' : '.';
  return cells.map((cell) => {
    if (!PATTERNS[mark].test(cell.text)) {
      const mixed = `with a decimal ${MARK_NAMES[other]} where other numbers have a ${MARK_NAMES[mark]}`;
      refuse(file, cell, PATTERNS[other].test(cell.text) ? mixed : 'which is not a number');
    }
    const value = Number(cell.text.replaceAll(other, '').replace(/[ '’]/g, '').replace(',', '.'));
    return Math.abs(value) <= LARGEST ? value : refuse(file, cell, 'which is too large for a coordinate');
  });
}
