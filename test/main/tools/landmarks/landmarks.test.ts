import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addPhotos } from '../../../../main/projects/import.ts';
import { fitSet } from '../../../../main/tools/landmarks/fit.ts';
import { importPoints } from '../../../../main/tools/landmarks/import.ts';
import { draftOf, saveMarking, travel } from '../../../../main/tools/landmarks/markings.ts';
import { importModel, modelFile, trainOnSet } from '../../../../main/tools/landmarks/models.ts';
import { rerun } from '../../../../main/tools/rerun.ts';
import { meanMiss, saveSpecimen, specimen } from '../../../support/landmarks.ts';
import { temporaryProject } from '../../../support/projects.ts';

const SMALL = { pixels: 2000, levels: 2 };
const specimens = [1, 2, 3, 4].map((seed) => specimen(seed));
const byHand = (x) => ({ points: [[x, 1]], hidden: [], example: true });

/** Of four photographs, the first two have points beside them. */
async function setUp() {
  const { home, project, engine } = temporaryProject();
  for (const [index, made] of specimens.entries())
    await saveSpecimen(join(home, `set/${index}.tif`), made, { marked: index < 2 });
  const { added: ids } = await addPhotos(project, engine, [join(home, 'set')]);
  return { home, project, engine, ids, setId: project.image(ids[0]).setId };
}

test('edits are undone and redone, and a new one ends what could be redone', async () => {
  const { project, ids } = await setUp();
  const [id] = ids;
  for (const x of [1, 2]) saveMarking(project, id, byHand(x));
  expect(travel(project, id, 'undo')).toMatchObject({ marking: byHand(1), canUndo: true, canRedo: true });
  expect(travel(project, id, 'undo')).toMatchObject({ marking: { points: [] }, canUndo: false });
  expect(travel(project, id, 'redo').marking).toEqual(byHand(1));
  expect(saveMarking(project, id, byHand(3)).canRedo).toBe(false);
  expect(travel(project, id, 'undo').marking).toEqual(byHand(1));
});

test('an import with a faulty file changes nothing', async () => {
  const { home, project, engine, ids, setId } = await setUp();
  writeFileSync(join(home, 'set/2.pts'), '{\n1 2\n');
  await expect(importPoints(project, setId, { paths: [] })).rejects.toThrow('2.pts: it is cut short');
  expect(draftOf(project, ids[0]).canUndo).toBe(false);
  await expect(trainOnSet(project, engine, setId, {})).rejects.toThrow('set: a model needs at least 2');
});

test('fitting leaves alone the examples, and whatever is edited meanwhile', async () => {
  const { project, engine, ids, setId } = await setUp();
  expect((await importPoints(project, setId, { paths: [] })).imageIds).toEqual(ids.slice(0, 2));
  const model = await trainOnSet(project, engine, setId, SMALL);
  const fitting = fitSet(project, engine, { modelId: model.id, options: {} });
  saveMarking(project, ids[3], byHand(9));
  expect(await fitting).toMatchObject([{ imageId: ids[2], start: 'previous' }]);
  const [example, , fitted, edited] = ids.map((id) => draftOf(project, id).marking);
  expect([example.fit, edited]).toEqual([undefined, byHand(9)]);
  expect(fitted.fit).toMatchObject({ verdict: 'fitted', modelId: model.id });
  expect(meanMiss(fitted.points, specimens[2].points)).toBeLessThan(1);
  expect(travel(project, ids[2], 'undo').marking.points).toEqual([]);
});

test('a model is made again from the points that it had, and a copy of it can be imported', async () => {
  const { project, engine, ids, setId } = await setUp();
  await importPoints(project, setId, { paths: [] });
  const model = await trainOnSet(project, engine, setId, SMALL);
  saveMarking(project, ids[0], byHand(1));
  expect((await rerun(project, engine, model.id)).recipe).toEqual(model.recipe);
  const copy = await importModel(project, engine, setId, modelFile(project, model.id));
  expect(copy.outcome).toMatchObject({ pointCount: 26, exampleCount: 2 });
});
