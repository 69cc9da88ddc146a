import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  AROUND_PIXELS,
  polygonOf,
  ringsOf,
  THROUGH_PIXELS,
} from '../../../../native-worker/solvers/segmentation/outlines.ts';
import { areaOf, piecesOf } from '../../../../native-worker/solvers/segmentation/pieces.ts';
import { toRuns } from '../../../../native-worker/solvers/segmentation/runs.ts';
import { filled, labelImages, TANGLE } from '../../../support/annotations.ts';
import { paint } from '../../../support/rasters.ts';

const polygonsIn = (labels, tracing, tolerance) =>
  piecesOf(toRuns(labels)).flatMap(({ value, pieces }) =>
    pieces.map((piece) => ({ label: value, points: polygonOf(piece, tracing, tolerance) })),
  );

test('pieces connect at corners, and holes do not', () => {
  const found = piecesOf(toRuns(TANGLE)).map(({ pieces }) =>
    pieces.map(({ spans, holes }) => [areaOf(spans), holes.length]),
  );
  expect(found[0]).toEqual([
    [30, 2],
    [8, 1],
    [1, 0],
    [1, 0],
  ]);
  expect(found[1]).toEqual([
    [4, 1],
    [1, 0],
    [4, 0],
    [1, 0],
  ]);
});

test.each([
  ['around', AROUND_PIXELS, false],
  ['through', THROUGH_PIXELS, true],
])('polygons %s the pixels give them all back, holes included', async (_, tracing, outline) => {
  const property = fc.asyncProperty(labelImages, async (labels) => {
    expect(await filled(labels, polygonsIn(labels, tracing, 0), { outline })).toEqual(labels.data);
  });
  await fc.assert(property, { seed: 1, numRuns: 100, examples: [[TANGLE]] });
});

test('the signed areas of a piece’s rings add up to its own', () => {
  const signed = (ring) =>
    ring.reduce((sum, [x, y], at) => sum + (ring.at(at - 1)[0] * y - x * ring.at(at - 1)[1]) / 2, 0);
  const property = fc.property(labelImages, (labels) => {
    for (const piece of piecesOf(toRuns(labels)).flatMap(({ pieces }) => pieces))
      expect(ringsOf(piece, AROUND_PIXELS).reduce((sum, ring) => sum + signed(ring), 0)).toBe(areaOf(piece.spans));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('simplifying saves points, strays no further than allowed, and opens no bridge', async () => {
  const radius = (x, y) => Math.hypot(x - 60, y - 60);
  const ring = paint(
    { width: 120, height: 120, channels: 1 },
    (x, y) => Number(Math.abs(radius(x, y) - 40) < 15) / 255,
  );
  const [[exact], [simple]] = [0, 1].map((tolerance) => polygonsIn(ring, AROUND_PIXELS, tolerance));
  expect(simple.points.length).toBeLessThan(exact.points.length / 5);
  const wrong = [...(await filled(ring, [simple])).entries()].filter(([at, label]) => label !== ring.data[at]);
  for (const [at] of wrong)
    expect(Math.abs(Math.abs(radius(at % 120, Math.floor(at / 120)) - 40) - 15)).toBeLessThan(1.5);
});
