import { expect, test } from 'vitest';
import { invert, project } from '../../native-worker/api/geometry.ts';
import { Morph, partnerOf } from '../../renderer/tools/match/correspondence.ts';

const [PHOTO, GRID] = [
  { width: 80, height: 40 },
  { width: 40, height: 20 },
];
const MIRROR = [-1, 0, 79, 0, 1, 0, 0, 0, 1];

/** A subject in cells 10 to 19 across, which the other photograph shows mirrored and 8 pixels lower. */
function mirroredPair() {
  const cells = Array.from({ length: GRID.width * GRID.height }, (_, cell) => [
    cell % GRID.width,
    Math.floor(cell / GRID.width),
  ]);
  const mask = Uint8Array.from(cells, ([x, y]) => (x >= 10 && x < 20 && y >= 4 && y < 10 ? 255 : 0));
  const data = Float32Array.from(cells.flatMap(([x]) => [project(MIRROR, [2 * x + 0.5, 0])[0] - (2 * x + 0.5), 8]));
  return { ...PHOTO, sketch: { ...GRID, data, mask } };
}

test('a point has a partner anywhere in its photograph, and is known to be on the subject or off it', () => {
  expect(partnerOf(mirroredPair(), [24.5, 10])).toEqual({ point: [54.5, 18], onSubject: true });
  expect(partnerOf(mirroredPair(), [2, 2]).onSubject).toBe(false);
  expect(partnerOf(mirroredPair(), [80, 2])).toBeUndefined();
});

test('a morph changes shape and colour by its share, and a mirrored subject does not fold on the way', () => {
  const flat = (level) => ({ ...GRID, photo: PHOTO, data: new Uint8Array(4 * GRID.width * GRID.height).fill(level) });
  const pair = mirroredPair();
  const halfway = new Morph(pair, [flat(40), flat(200)], invert(MIRROR)).at(0.5);
  const covered = pair.sketch.mask.map((_, cell) => halfway[4 * cell + 3]);
  expect(covered).toEqual(pair.sketch.mask.map((_, cell) => pair.sketch.mask[cell - 2 * GRID.width] ?? 0));
  expect(halfway[4 * (8 * GRID.width + 15)]).toBe(120);
});
