import { expect, test } from 'vitest';
import * as coalign from '../../native-worker/index.ts';
import * as solvers from '../../native-worker/solvers/index.ts';
import { OPERATIONS } from '../../native-worker/tools/index.ts';
import { COALIGN } from '../support/command.ts';
import { temporaryFolder } from '../support/files.ts';
import { useCommands, useLibrary } from './0.1.0/script.js';
import seen from './0.1.0/seen.json' with { type: 'json' };
import released from './0.1.0/surface.json' with { type: 'json' };
import { commandsOf, printedBy, schemasOf } from './surface.ts';

/** Each `[group, item]` that the release had and that is there no longer. */
const lost = (before, now) =>
  Object.entries(before).flatMap(([group, items]) =>
    items.filter((item) => !now[group]?.includes(item)).map((item) => [group, item]),
  );

const column = (steps, key) => Object.fromEntries(Object.entries(steps).map(([name, step]) => [name, step[key] ?? []]));

test('every released command and flag is still taken', async () => {
  const unlisted = lost(released.commands, await commandsOf(COALIGN));
  // A flag that has a better name now may be left out of the help.
  for (const [command, flag] of unlisted) {
    const out = released.commands[command].includes('--out') ? ['--out=out'] : [];
    const words = [...command.split(' ').filter(Boolean), ...out, flag];
    const printed = await printedBy(COALIGN, words, temporaryFolder());
    expect(printed, `${command} ${flag}`).not.toMatch(/unknown (option|command)|is invalid/);
  }
});

test('every released export, operation, field and choice is still there', () => {
  expect(lost(released.exports, { coalign: Object.keys(coalign), solvers: Object.keys(solvers) })).toEqual([]);
  expect(lost(released.schemas, schemasOf(OPERATIONS, solvers))).toEqual([]);
});

test('a script gets the files, fields and answers that it got from the release', () => {
  const now = useCommands(COALIGN, temporaryFolder());
  for (const key of ['files', 'fields']) expect(lost(column(seen.commands, key), column(now, key))).toEqual([]);
  const grown = { files: undefined, fields: undefined };
  for (const [name, step] of Object.entries(seen.commands))
    expect({ ...now[name], ...grown }, name).toEqual({ ...step, ...grown });
});

test('a program gets from the library what it got from the release', async () => {
  expect(await useLibrary(coalign, solvers, temporaryFolder())).toEqual(seen.library);
});
