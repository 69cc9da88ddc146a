// Arbitraries that damage a good file, for the property tests of parsers.
import fc from 'fast-check';

/** A copy with a few bytes changed, and sometimes cut short. */
export const damagedBytes = (bytes) =>
  fc
    .tuple(fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { maxLength: 6 }), fc.nat(4 * bytes.length))
    .map(([changes, length]) => {
      const copy = Buffer.from(bytes);
      for (const [at, value] of changes) copy[at] = value;
      return copy.subarray(0, length);
    });

/** The rest of a long list is like its start. */
const pathsIn = (value) =>
  typeof value === 'object' && value
    ? Object.keys(Array.isArray(value) ? value.slice(0, 4) : value).flatMap((key) => [
        [key],
        ...pathsIn(value[key]).map((path) => [key, ...path]),
      ])
    : [];

/** The text of a copy in which one value is missing or has become any other. */
export const damagedJson = (json) =>
  fc
    .tuple(
      fc.constantFrom(...pathsIn(json)),
      fc.oneof(fc.constantFrom(undefined, null, -1, 0, 0.5, 1e300, '', [], {}), fc.jsonValue({ maxDepth: 2 })),
    )
    .map(([path, value]) => {
      const copy = structuredClone(json);
      path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value;
      return JSON.stringify(copy);
    });

const FRAGMENTS = [
  '',
  ' ',
  '\n',
  '\r',
  '"',
  ',',
  ';',
  '.',
  '-',
  '=',
  '{',
  '}',
  '#',
  '0',
  '99999999999',
  '1e999',
  'NaN',
  '\0',
  'é',
];

/** A copy in which a few characters have become others, or none. */
export const damagedText = (text) =>
  fc.array(fc.tuple(fc.nat(text.length - 1), fc.constantFrom(...FRAGMENTS)), { maxLength: 4 }).map((changes) => {
    const characters = [...text];
    for (const [at, fragment] of changes) characters[at] = fragment;
    return characters.join('');
  });
