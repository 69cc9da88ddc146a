import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Segmentations } from '../../../../db/segmentations.ts';
import { segmentExportOptions } from '../../../../main/tools/segment/api.ts';
import { addPhotos } from '../../../../main/projects/import.ts';
import { localEngine } from '../../../../main/projects/local-engine.ts';
import { Project } from '../../../../main/projects/project.ts';
import { exportMasks } from '../../../../main/tools/segment/export.ts';
import { addStep, draftOf, travel } from '../../../../main/tools/segment/history.ts';
import { importGuess, importGuesses } from '../../../../main/tools/segment/import.ts';
import { addLabel, labelsOf, removeLabel, saveLabel } from '../../../../main/tools/segment/labels.ts';
import { learnFromMasks } from '../../../../main/tools/segment/learn.ts';
import { forgetLesson, loadSettings, saveOptions } from '../../../../main/tools/segment/settings.ts';
import { labellingOf, setFinished } from '../../../../main/tools/segment/solve.ts';
import { subjectMask } from '../../../../main/tools/segment/subject.ts';
import { readLabels } from '../../../../native-worker/io/images/labels.ts';
import { fromRuns } from '../../../../native-worker/solvers/segmentation/runs.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';
import { labelledScene } from '../../../support/labelled-scene.ts';
import { markedScene, overlap } from '../../../support/masks.ts';
import { npyBytes } from '../../../support/npy.ts';

const SIZE = { width: 96, height: 72 };
const engine = localEngine();

/** A project with one set, of photographs 1.png and so on, whose ids are their numbers. */
async function setUp(count, look = {}) {
  const folder = temporaryFolder();
  const scenes = Array.from({ length: count }, (_, index) =>
    markedScene(SIZE.width, SIZE.height, { ...look, seed: index + 1 }),
  );
  for (const [index, { image }] of scenes.entries()) await saveImage(join(folder, 'photos', `${index + 1}.png`), image);
  const project = Project.create(join(folder, 'Test'));
  onTestFinished(() => project[Symbol.dispose]());
  await addPhotos(project, engine, [join(folder, 'photos')]);
  const labelsIn = async (id) => fromRuns((await labellingOf(project, engine, id, true)).labels).data;
  return { folder, project, scenes, labelsIn };
}

const saveRough = (file, seed) =>
  saveImage(file, { ...labelledScene(SIZE.width, SIZE.height, { seed }).rough, channels: 1 });

it('keeps a history for each photograph, through clearing and reopening', async () => {
  const { project, scenes, labelsIn } = await setUp(2);
  const [{ box, strokes }] = scenes;
  addStep(project, 1, box);
  const boxed = await labelsIn(1);
  addStep(project, 1, strokes[2]);
  addStep(project, 2, box);
  expect(await labelsIn(1)).toContain(2);
  expect(addStep(project, 1, { kind: 'clear' }).edits).toEqual([]);

  using reopened = Project.open(project.folder);
  expect(travel(reopened, 1, -1).edits).toEqual([box, strokes[2]]);
  expect(travel(reopened, 1, -1)).toMatchObject({ edits: [box], canUndo: true, canRedo: true });
  expect(await labelsIn(1)).toEqual(boxed);
  expect(addStep(reopened, 1, strokes[0])).toMatchObject({ edits: [box, strokes[0]], canRedo: false });
  expect(travel(reopened, 1, 1).edits).toHaveLength(2);
  expect(draftOf(reopened, 2).edits).toEqual([box]);
});

it('leaves a finished mask alone when the settings change, until it is edited', async () => {
  const { project, scenes, labelsIn } = await setUp(1, { contrast: 0.3, noise: 0.06 });
  await expect(setFinished(project, engine, 1, true)).rejects.toThrow('empty');
  addStep(project, 1, scenes[0].box);
  await setFinished(project, engine, 1, true);
  const finished = await labelsIn(1);
  saveOptions(project, 'drawn', { coherence: 200 });
  expect(await labelsIn(1)).toEqual(finished);
  expect(addStep(project, 1, { kind: 'eraser', radius: 1, points: [[0, 0]] }).finished).toBe(false);
  expect(await labelsIn(1)).not.toEqual(finished);
});

it('removes a label only once no photograph uses it', async () => {
  const { project, scenes } = await setUp(1);
  expect(addLabel(project).value).toBe(2);
  addStep(project, 1, scenes[0].strokes[2]);
  expect(() => removeLabel(project, 2)).toThrow('used in 1 photograph, such as 1.png');
  travel(project, 1, -1);
  removeLabel(project, 2);
  expect(labelsOf(project).map(({ value }) => value)).toEqual([0, 1]);
});

it('refines a folder of label images, in which a bad file fails alone, and keeps its own copies', async () => {
  const { folder, project, scenes, labelsIn } = await setUp(3);
  const rough = join(folder, 'rough');
  await saveRough(join(rough, '1-labels.png'), 1);
  await saveImage(join(rough, '2.png'), { width: 5, height: 5, channels: 1, data: new Uint8Array(25) });
  expect(await importGuesses(project, engine, 1, 'labels', rough)).toEqual({
    imported: [expect.objectContaining({ steps: 1 })],
    skipped: ['3.png: the folder has no file for it'],
    failures: [expect.stringMatching(/rough.2\.png: it is 5 × 5 pixels, but the photograph is 96 × 72/)],
  });
  expect(labelsOf(project).map(({ value }) => value)).toEqual([0, 1, 3, 7]);
  expect(draftOf(project, 2).canUndo).toBe(false);
  rmSync(rough, { recursive: true });
  saveOptions(project, 'labels', { iterations: 6 });
  expect(overlap(await labelsIn(1), 3, scenes[0].truth, 1)).toBeGreaterThan(0.95);
});

it('refines probabilities, and refuses NaN', async () => {
  const { folder, project, scenes, labelsIn } = await setUp(1);
  const file = join(folder, 'scores.npy');
  const scores = Float32Array.from([...scenes[0].truth].flatMap((label) => (label === 1 ? [0.3, 0.7] : [0.7, 0.3])));
  writeFileSync(file, npyBytes(scores.with(7, NaN), [SIZE.height, SIZE.width, 2]));
  await expect(importGuess(project, engine, 1, 'probabilities', file)).rejects.toThrow(/scores\.npy: .*NaN/);
  writeFileSync(file, npyBytes(scores, [SIZE.height, SIZE.width, 2]));
  expect((await importGuess(project, engine, 1, 'probabilities', file)).source).toBe('probabilities');
  expect(overlap(await labelsIn(1), 1, scenes[0].truth)).toBeGreaterThan(0.97);
});

it('exports under safe names, says what it left out, and gives other tools the subject', async () => {
  const { folder, project, scenes } = await setUp(3);
  const out = join(folder, 'out');
  saveLabel(project, { value: 2, name: '../band', colour: '#102030' });
  for (const stroke of scenes[0].strokes) addStep(project, 1, stroke);
  addStep(project, 2, scenes[1].strokes[1]);
  const options = segmentExportOptions.parse({ labelMasks: true, format: 'tiff' });
  const report = await exportMasks(project, engine, 1, options, { folder: out, mayReplace: () => false });
  expect(report).toMatchObject({
    partial: true,
    warnings: [expect.stringMatching(/^2\.png: .*Add one on the background/)],
  });
  expect(readdirSync(out)).toEqual([
    '1-cutout.tif',
    '1-labels.png',
    '1-mask-1-Subject.png',
    '1-mask-2-_band.png',
    '1-mask.png',
    'labels.json',
  ]);
  const { data, palette } = await readLabels(join(out, '1-labels.png'));
  expect(overlap(data, 2, scenes[0].truth)).toBeGreaterThan(0.97);
  expect(palette[2]).toEqual([16, 32, 48]);
  expect((await readLabels(join(out, '1-mask-2-_band.png'))).data).toEqual(
    data.map((label) => (label === 2 ? 255 : 0)),
  );
  expect(readFileSync(await subjectMask(project, engine, 1, folder))).toEqual(readFileSync(join(out, '1-mask.png')));
  for (const id of [2, 3]) expect(await subjectMask(project, engine, id, folder)).toBeUndefined();
});

/** Paints a photograph's true labels over whatever the solver found, row by row, and marks it finished. */
async function finishExactly(project, id, truth) {
  project.transaction(() => {
    for (let start = 0, end = 1; start < truth.length; end++) {
      if (end % SIZE.width !== 0 && truth[end] === truth[start]) continue;
      const points = [start, end - 1].map((pixel) => [pixel % SIZE.width, Math.floor(pixel / SIZE.width)]);
      new Segmentations(project.db).push(id, { kind: 'brush', label: truth[start], radius: 0.5, points });
      start = end;
    }
  });
  await setFinished(project, engine, id, true);
}

it.each(['drawn', 'labels'])('learns from finished %s what helps the rest, and can forget it', async (source) => {
  const { folder, project, scenes, labelsIn } = await setUp(4, { contrast: 0.35, noise: 0.07 });
  const values = source === 'drawn' ? [0, 1, 0] : [0, 3, 7];
  const truths = scenes.map(({ truth }) => truth.map((label) => values[label]));
  const poor = { coherence: 0, appearanceWeight: 0.3, smoothnessWeight: 0.3 };
  saveOptions(project, source, poor);
  mkdirSync(join(folder, 'rough'));
  for (const [index, { box }] of scenes.entries()) {
    if (source === 'drawn') addStep(project, index + 1, box);
    else
      await importGuess(
        project,
        engine,
        index + 1,
        'labels',
        await saveRough(join(folder, 'rough', 'one.png'), index + 1),
      );
  }
  await expect(learnFromMasks(project, engine, source)).rejects.toThrow('Finish at least two');
  for (const id of [1, 2, 3]) await finishExactly(project, id, truths[id - 1]);
  const before = overlap(await labelsIn(4), values[1], truths[3]);

  expect(await learnFromMasks(project, engine, source)).toMatchObject({ adopted: true, images: 3 });
  expect(overlap(await labelsIn(4), values[1], truths[3])).toBeGreaterThan(before);
  expect(await labelsIn(1)).toEqual(truths[0]);
  forgetLesson(project, source);
  expect(loadSettings(project, source)).toEqual({ options: poor });
});
