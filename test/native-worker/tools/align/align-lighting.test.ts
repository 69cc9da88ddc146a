import { expect, test } from 'vitest';
import { alignShots } from '../../../support/alignment.ts';
import { reliefShots } from '../../../support/relief.ts';

const MOTIONS = [
  {},
  { x: 3, y: -2, degrees: 1 },
  { x: -4, y: 1.5, degrees: -1 },
  { x: 2, y: 4, zoom: 1.01 },
  { x: -1, y: -3, degrees: 1.5 },
];
const litFrom = (angles, size) => {
  const shoot = reliefShots(size);
  return angles.map((degrees, index) => shoot(degrees, MOTIONS[index]));
};
const shots = litFrom([0, 30, 60, 180, 220], { width: 200, height: 150 });
const worstOf = ({ frames }) => Math.max(...frames.map(({ error }) => error));

test('frames lit from the other side fail without learned lighting', async () => {
  expect(worstOf(await alignShots(shots))).toBeGreaterThan(1);
});

test.each([{ model: 'affine', lightingRegions: 2, lightingModes: 12 }, { model: 'homography' }])(
  'learned lighting aligns them, with %o',
  async (options) => {
    const report = await alignShots(shots, { options: { learnLighting: true, ...options } });
    expect(report.frames.map(({ verdict }) => verdict)).toEqual(shots.map(() => 'aligned'));
    expect(report.frames[3]).toMatchObject({ model: options.model, reason: expect.stringContaining('learned') });
    expect(worstOf(report)).toBeLessThan(0.1);
  },
);

test('two frames are too few to learn from, and are aligned as usual', async () => {
  const report = await alignShots(shots.slice(0, 2), { options: { learnLighting: true } });
  expect(report.warnings).toEqual([expect.stringContaining('at least 3 frames')]);
  expect(worstOf(report)).toBeLessThan(0.2);
});
