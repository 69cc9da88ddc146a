import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { coalign, sample } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';

function projectWithReplaced(...originals) {
  const home = temporaryFolder();
  const folder = join(home, 'Saved.coalign');
  cpSync(new URL('fixtures/format-5.coalign', import.meta.url), folder, { recursive: true });
  for (const name of originals) cpSync(sample('coins.jpg'), join(folder, 'originals', name));
  const out = join(home, 'out');
  return { out, exportWith: (...words) => coalign('project', 'export', folder, ...words, '--out', out) };
}

test.each([
  ['align', 'bracket/bracket-2.jpg'],
  ['find', 'bracket/bracket-2.jpg'],
  ['restore', 'bracket/bracket-2.jpg'],
  ['structures', 'bracket/bracket-1.jpg'],
  ['segment', 'cups/cup-1.jpg'],
  ['match', 'cups/cup-2.jpg'],
  ['depth', 'room/room-right.jpg'],
  ['landmarks', 'cats/cat-1.jpg'],
])('%s refuses to export work whose photograph has been replaced', (tool, original) => {
  const { out, exportWith } = projectWithReplaced(original);
  const line = `^coalign: ${original.split('/')[1]} has changed since .* give --stale .*\n$`;
  expect(exportWith(tool, '--quiet')).toMatchObject({ status: 1, stderr: expect.stringMatching(line) });
  expect(existsSync(out)).toBe(false);
});

test('with --stale it is written, but neither the report nor the status calls it sound', () => {
  const { status, stdout } = projectWithReplaced('room/room-right.jpg').exportWith('depth', '--stale', '--json');
  const [{ files, warnings }] = JSON.parse(stdout).sets;
  expect([status, files.length > 0, warnings]).toEqual([3, true, [expect.stringMatching(/^Stale: room-right/)]]);
});
