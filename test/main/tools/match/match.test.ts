import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { matchExportOptions } from '../../../../main/tools/match/api.ts';
import { addPhotos } from '../../../../main/projects/import.ts';
import { exportMatch } from '../../../../main/tools/match/export.ts';
import { accept, handOverAll } from '../../../../main/tools/match/hand-over.ts';
import { foundLabels, ownMasksIn } from '../../../../main/tools/match/masks.ts';
import { carryToSet } from '../../../../main/tools/match/run.ts';
import { rerun } from '../../../../main/tools/rerun.ts';
import { addStep, draftOf, travel } from '../../../../main/tools/segment/history.ts';
import { labellingOf } from '../../../../main/tools/segment/solve.ts';
import { readLabels } from '../../../../native-worker/io/images/labels.ts';
import { coalign } from '../../../support/command.ts';
import { temporaryProject } from '../../../support/projects.ts';
import { maskOverlap, savePhotos } from '../../../support/subject-files.ts';
import { subjectSet } from '../../../support/subjects.ts';

const BOX = { kind: 'box', label: 1, box: { x: 26, y: 18, width: 68, height: 56 } };
const DAB = { kind: 'brush', label: 1, radius: 3, points: [[6, 6]] };

/** A set of photographs with the ids 1 to `count`. */
async function figures(count) {
  const made = temporaryProject();
  const scenes = subjectSet(count, { width: 120, height: 90 });
  const photos = await savePhotos(made.home, scenes);
  await addPhotos(made.project, made.engine, photos);
  const out = join(made.home, 'out');
  const exported = (match, options = {}) =>
    exportMatch(made.project, made.engine, match, matchExportOptions.parse({ cutouts: false, ...options }), {
      folder: out,
      mayReplace: () => true,
    });
  return { ...made, scenes, photos, out, exported };
}

test('corrected and accepted masks are never replaced, are exported, and become sources', async () => {
  const { project, engine, scenes, out, exported } = await figures(4);
  await expect(carryToSet(project, engine, 1, {})).rejects.toThrow('mark the subject in one first');
  addStep(project, 1, BOX);
  const first = await carryToSet(project, engine, 1, {});
  expect(await handOverAll(project, engine, first)).toBe(3);
  expect((await labellingOf(project, engine, 4)).labels).toEqual(await foundLabels(project, engine, first, 4));
  expect(ownMasksIn(project, 1)).toEqual([{ imageId: 1, finished: false }]);

  addStep(project, 2, DAB);
  await accept(project, engine, first, 3);
  const before = [1, 2, 3].map((id) => draftOf(project, id));
  const second = await carryToSet(project, engine, 1, {});
  expect(second.recipe.sourceIds).toEqual([1, 2, 3]);
  expect([await handOverAll(project, engine, second), await handOverAll(project, engine, first)]).toEqual([1, 1]);
  expect([1, 2, 3].map((id) => draftOf(project, id))).toEqual(before);

  await exported(first);
  expect((await readLabels(join(out, 'figure-2-mask.png'))).data[6 * 120 + 6]).toBe(255);
  for (const [index, scene] of scenes.entries())
    expect(await maskOverlap(join(out, `figure-${index + 1}-mask.png`), scene)).toBeGreaterThan(0.9);
  const { photographs } = JSON.parse(readFileSync(join(out, 'match.json'), 'utf8'));
  expect(photographs.map(({ verdict }) => verdict)).toEqual(['own', 'own', 'own', 'aligned']);

  travel(project, 2, -1);
  expect(ownMasksIn(project, 1).map(({ imageId }) => imageId)).toEqual([1, 3]);
});

test('a result runs again from its masks as they were, and a missing photograph fails alone', async () => {
  const { project, engine, photos, exported } = await figures(3);
  addStep(project, 1, BOX);
  const first = await carryToSet(project, engine, 1, { generosity: 0.2 });
  addStep(project, 1, { kind: 'clear' });
  rmSync(photos[2]);
  const again = await rerun(project, engine, first.id);
  expect(again.recipe).toEqual(first.recipe);
  expect(await foundLabels(project, engine, again, 2)).toEqual(await foundLabels(project, engine, first, 2));
  expect(again.outcome.frames[1]).toMatchObject({ verdict: 'failed', output: null });
  expect(await exported(again)).toMatchObject({ partial: true, files: ['figure-2-mask.png', 'match.json'] });
  expect(await exported(again, { sureOnly: true })).toMatchObject({ partial: false });
});

test('the command line finds the subject of an unmarked set, gives it to Segment and exports it', async () => {
  const { project, scenes, out } = await figures(3);
  const run = (...flags) => coalign('project', 'run', project.folder, 'match', ...flags);
  expect(run('--route', 'appearance')).toMatchObject({ status: 2, stderr: expect.stringContaining('does not apply') });
  expect(JSON.parse(run('--json', '--to-segment').stdout).sets[0]).toMatchObject({ mode: 'set', verdict: 'matched' });
  expect(draftOf(project, 3).guess.matchId).toBe(1);
  expect(coalign('project', 'export', project.folder, 'match', '--out', out).status).toBe(0);
  expect(await maskOverlap(join(out, 'figure-3-mask.png'), scenes[2])).toBeGreaterThan(0.9);
  expect(readFileSync(join(out, 'figure-3-cutout.png')).length).toBeGreaterThan(1000);
});
