import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { readPfm, writePfm } from '../../../../native-worker/io/arrays/pfm.ts';
import { temporaryFolder } from '../../../support/files.ts';
import { largestDifference } from '../../../support/rasters.ts';

it('writes rows from the bottom up, little-endian, and reads them back', async () => {
  const folder = temporaryFolder();
  const map = { width: 1000, height: 600, data: new Float32Array(600_000).map((_, at) => at / 4) };
  await writePfm(new OutputFolder(folder), 'map.pfm', map);
  const bytes = readFileSync(join(folder, 'map.pfm'));
  const header = 'Pf\n1000 600\n-1.0\n';
  expect(bytes.toString('latin1', 0, header.length)).toBe(header);
  expect([bytes.readFloatLE(header.length), bytes.readFloatLE(bytes.length - 4)]).toEqual([599_000 / 4, 999 / 4]);
  expect(largestDifference((await readPfm(join(folder, 'map.pfm'))).data, map.data)).toBe(0);
});

it('reads big-endian files, and names the fault in others', async () => {
  const file = join(temporaryFolder(), 'map.pfm');
  const read = (header, ...bytes) => {
    writeFileSync(file, Buffer.concat([Buffer.from(header), Buffer.from(bytes)]));
    return readPfm(file);
  };
  expect([...(await read('Pf\n1 1\n1.0\n', 0x40, 0x20, 0, 0)).data]).toEqual([2.5]);
  await expect(read('Pf\n2 1\n-1.0\n', 0, 0, 0, 0)).rejects.toThrow(/map\.pfm: the file is incomplete/);
  await expect(read('PF\n1 1\n-1.0\n')).rejects.toThrow(/not a PFM file of one channel/);
});
