export type Cell = string | number | boolean | null;

export const MATRIX_COLUMNS = ['m11', 'm12', 'm13', 'm21', 'm22', 'm23', 'm31', 'm32', 'm33'];

function formatCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run text that begins like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180 text. Pass numbers as numbers: text that begins with a minus sign gets an apostrophe before it. */
export const formatCsv = (rows: Cell[][]): string => rows.map((row) => `${row.map(formatCell).join(',')}\r\n`).join('');
