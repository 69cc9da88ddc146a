import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { alignExportOptions, alignSetup } from '../../../../main/tools/align/api.ts';
import { exportAlignment } from '../../../../main/tools/align/export.ts';
import { alignments } from '../../../../main/tools/align/store.ts';
import { alignSet, placeFrame, refineFrame } from '../../../../main/tools/align/run.ts';
import { applyResult } from '../../../../main/tools/align/transfer.ts';
import { addPhotos } from '../../../../main/projects/import.ts';
import { IDENTITY } from '../../../../native-worker/api/geometry.ts';
import { temporaryProject } from '../../../support/projects.ts';
import { disagreement, moved, shoot } from '../../../support/shots.ts';

const MOTIONS = [moved(7, -4, 1), IDENTITY, moved(-5, 9)];

async function alignedProject() {
  const { home, project, engine } = temporaryProject();
  const files = await Promise.all(MOTIONS.map((motion, index) => shoot(join(home, `set/${index}.png`), motion)));
  const { added: ids } = await addPhotos(project, engine, files);
  const { setId } = project.image(ids[0]);
  const setup = alignSetup.parse({ referenceId: ids[1], options: { model: 'euclidean' } });
  const result = await alignSet(project, engine, setId, setup);
  const exportTo = (name, alignment, options) =>
    exportAlignment(project, engine, alignment, alignExportOptions.parse(options), {
      folder: join(home, name),
      mayReplace: () => false,
    });
  return { home, project, engine, files, ids, setId, result, exportTo };
}

test('a result records how it was made, without a path, and can be made again', async () => {
  const { home, project, engine, setId, result } = await alignedProject();
  for (const [index, { matrix }] of result.outcome.frames.entries()) {
    expect(disagreement(matrix, MOTIONS[index])).toBeLessThan(0.05);
  }
  expect(result.recipe.options).toMatchObject({ model: 'euclidean', radial: false });
  expect(JSON.stringify(result)).not.toContain(home);
  const again = await alignSet(project, engine, setId, alignSetup.parse(result.recipe));
  expect(again.outcome.frames).toEqual(result.outcome.frames);
});

test('placing and refining a frame make new results, and leave the other frames alone', async () => {
  const { project, engine, ids, result, exportTo } = await alignedProject();
  const placed = placeFrame(project, result.id, ids[2], moved(0, 5));
  expect(placed.outcome.frames[2]).toMatchObject({ verdict: 'doubtful', matrix: moved(0, 5) });
  expect((await exportTo('sure', placed, { doubtful: false, transforms: false })).files).toEqual(['0.tif', '1.tif']);

  const refined = await refineFrame(project, engine, placed.id, ids[2], { start: moved(0, 5) });
  expect(disagreement(refined.outcome.frames[2].matrix, MOTIONS[2])).toBeLessThan(0.05);
  expect(refined.outcome.frames.slice(0, 2)).toEqual(result.outcome.frames.slice(0, 2));
  expect(refined.recipe.basedOn).toBe(placed.id);
  expect(alignments.result(project, result.id)).toEqual(result);
});

test('a missing original fails alone, in aligning and in exporting', async () => {
  const { project, engine, files, setId, result, exportTo } = await alignedProject();
  rmSync(files[2]);
  const { outcome } = await alignSet(project, engine, setId);
  expect(outcome.frames.map(({ verdict }) => verdict)).toEqual(['aligned', 'aligned', 'failed']);
  const report = await exportTo('out', result, {});
  expect(report).toMatchObject({ files: ['0.tif', '1.tif', 'transforms.json'], partial: true });
  expect(report.warnings.join()).toContain('2.png');
});

test('a frame excluded afterwards is left out of the images, and keeps its place among the transforms', async () => {
  const { home, project, ids, result, exportTo } = await alignedProject();
  project.images.exclude(ids[0], true);
  await exportTo('out', result, {});
  expect(readdirSync(join(home, 'out'))).toEqual(['1.tif', '2.tif', 'transforms.json']);
  const { reference, frames } = JSON.parse(readFileSync(join(home, 'out/transforms.json'), 'utf8'));
  expect([reference.index, frames.length]).toEqual([1, 3]);
  expect(
    (await exportTo('merged', result, { frames: false, transforms: false, composite: 'mean' })).files,
  ).toHaveLength(1);
});

test('transforms go only to a set of as many photographs', async () => {
  const { project, engine, files, result } = await alignedProject();
  const { added } = await addPhotos(project, engine, files.slice(1), { name: 'Short' });
  expect(() => applyResult(project, result.id, project.image(added[0]).setId)).toThrow(
    'Short: it has 2 photographs, but set has 3 transforms',
  );
});
