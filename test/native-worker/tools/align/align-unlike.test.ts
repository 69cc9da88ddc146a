import { describe, expect, test } from 'vitest';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { alignPair, alignShots, shoot, VIEW } from '../../../support/alignment.ts';
import { paint } from '../../../support/rasters.ts';
import { blurred, deadLeaves, mapped, noisy } from '../../../support/scenes.ts';

const reference = shoot();
const negative = (picture) => mapped(picture, (value) => 255 - value);
/** Most edges lose their sign, some keep it and some vanish, as between two sensors. */
const otherSensor = (picture) =>
  noisy(
    blurred(
      mapped(picture, (value) => 128 + 90 * Math.cos(value / 65)),
      0.8,
    ),
    4,
    3,
  );

describe('unlike pictures', () => {
  test.each([
    ['a shifted negative', { x: 12.3, y: -6.6 }, negative, 'translation', 0.1],
    ['a negative on its side', { x: 4, y: 9, degrees: 97 }, negative, 'euclidean', 0.2],
    ['another sensor, turned and zoomed', { x: -14, y: 8, degrees: -11, zoom: 1.12 }, otherSensor, 'similarity', 0.5],
  ])('%s', async (_, motion, look, model, bound) => {
    const frame = await alignPair(reference, shoot(motion, look));
    expect(frame).toMatchObject({ verdict: 'aligned', model, reason: expect.stringContaining('unlike') });
    expect(frame.error).toBeLessThan(bound);
    expect(frame.residual).toBeLessThan(1);
  });

  test('a named model is kept, and the search can be turned off', async () => {
    const frame = shoot({ x: 5, y: 3, degrees: 4 }, negative);
    const affine = await alignPair(reference, frame, { options: { model: 'affine' } });
    expect(affine.model).toBe('affine');
    expect(affine.error).toBeLessThan(0.2);
    expect((await alignPair(reference, frame, { options: { unlike: false } })).verdict).toBe('failed');
  });

  test('the negative of another scene fails', async () => {
    const stranger = { picture: negative(deadLeaves(VIEW, 9)) };
    expect((await alignPair(reference, stranger)).verdict).toBe('failed');
  });

  test('the thread count changes nothing', async () => {
    const shots = [reference, shoot({ x: -5, y: 2, degrees: 6 }, otherSensor)];
    const matricesOn = async (threads) => (await alignShots(shots, { threads })).frames.map(({ matrix }) => matrix);
    const alone = await matricesOn(1);
    expect(alone).not.toContain(null);
    expect(await matricesOn(2)).toEqual(alone);
  });
});

test('data on a high offset is not taken for clipped', async () => {
  const random = new Random(1);
  const raised = ({ matrix, picture }) => {
    const level = (x, y) => (32768 + 2 * picture.data[y * VIEW.width + x] + random.normal(2)) / 65535;
    return { matrix, raster: paint({ ...VIEW, channels: 1, depth: 16 }, level) };
  };
  const frame = await alignPair(raised(reference), raised(shoot({ x: 7.4, y: -4.6 })), { options: { unlike: false } });
  expect(frame.verdict).toBe('aligned');
  expect(frame.error).toBeLessThan(0.05);
});
