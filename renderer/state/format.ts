export { count, percent } from '../../native-worker/api/words.ts';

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

/** Words of option values that are not written in lower case. */
const ACRONYMS = /\b(tiff|png|jpeg|psd|gif|rle|l2|lp|qp|sdp|admm|irgc|fista|lr)\b/g;
const NAMES = /\b(gauss-newton|newton|levenberg-marquardt|geman-mcclure|frank-wolfe)\b/;

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);

/** An option's value, such as `sigma-clip`, as a label. */
export function labelOf(value: string): string {
  const named = value.replace(NAMES, (names) => names.split('-').map(capitalised).join('–').replace('Mcc', 'McC'));
  const spaced = named
    .replace('webp', 'WebP')
    .replace(ACRONYMS, (acronym) => acronym.toUpperCase())
    .replaceAll('-', ' ');
  return capitalised(spaced.replace(/(?<=[a-z])(?=\d)/, ' '));
}
