export { count } from '../../main/api/words.ts';

export const percent = (fraction: number): string => `${Math.round(fraction * 100)}%`;

/** Without the minus sign of a value that rounds to zero. */
export const fixed = (value: number, digits: number): string =>
  (Number(value.toFixed(digits)) || 0).toFixed(digits).replace('-', '−');

export function duration(seconds: number): string {
  if (seconds < 60) return `${Math.ceil(seconds)} s`;
  return `${Math.round(seconds / 60)} min`;
}

/** The time if it was today, and otherwise the date. */
export function moment(iso: string): string {
  const date = new Date(iso);
  const isToday = date.toDateString() === new Date().toDateString();
  return date.toLocaleString(undefined, isToday ? { timeStyle: 'short' } : { dateStyle: 'medium' });
}

const SPELLINGS: Record<string, string> = { tiff: 'TIFF', png: 'PNG', jpeg: 'JPEG' };

/** An option's value, such as `sigma-clip`, as a label. */
export const labelOf = (name: string): string =>
  SPELLINGS[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll('-', ' ');
