import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UNKNOWN_FLOW } from '../../../../native-worker/api/flow.ts';
import { readFlo, writeFlo } from '../../../../native-worker/io/arrays/flo.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { temporaryFolder } from '../../../support/files.ts';

const flow = { width: 2, height: 1, data: Float32Array.of(1.5, -2, UNKNOWN_FLOW, UNKNOWN_FLOW) };

async function written() {
  const folder = temporaryFolder();
  await writeFlo(new OutputFolder(folder), 'a.flo', flow);
  return join(folder, 'a.flo');
}

test('a .flo file has the Middlebury layout, and reads back the same', async () => {
  const file = await written();
  const bytes = readFileSync(file);
  expect([bytes.readFloatLE(0), bytes.readInt32LE(4), bytes.readInt32LE(8)]).toEqual([202021.25, 2, 1]);
  expect([bytes.length, bytes.readFloatLE(16)]).toEqual([28, -2]);
  expect(await readFlo(file)).toEqual(flow);
});

test.each([
  ['it is not a .flo file', (bytes) => bytes.subarray(1)],
  ['it is not a .flo file', (bytes) => bytes.subarray(0, 6)],
  ['the file is incomplete', (bytes) => bytes.subarray(0, -1)],
  ['its header gives a size of -1 × 1', (bytes) => bytes.fill(255, 4, 8)],
])('a damaged file is refused: %s', async (cause, damage) => {
  const file = await written();
  writeFileSync(file, damage(readFileSync(file)));
  await expect(readFlo(file)).rejects.toThrow(`${file}: ${cause}`);
});
