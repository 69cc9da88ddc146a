// What exported files are called. A pattern gives a photograph's stem, to which a tool adds such endings as -mask.png.
import { pageName, stemOf } from '../../native-worker/api/pages.ts';

export const DEFAULT_PATTERN = '{name}';

export const TOKENS = {
  name: 'the file’s name',
  n: 'its place in the set',
  set: 'the set’s name',
  date: 'the day it was taken',
  time: 'the time it was taken',
};

const TOKEN = /\{([^{}]*)\}/g;
const NUMBER = /^n(?::([1-9]))?$/;

/** What is wrong with a pattern, if anything. */
export function faultIn(pattern: string): string | undefined {
  if (pattern.trim() === '') return 'The pattern of names is empty.';
  const unknown = [...pattern.matchAll(TOKEN)].find(
    ([, token]) => !Object.hasOwn(TOKENS, token) && !NUMBER.test(token),
  );
  const known = Object.keys(TOKENS).map((token) => `{${token}}`);
  if (unknown) return `${unknown[0]} is none of ${known.join(', ')}.`;
  const stray = /[\p{Cc}{}/\\:*?"<>|]/u.exec(pattern.replace(TOKEN, ''));
  return stray ? `A name can't have ${JSON.stringify(stray[0])} in it.` : undefined;
}

export interface Named {
  image: { path: string; page?: number | null; taken?: number };
  set: string;
  /** From 0, among the `count` photographs of the set. */
  place: number;
  count: number;
}

/** {n} has as many digits as the set needs, and {n:4} has four. */
export function fillPattern(pattern: string, { image, set, place, count }: Named): string {
  const [date, time] = image.taken === undefined ? [] : new Date(image.taken).toISOString().split('T');
  const values: Record<string, string> = {
    name: stemOf(pageName(image.path, image.page)),
    set,
    date: date ?? 'undated',
    time: time?.slice(0, 8).replaceAll(':', '') ?? 'untimed',
  };
  return pattern.replace(TOKEN, (_, token: string) => {
    const number = NUMBER.exec(token);
    return number ? String(place + 1).padStart(Number(number[1] ?? String(count).length), '0') : values[token];
  });
}
