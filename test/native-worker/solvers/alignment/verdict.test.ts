import { expect, test } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { preparePicture } from '../../../../native-worker/solvers/alignment/picture.ts';
import { judge } from '../../../../native-worker/solvers/alignment/verdict.ts';
import { noise } from '../../../support/rasters.ts';

test.each([
  ['a turn and a zoom', [1.2, -0.3, 0, 0.3, 1.2, 0, 0, 0, 1], 'aligned'],
  ['a fivefold stretch', [2.5, 0, 0, 0, 0.5, 0, 0, 0, 1], 'failed'],
  ['a shear', [1, 2, -60, 0, 1, 0, 0, 0, 1], 'failed'],
  ['a mirror', [-1, 0, 63, 0, 1, 0, 0, 0, 1], 'failed'],
])('however well the detail agrees, %s (%j) is %s', (_, matrix, verdict) => {
  using arena = new Arena();
  const picture = preparePicture(arena, noise({ width: 64, height: 64 }), false);
  const quality = { inliers: Array(50).fill({ information: [1, 0, 1] }), textured: 50, score: 1 };
  expect(judge({ reference: picture, frame: picture }, matrix, quality).verdict).toBe(verdict);
});
