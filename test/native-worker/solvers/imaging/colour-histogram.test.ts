import { expect, test } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import {
  bhattacharyya,
  COLOUR_BINS,
  colourHistogram,
} from '../../../../native-worker/solvers/imaging/colour-histogram.ts';

const binOf = (first, second, third) => (first * 32 + second) * 32 + third;

test.each([Uint8Array, Int32Array])('weighs each pixel by its owner, and smooths each channel as asked', (Owners) => {
  using arena = new Arena();
  const bins = Uint16Array.of(binOf(5, 6, 7), binOf(0, 31, 0), binOf(20, 20, 20));
  const histogram = (weights, border = 'replicate') =>
    colourHistogram(
      arena.f32(COLOUR_BINS),
      { bins, owners: Owners.of(0, 2, 1), weights },
      { passes: [2, 0, 1], border },
    );
  const shares = histogram([3, 0, 1]);
  expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 5);
  expect(shares[binOf(6, 6, 8)]).toBeCloseTo(0.75 * (2 / 9) * (1 / 3), 6);
  expect([shares[binOf(5, 7, 7)], shares[binOf(20, 20, 20)]]).toEqual([0, 0]);
  expect(bhattacharyya(shares, histogram([0, 0, 1]))).toBeCloseTo(0.5, 5);
  expect(histogram([0, 0, 1], 'zero').reduce((sum, share) => sum + share)).toBeCloseTo((5 / 9) * (2 / 3), 5);
  expect(histogram([0, 0, 0]).some(Boolean)).toBe(false);
});
