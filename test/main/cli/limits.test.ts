import { expect, test } from 'vitest';
import { z } from 'zod';
import { toFailure } from '../../../native-worker/api/errors.ts';
import { coalign, sample } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';

const PHOTO = sample('cup-1.jpg');

test.each([
  [['cosegment', ...Array(1001).fill(PHOTO)], 'files: give at most 1000 photographs, or divide the set'],
  [['align', PHOTO, PHOTO, '--quality', 101], 'quality: it must be at most 100'],
  [['align', PHOTO, PHOTO, '--iterations', 2.5], 'iterations: it must be a whole number'],
])('a limit is told in plain words: %#', (words, line) => {
  expect(coalign(...words, '--out', temporaryFolder())).toMatchObject({ status: 2, stderr: `coalign: ${line}\n` });
});

test.each([
  [z.object({ a: z.array(z.number().positive()) }), { a: [0] }, 'a[0]: it must be more than 0'],
  [z.array(z.number()).length(9), [], 'give exactly 9'],
  [z.string().max(2), 'abc', 'it must have at most 2 characters'],
  [z.string().min(1), '', "it can't be empty"],
  [z.enum(['a', 'b']), 'c', 'it must be one of a, b'],
])('so is that of any schema, wherever it is parsed: %#', (schema, value, message) => {
  expect(toFailure(schema.safeParse(value).error)).toEqual({ kind: 'usage', message });
});
