import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTransforms } from '../../../../native-worker/io/documents/transforms.ts';
import { temporaryFolder } from '../../../support/files.ts';

/** Version 1 as it was released. Every later release must read it. */
const VERSION_1 = {
  format: 'coalign-transforms',
  version: 1,
  reference: { width: 600, height: 400, index: 0 },
  crop: { x: 2, y: 0, width: 598, height: 397 },
  frames: [
    {
      name: 'Żółć 写真.jpg',
      size: { width: 600, height: 400 },
      verdict: 'aligned',
      matrix: [1, 0, 0, 0, 1, 0, 0, 0, 1],
    },
    { name: 'b.jpg', matrix: [1, 0, -1.5, 0, 1, 2.5, 1e-7, 0, 1], radial: { reference: 0.01, frame: -0.02 } },
    { name: 'c.jpg', size: null, verdict: 'failed', matrix: null },
  ],
};
const TEXT = JSON.stringify(VERSION_1, null, 2);

function read(content) {
  const file = join(temporaryFolder(), 'saved.json');
  writeFileSync(file, content);
  return readTransforms(file);
}

test.each([
  ['UTF-8', TEXT],
  ['UTF-8 with a mark and CRLF', `\ufeff${TEXT.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(TEXT, 'utf16le')],
  ['a later release with more fields', JSON.stringify({ ...VERSION_1, comment: 'new' })],
])('version 1 is read from %s', async (_, content) => {
  expect(await read(content)).toEqual(VERSION_1);
});

const changed = (changes) => JSON.stringify({ ...VERSION_1, ...changes });

test.each([
  ['', /is empty/],
  [TEXT.replace('"version": 1,', '"version": 1'), /not valid JSON \(line 4\)/],
  ['[1, 2]', /not a transforms\.json/],
  [changed({ version: 2, frames: 'another shape' }), /version 2, which needs a newer Coalign/],
  [changed({ frames: [{ matrix: [1, 2, 3] }] }), /frames\[0\]\.matrix/],
  [changed({ frames: [{ matrix: [1, 2, 3, 2, 4, 6, 0, 0, 1] }] }), /frames\[0\]\.matrix: it has no inverse/],
])('a bad file is refused by name: %#', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(new RegExp(`saved\\.json: .*${cause.source}`));
});
