import { expect, it } from 'vitest';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { softenEdges } from '../../../../native-worker/solvers/segmentation/matte.ts';
import { paint, pixelAt } from '../../../support/rasters.ts';

const SIZE = { width: 80, height: 80 };
const [SUBJECT, GROUND] = [
  [0.9, 0.3, 0.2],
  [0.1, 0.7, 0.3],
];
const trueOpacity = (x, y) => Math.min(Math.max(0.5 + (25 - Math.hypot(x - 40, y - 40)) / 5, 0), 1);
const truth = Array.from({ length: 6400 }, (_, pixel) => trueOpacity(pixel % 80, Math.floor(pixel / 80)));
const mask = Uint8Array.from(truth, (opacity) => (opacity > 0.5 ? 255 : 0));
const blurredDisc = (depth) =>
  paint({ ...SIZE, depth }, (x, y, c) => GROUND[c] + trueOpacity(x, y) * (SUBJECT[c] - GROUND[c]));

it.each([
  [8, 255],
  [16, 65535],
  [32, 1],
])('recovers the opacity and colour of a blurred edge at %i bits', (depth, white) => {
  const photo = blurredDisc(depth);
  const opacity = softenEdges(photo, mask, [], 6, unmonitored);
  truth.forEach((expected, pixel) => {
    expect(Math.abs(opacity[pixel] / 255 - expected)).toBeLessThan(0.12);
    expect(opacity[pixel] > 127).toBe(mask[pixel] > 0);
    if (opacity[pixel] === 0) return;
    const colour = pixelAt(photo, pixel % 80, Math.floor(pixel / 80));
    expect(Math.max(...colour.map((level, c) => Math.abs(level / white - SUBJECT[c])))).toBeLessThan(0.1);
  });
});

it('leaves the edge hard where the user painted it, and where the two sides look alike', () => {
  const left = {
    kind: 'polygon',
    label: 1,
    points: [
      [-1, -1],
      [40, -1],
      [40, 81],
      [-1, 81],
    ],
  };
  const opacity = softenEdges(blurredDisc(8), mask, [left], 6, unmonitored);
  const changedColumns = [...opacity.keys()]
    .filter((pixel) => opacity[pixel] !== mask[pixel])
    .map((pixel) => pixel % 80);
  expect(Math.min(...changedColumns)).toBe(41);
  expect(
    softenEdges(
      paint(SIZE, () => 0.5),
      mask,
      [],
      6,
      unmonitored,
    ),
  ).toEqual(mask);
});
