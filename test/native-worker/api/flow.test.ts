import { expect, test } from 'vitest';
import { flowColour, paintFlow, UNKNOWN_FLOW } from '../../../native-worker/api/flow.ts';

test.each([
  [0, 0, [255, 255, 255]],
  [1, 0, [255, 0, 0]],
  [0.5, 0, [255, 128, 128]],
  [2, 0, [191, 0, 0]],
  [0, 1, [255, 230, 0]],
  [-1, 0, [0, 209, 255]],
  [0, -1, [88, 0, 255]],
])('the flow (%f, %f) has its Middlebury colour', (u, v, colour) => {
  expect(flowColour(u, v)).toEqual(colour);
});

test('unknown and masked flow is transparent, and does not set the scale', () => {
  const data = Float32Array.of(4, 0, UNKNOWN_FLOW, 0, NaN, 0, 100, 0);
  const pixels = paintFlow({ width: 4, height: 1, data }, { mask: Uint8Array.of(255, 255, 255, 0) });
  expect([...pixels]).toEqual([255, 0, 0, 255, ...Array(12).fill(0)]);
});
