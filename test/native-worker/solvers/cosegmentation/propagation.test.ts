import { expect, test } from 'vitest';
import { propagateOptions } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { propagateLabels } from '../../../../native-worker/solvers/cosegmentation/propagation/propagate.ts';
import { sourceOf } from '../../../../native-worker/solvers/cosegmentation/propagation/source.ts';
import { guessFromLabels } from '../../../../native-worker/solvers/crf/refine/guess.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { toRuns } from '../../../../native-worker/solvers/segmentation/runs.ts';
import { overlap } from '../../../support/masks.ts';
import { subjectPhoto } from '../../../support/subjects.ts';

/** `marked` lists photographs with their labels. */
function carry(marked, photo, options = {}) {
  using arena = new Arena();
  const { values } = guessFromLabels(marked[0][1]);
  const sources = marked.map(([own, labels]) => sourceOf(arena, own, toRuns(labels), values));
  const problem = { sources, values, options: propagateOptions.parse(options), seed: 0 };
  const found = propagateLabels(arena, photo, problem, unmonitored);
  return { ...found, labels: { ...found.labels, data: found.labels.data.slice() } };
}

const LARGE = { width: 360, height: 270 };

/** Marks that follow no edge, so that only alignment can find them again: a dot, and a line one pixel wide. */
function arbitraryMarks({ width, height }, shift) {
  const data = new Uint8Array(width * height).map((_, pixel) => {
    const [x, y] = [(pixel % width) + shift, Math.floor(pixel / width)];
    return Math.hypot(x - 70, y - 60) < 25 ? 3 : x === 300 && y > 30 && y < 200 ? 9 : 0;
  });
  return { width, height, data };
}

test('in the same scene, at another exposure, every pixel of the labels is kept', () => {
  const moved = subjectPhoto({ ...LARGE, shift: 18, x: 0.45, gain: 0.45 });
  const found = carry([[subjectPhoto(LARGE).photo, arbitraryMarks(LARGE, 0)]], moved.photo);
  expect(found).toMatchObject({ route: 'alignment', verdict: 'aligned' });
  for (const label of [3, 9]) expect(overlap(found.labels.data, label, arbitraryMarks(LARGE, 18).data)).toBe(1);
});

test('a subject that turned and grew is aligned by itself, even on a background of its own colour', () => {
  const colours = [
    [70, 120, 60],
    [70, 120, 60],
  ];
  const source = subjectPhoto({ ...LARGE, colours, background: 1 });
  const target = subjectPhoto({ ...LARGE, colours, x: 0.58, degrees: 70, radius: 0.36 });
  const found = carry([[source.photo, source.labels]], target.photo);
  expect(found.route).toBe('alignment');
  for (const label of [1, 2]) expect(overlap(found.labels.data, label, target.labels.data)).toBeGreaterThan(0.93);
  const unaligned = carry([[source.photo, source.labels]], target.photo, { route: 'appearance' });
  expect(overlap(unaligned.labels.data, 1, target.labels.data)).toBeLessThan(0.8);
});

test('a subject that changed before a still background is not left where it was', () => {
  const [source, target] = [subjectPhoto({ x: 0.35 }), subjectPhoto({ x: 0.62, degrees: 140, skin: 2 })];
  const { labels } = carry([[source.photo, source.mask]], target.photo);
  expect(overlap(labels.data, 1, target.mask.data)).toBeGreaterThan(0.96);
});

test('several labels are carried by appearance to another pose and background', () => {
  const [source, target] = [
    subjectPhoto(),
    subjectPhoto({ degrees: 200, background: 2, skin: 2, radius: 0.36, gain: 0.9 }),
  ];
  const found = carry([[source.photo, source.labels]], target.photo);
  expect(found).toMatchObject({ route: 'appearance', verdict: 'aligned' });
  for (const label of [1, 2]) expect(overlap(found.labels.data, label, target.labels.data)).toBeGreaterThan(0.95);
});

test('a mask of the surroundings is not mistaken for one of the prominent thing', () => {
  const [source, target] = [subjectPhoto(), subjectPhoto({ x: 0.4, degrees: 90, background: 4, skin: 2 })];
  const { labels } = carry(
    [[source.photo, { ...source.mask, data: source.mask.data.map((label) => 1 - label) }]],
    target.photo,
  );
  expect(overlap(labels.data, 1, target.mask.data, 0)).toBeGreaterThan(0.98);
});

test('a subject that is not there is reported, and a correction teaches its new look', () => {
  const colours = [
    [40, 220, 230],
    [240, 240, 90],
  ];
  const source = subjectPhoto();
  const [corrected, target] = [2, 3].map((index) =>
    subjectPhoto({ colours, background: index, skin: index, degrees: 60 * index }),
  );
  const before = carry([[source.photo, source.mask]], target.photo);
  expect(before.verdict).toBe('failed');
  expect(before.labels.data).not.toContain(1);
  const after = carry(
    [source, corrected].map(({ photo, mask }) => [photo, mask]),
    target.photo,
  );
  expect(after.verdict).toBe('aligned');
  expect(overlap(after.labels.data, 1, target.mask.data)).toBeGreaterThan(0.95);
});
