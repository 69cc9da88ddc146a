import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { segmentExportOptions } from '../../../../main/tools/segment/api.ts';
import { addPhotos } from '../../../../main/projects/import.ts';
import { importAnnotations } from '../../../../main/tools/segment/annotations.ts';
import { exportMasks } from '../../../../main/tools/segment/export.ts';
import { addStep, draftOf, travel } from '../../../../main/tools/segment/history.ts';
import { undoImport } from '../../../../main/tools/segment/import.ts';
import { labelsOf, saveLabel } from '../../../../main/tools/segment/labels.ts';
import { labellingOf, setFinished } from '../../../../main/tools/segment/solve.ts';
import { writeLabels } from '../../../../native-worker/io/images/labels.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { fromRuns } from '../../../../native-worker/solvers/segmentation/runs.ts';
import { TANGLE } from '../../../support/annotations.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';
import { temporaryProject } from '../../../support/projects.ts';
import { noise } from '../../../support/rasters.ts';

/** A project of a.png, b.png and c.png, and a folder with labels for a, a mask for b, and nothing for c. */
async function setUp() {
  const { home, project, engine } = temporaryProject();
  for (const [seed, name] of ['a', 'b', 'c'].entries())
    await saveImage(join(home, `set/${name}.png`), noise(TANGLE, seed));
  await addPhotos(project, engine, [join(home, 'set')]);
  const source = new OutputFolder(join(home, 'set'));
  await writeLabels(source, 'a-labels.png', { ...TANGLE, palette: [] });
  await writeLabels(source, 'b_mask.png', { ...TANGLE, data: TANGLE.data.map((label) => (label === 3 ? 255 : 0)) });
  const labels = async (imageId) => fromRuns((await labellingOf(project, engine, imageId)).labels).data;
  return { home, project, engine, labels, source: source.path };
}

test('imported labels stay as they are, under the brush and through undo', async () => {
  const { project, engine, labels, source } = await setUp();
  addStep(project, 1, { kind: 'box', label: 1, box: { x: 1, y: 1, width: 5, height: 5 } });
  const report = await importAnnotations(project, engine, 1, source);
  expect(report).toMatchObject({
    imported: { length: 2 },
    skipped: ['c.png: it has no annotations there'],
    failures: [],
  });
  expect(await labels(2)).toEqual(TANGLE.data.map((label) => Number(label === 3)));
  addStep(project, 1, { kind: 'brush', label: 3, radius: 0.5, points: [[0, 0]] });
  expect(await labels(1)).toEqual(TANGLE.data.with(0, 3));
  travel(project, 1, -1);
  expect(await labels(1)).toEqual(TANGLE.data);

  await setFinished(project, engine, 1, true);
  expect((await importAnnotations(project, engine, 1, source)).skipped).toContain(
    'a.png: left alone, as it is finished',
  );
});

test.each([
  ['', { masks: true, cutouts: true, labelImages: true }],
  ['coco', { coco: true }],
])('masks, values, names and colours pass from one project to another through %j', async (subfolder, options) => {
  const [from, to, folder] = [await setUp(), await setUp(), temporaryFolder()];
  await importAnnotations(from.project, from.engine, 1, from.source);
  saveLabel(from.project, { value: 1, name: 'Ring', colour: '#123456' });
  await exportMasks(from.project, from.engine, 1, segmentExportOptions.parse(options), {
    folder,
    mayReplace: () => false,
  });
  await importAnnotations(to.project, to.engine, 1, join(folder, subfolder));
  expect(labelsOf(to.project)).toEqual(labelsOf(from.project));
  for (const imageId of [1, 2]) expect(await to.labels(imageId)).toEqual(await from.labels(imageId));
});

test('a data set follows the pattern of names throughout, and copies an upright original as it is', async () => {
  const { home, project, engine, source } = await setUp();
  await importAnnotations(project, engine, 1, source);
  const target = { folder: join(home, 'out'), pattern: '{set}-{n:2}', mayReplace: () => false };
  await exportMasks(project, engine, 1, segmentExportOptions.parse({ coco: true }), target);
  const { images } = JSON.parse(readFileSync(join(home, 'out/coco/annotations.json')));
  expect(images.map(({ file_name }) => file_name)).toEqual(['set-01.png', 'set-02.png']);
  expect(readFileSync(join(home, 'out/coco/images/set-02.png'))).toEqual(readFileSync(join(source, 'b.png')));
});

test('one undo takes an import back over the whole set, and spares later work', async () => {
  const { project, engine, source } = await setUp();
  const dab = { kind: 'brush', label: 1, radius: 1, points: [[0, 0]] };
  addStep(project, 1, dab);
  const first = await importAnnotations(project, engine, 1, source);
  expect(undoImport(project, first.imported)).toBe(2);
  expect([1, 2].map((id) => draftOf(project, id))).toMatchObject(
    [[dab], []].map((edits) => ({ edits, guess: undefined, canRedo: true })),
  );

  const second = await importAnnotations(project, engine, 1, source);
  addStep(project, 2, dab);
  expect(undoImport(project, second.imported)).toBe(1);
  expect(draftOf(project, 2)).toMatchObject({ edits: [dab], guess: { name: 'b_mask.png' } });
});
