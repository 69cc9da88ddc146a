import { expect, it } from 'vitest';
import { Cloud } from '../../renderer/tools/depth/cloud.ts';
import { colouredSpan, normalAt, paintSelection, pixelAt } from '../../renderer/tools/depth/paint.ts';

const [WIDTH, HEIGHT, FOCAL] = [40, 30, 100];

/** A map of half the size of its photograph. Its red is the column. */
function mapOf(disparityAt) {
  const camera = { focal: FOCAL, centre: [WIDTH - 0.5, HEIGHT - 0.5], baseline: 1, offset: 0 };
  const values = new Float32Array(WIDTH * HEIGHT).map((_, pixel) =>
    disparityAt(2 * (pixel % WIDTH) + 1 - WIDTH, 2 * Math.floor(pixel / WIDTH) + 1 - HEIGHT),
  );
  const summary = { kind: 'disparity', size: { width: 2 * WIDTH, height: 2 * HEIGHT }, camera };
  const colours = new Uint8Array(3 * values.length).map((_, at) => (at % 3 ? 0 : (at / 3) % WIDTH));
  return {
    width: WIDTH,
    height: HEIGHT,
    summary,
    channels: [values],
    occluded: new Uint8Array(values.length),
    colours,
  };
}

it('gives a floor a normal that points up, right to the edge of what stands on it', () => {
  const map = mapOf((x, y) => (x > 0 ? 40 : y / 2));
  expect(normalAt(map, pixelAt(map, [39, 50]))).toEqual([0, 1, 0].map((part) => expect.closeTo(part, 5)));
  expect(normalAt(map, pixelAt(map, [40, 50]))).toEqual([0, 0, 1].map((part) => expect.closeTo(part, 5)));
  expect(pixelAt(map, [80, 50])).toBeUndefined();
});

it('leaves strays out of the colours, and veils what is not selected', () => {
  const map = mapOf((x, y) => (x === 1 && y === 1 ? 900 : x > 0 ? 20 : 10));
  expect(colouredSpan(map)).toEqual([10, 20]);
  const opacities = paintSelection(map, [15, 25]).filter((_, at) => at % 4 === 3);
  expect([opacities[0] > 0, opacities[WIDTH - 1]]).toEqual([true, 0]);
});

it('draws the cloud as the photograph from the front, and with parallax from the side', () => {
  const cloud = new Cloud(mapOf((x) => (Math.abs(x) < 4 ? 12 : 10)));
  const middleRow = (yaw) => {
    const pixels = cloud.draw({ width: WIDTH, height: HEIGHT }, { yaw, pitch: 0, zoom: 1 });
    return Array.from({ length: WIDTH }, (_, x) => pixels[4 * (15 * WIDTH + x)]);
  };
  middleRow(0).forEach((column, x) => expect(Math.abs(column - x)).toBeLessThanOrEqual(1));
  expect(middleRow(0.5).indexOf(20)).toBeGreaterThan(23);
  expect(middleRow(-0.5).indexOf(20)).toBeLessThan(17);
});
