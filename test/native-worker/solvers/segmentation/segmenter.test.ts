import { afterEach, describe, expect, it } from 'vitest';
import { contains } from '../../../../native-worker/api/boxes.ts';
import { segmentOptions } from '../../../../native-worker/tools/segment/api/segment.ts';
import { heap } from '../../../../native-worker/parallel/heap.ts';
import { Arena, useThreads } from '../../../../native-worker/parallel/index.ts';
import { guessFromLabels } from '../../../../native-worker/solvers/crf/refine/guess.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Segmenter } from '../../../../native-worker/solvers/segmentation/segmenter.ts';
import { markedScene, overlap } from '../../../support/masks.ts';
import { largestDifference, noise, paint } from '../../../support/rasters.ts';

const [WIDTH, HEIGHT] = [403, 301];
const { image, truth, box, strokes } = markedScene(WIDTH, HEIGHT);

function ask(segmenter, edits, { options = {}, monitor = unmonitored, ...more } = {}) {
  using arena = new Arena();
  const request = { edits, options: segmentOptions.parse({ detail: 0.04, ...options }), ...more };
  const { labels, ...rest } = segmenter.segment(arena, request, monitor);
  return { labels: labels.data.slice(), ...rest };
}

function segment(photo, edits, settings) {
  using segmenter = new Segmenter(photo);
  return ask(segmenter, edits, settings);
}

const dab = (kind, label, x, y, radius = 4) => ({ kind, label, radius, points: [[x, y]] });

afterEach(() => useThreads());

describe('finds known labels at full size, though it solves at a fraction of it', () => {
  it('from a box', () => {
    const { labels, summary } = segment(image, [box]);
    expect(overlap(labels, 1, truth)).toBeGreaterThan(0.995);
    expect(summary.workingSize.width).toBeLessThan(WIDTH * 0.6);
    expect(summary.energies.at(-1)).toBeLessThan(summary.energies[0]);
  });

  it.each([
    ['strokes of three labels', strokes],
    ['a box for one label and strokes for the others', [box, strokes[0], strokes[2]]],
  ])('from %s', (_, edits) => {
    const { labels } = segment(image, edits);
    for (const label of [0, 1, 2]) expect(overlap(labels, label, truth)).toBeGreaterThan(0.99);
  });

  it.each(['euclidean-frank-wolfe', 'prox-lp-accelerated', 'qp-clique'])('with %s', (solver) => {
    expect(overlap(segment(image, [box], { options: { solver } }).labels, 1, truth)).toBeGreaterThan(0.99);
  });
});

describe('among identical discs', () => {
  const CENTRES = [40, 120, 200];
  const discs = paint({ width: 240, height: 100 }, (x, y, c) =>
    CENTRES.some((at) => Math.hypot(x - at, y - 50) < 22) ? 0.9 - 0.3 * c : 0.2,
  );
  const found = (...request) => {
    const { labels } = segment(discs, ...request);
    return CENTRES.map((x) => labels[50 * 240 + x + 12]);
  };
  const around = (x, label = 1) => ({ kind: 'box', label, box: { x: x - 26, y: 24, width: 52, height: 52 } });

  it('takes only those that are boxed or stroked', () => {
    expect(found([around(40), around(200, 2)])).toEqual([1, 0, 2]);
    expect(found([dab('stroke', 1, 120, 50), dab('stroke', 0, 80, 15)])).toEqual([0, 1, 0]);
    expect(found([around(40), dab('stroke', 2, 200, 50)])).toEqual([1, 0, 2]);
  });

  it('corrects a guess where it is told to, and leaves the rest of it', () => {
    const data = Uint8Array.from({ length: 24000 }, (_, pixel) =>
      Number([44, 116].some((x) => Math.hypot((pixel % 240) - x, pixel / 240 - 50) < 24)),
    );
    const guess = { ...guessFromLabels({ width: 240, height: 100, data }), name: 'two' };
    expect(found([], { guess })).toEqual([1, 1, 0]);
    expect(found([dab('stroke', 0, 115, 50)], { guess })).toEqual([1, 0, 0]);
    expect(found([dab('stroke', 5, 195, 50)], { guess })).toEqual([1, 1, 5]);
    expect(found([around(200)], { guess })).toEqual([1, 1, 1]);
  });
});

it('keeps a label inside a box that cuts through its subject', () => {
  const half = { ...box.box, width: box.box.width >> 1 };
  const { labels } = segment(image, [{ ...box, box: half }]);
  expect(labels).toContain(1);
  expect(labels.some((label, pixel) => label === 1 && !contains(half, pixel % WIDTH, Math.floor(pixel / WIDTH)))).toBe(
    false,
  );
});

it('paints an exact mark and changes nothing else, and the eraser gives it back', () => {
  const plain = segment(image, [box]).labels;
  const [x, y] = strokes[1].points[0].map(Math.round);
  const brush = dab('brush', 9, x, y, 0.5);
  expect(largestDifference(segment(image, [box, brush]).labels, plain.with(y * WIDTH + x, 9))).toBe(0);
  expect(largestDifference(segment(image, [box, brush, dab('eraser', 0, x, y)]).labels, plain)).toBe(0);
});

it('solves nothing while only one label has strokes', () => {
  const { values, summary } = segment(image, [strokes[1], strokes[0], { ...strokes[0], kind: 'eraser' }]);
  expect({ values, summary }).toEqual({ values: [1], summary: undefined });
});

it('is doubtful at the boundary and sure away from it', () => {
  const { doubt } = segment(image, strokes);
  const cells = [...doubt.data.keys()].map((cell) => [
    (cell % doubt.width) * doubt.cell,
    Math.floor(cell / doubt.width) * doubt.cell,
  ]);
  const mean = (onBoundary) => {
    const chosen = doubt.data.filter((_, cell) => {
      const pixel = cells[cell][1] * WIDTH + cells[cell][0];
      return onBoundary === (truth[pixel] !== (truth[pixel + 2 * WIDTH] ?? truth[pixel]));
    });
    return chosen.reduce((sum, level) => sum + level, 0) / chosen.length;
  };
  expect(mean(true)).toBeGreaterThan(5 * mean(false));
});

it('answers the same after any history, a cancellation or a change of thread count, and frees its memory', () => {
  const murky = markedScene(WIDTH, HEIGHT, { contrast: 0.25, noise: 0.08, seed: 3 });
  const edits = [murky.box, ...murky.strokes];
  useThreads(1);
  const fresh = [1, 2, 3, 4].map((count) => segment(murky.image, edits.slice(0, count)));
  useThreads(3);
  const before = heap.bytesInUse;
  {
    using session = new Segmenter(murky.image);
    for (const count of [1, 2, 4, 3, 4, 2, 1]) {
      let calls = 0;
      const monitor = () => {
        if (++calls > count) throw new Error('cancelled');
      };
      expect(() => ask(session, [...edits.slice(0, count), dab('stroke', 1, 9, 9)], { monitor })).toThrow('cancelled');
      const { labels, summary } = ask(session, edits.slice(0, count));
      expect(largestDifference(labels, fresh[count - 1].labels)).toBe(0);
      expect(summary).toEqual(fresh[count - 1].summary);
    }
  }
  expect(heap.bytesInUse).toBe(before);
});

it.each([
  [1, 1],
  [1, 40],
  [40, 1],
  [2, 2],
  [5, 3],
  [3000, 2],
])('copes with %i × %i pixels, flat or noisy', (width, height) => {
  for (const photo of [noise({ width, height }), paint({ width, height }, () => 0.5)]) {
    const all = { kind: 'box', label: 1, box: { x: -5, y: -5, width: 9000, height: 9000 } };
    const { labels, summary } = segment(photo, [all, dab('stroke', 1, 0, 0, 0.5)], { options: { detail: 0.01 } });
    expect(labels[0]).toBe(1);
    expect(Number.isFinite(summary.energy)).toBe(true);
  }
});
