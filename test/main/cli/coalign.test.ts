import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, watch } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { translation } from '../../../native-worker/api/geometry.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { writeTransforms } from '../../../native-worker/io/documents/transforms.ts';
import { COALIGN, coalign, sample } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';

const PAIR = [sample('bracket-1.jpg'), sample('bracket-2.jpg')];

test('help lists the commands and exits with 0', () => {
  expect(coalign('--help')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/align .*apply .*align-image-stack /s),
  });
});

test.each([
  [['unknown'], /unknown command/],
  [['align', ...PAIR], /--out/],
  [['align', ...PAIR, '--out', 'unused', '--format', 'gif'], /tiff, png, jpeg/],
  [['align', ...PAIR, '--out', 'unused', '--threads', '0'], /from 1 to/],
  [['align', ...PAIR, '--out', 'unused', '--quality', '101'], /quality/],
])('wrong usage exits with 2: %#', (args, message) => {
  expect(coalign(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('a fault is one line that names the file, even if the name has a line break', () => {
  const { status, stderr } = coalign('align', 'two\nlines.jpg', PAIR[1], '--out', temporaryFolder());
  expect([status, stderr]).toEqual([1, "coalign: two\\nlines.jpg: can't be read: there is no such file or folder\n"]);
});

test('an output folder that cannot be made is refused', () => {
  const { status, stderr } = coalign('align', ...PAIR, '--out', join(PAIR[0], 'out'));
  expect([status, stderr]).toEqual([1, `coalign: ${PAIR[0]}: it is a file, not a folder\n`]);
});

test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'])('%s leaves no partial file', async (signal) => {
  const [folder, out] = [temporaryFolder(), temporaryFolder()];
  // A canvas that takes a while to write.
  const content = { format: 'coalign-transforms', version: 1, reference: { width: 15_000, height: 15_000 } };
  await writeTransforms(new OutputFolder(folder), { ...content, frames: [{ matrix: translation(0.5, 0) }] });
  const watcher = watch(out);
  const args = ['apply', join(folder, 'transforms.json'), PAIR[0], '--format', 'png', '--out', out];
  const child = spawn(process.execPath, [COALIGN, ...args]);
  const [, name] = await once(watcher, 'change');
  watcher.close();
  expect(name).toMatch(/\.partial$/);
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect(readdirSync(out)).toEqual([]);
});
