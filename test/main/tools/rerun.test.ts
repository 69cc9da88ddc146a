import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { alignSetup } from '../../../main/tools/align/api.ts';
import { findSetup } from '../../../main/tools/find/api.ts';
import { restoreSetup } from '../../../main/tools/restore/api.ts';
import { structuresSetup } from '../../../main/tools/structures/api.ts';
import { alignSet } from '../../../main/tools/align/run.ts';
import { applyResult } from '../../../main/tools/align/transfer.ts';
import { searchSet } from '../../../main/tools/find/run.ts';
import { addPhotos } from '../../../main/projects/import.ts';
import { localEngine } from '../../../main/projects/local-engine.ts';
import { removePhotos } from '../../../main/projects/removal.ts';
import { rerun } from '../../../main/tools/rerun.ts';
import { pictureOf } from '../../../main/tools/restore/store.ts';
import { restoreImage } from '../../../main/tools/restore/run.ts';
import { findInPoints } from '../../../main/tools/structures/run.ts';
import { Random } from '../../../native-worker/solvers/random.ts';
import { writeDamagedPhoto } from '../../support/damage.ts';
import { temporaryProject } from '../../support/projects.ts';
import { moved, shoot } from '../../support/shots.ts';

/** The first run has a seed that the second must find for itself. */
const seeded = localEngine({ seed: 5 });

async function withShots(count) {
  const { home, project } = temporaryProject();
  for (let index = 0; index < count; index++) await shoot(join(home, `set/${index}.png`), moved(4 * index, index));
  await addPhotos(project, seeded, [join(home, 'set')]);
  return { home, project };
}

async function expectSameAgain(project, first) {
  const second = await rerun(project, localEngine(), first.id);
  expect(second.id).toBeGreaterThan(first.id);
  expect([second.title, second.recipe]).toEqual([first.title, { ...first.recipe, seed: 5 }]);
  expect({ ...second.outcome, solveSeconds: 0 }).toEqual({ ...first.outcome, solveSeconds: 0 });
  return second;
}

test('an alignment runs again as it was set up then, on the photographs that remain', async () => {
  const { project } = await withShots(3);
  const first = await alignSet(project, seeded, 1, alignSetup.parse({ referenceId: 2, options: { model: 'affine' } }));
  project.images.exclude(2, true);
  await expectSameAgain(project, first);
  await expect(async () => rerun(project, seeded, applyResult(project, first.id, 1).id)).rejects.toThrow('were copied');
  removePhotos(project, [3]);
  expect((await rerun(project, seeded, first.id)).outcome.frames).toMatchObject([{ imageId: 1 }, { imageId: 2 }]);
});

test('a search runs again', async () => {
  const { project } = await withShots(2);
  const template = { kind: 'box', imageId: 1, box: { x: 200, y: 60, width: 64, height: 64 } };
  await expectSameAgain(
    project,
    await searchSet(project, seeded, 1, 2, findSetup.parse({ template, options: { method: 'exact' } })),
  );
});

test('a fit runs again without its CSV file', async () => {
  const { home, project } = await withShots(1);
  const random = new Random(1);
  const file = join(home, 'points.csv');
  writeFileSync(file, Array.from({ length: 40 }, (_, x) => `${x},${(2 * x + random.uniform()).toFixed(2)}`).join('\n'));
  const first = await findInPoints(project, seeded, 1, file, structuresSetup.parse({ options: { find: 'line' } }));
  rmSync(file);
  await expectSameAgain(project, first);
});

test('a restoration runs again, to the same picture', async () => {
  const { home, project } = temporaryProject();
  await addPhotos(project, seeded, [await writeDamagedPhoto(home, { noise: 10 })]);
  const first = await restoreImage(project, seeded, project.image(1), restoreSetup.parse({ options: { strength: 2 } }));
  const second = await expectSameAgain(project, first);
  expect(readFileSync(pictureOf(project, second))).toEqual(readFileSync(pictureOf(project, first)));
});
