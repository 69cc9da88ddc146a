import { describe, expect, test } from 'vitest';
import { IDENTITY, invert, project } from '../../../../native-worker/api/geometry.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { alignPair, alignShots, scene, shoot, VIEW } from '../../../support/alignment.ts';
import { paint } from '../../../support/rasters.ts';
import { blurred, camera, deadLeaves, mapped, noisy, plane, spots } from '../../../support/scenes.ts';

const reference = shoot();
const MOVED = { x: 12.3, y: -6.6, degrees: 1 };
const stranger = deadLeaves(VIEW, 9);
const exposed = (stops) => (picture) => mapped(picture, (value) => Math.min(value * 2 ** (stops / 2.2), 255));

describe('changing appearance', () => {
  test.each([
    ['four stops over, mostly clipped', exposed(4), 0.1],
    ['four stops under', exposed(-4), 0.05],
    ['out of focus', (picture) => blurred(picture, 3), 0.3],
    [
      'moving light',
      (picture) => mapped(picture, (value, x, y) => value * (0.55 + 0.45 * Math.sin(x / 50 - y / 70))),
      0.05,
    ],
    [
      'another colour channel',
      (picture) => mapped(picture, (value, x, y) => 0.7 * value + 0.3 * stranger.data[y * VIEW.width + x]),
      0.1,
    ],
    ['heavy noise', (picture) => noisy(picture, 40, 7), 0.15],
    [
      'a large moving object',
      (picture) => mapped(picture, (value, x, y) => (x > 200 && y > 60 ? stranger.data[y * VIEW.width + x] : value)),
      0.05,
    ],
  ])('%s', async (_, look, bound) => {
    const { verdict, error } = await alignPair(reference, shoot(MOVED, look));
    expect(verdict).toBe('aligned');
    expect(error).toBeLessThan(bound);
  });

  test('focus breathing is found as a change of scale', async () => {
    const { matrix } = await alignPair(
      reference,
      shoot({ zoom: 1.03 }, (picture) => blurred(picture, 2)),
    );
    expect(matrix[0]).toBeCloseTo(1.03, 2);
    expect(matrix[4]).toBeCloseTo(1.03, 2);
  });

  test('16-bit frames that would be black at 8 bits', async () => {
    const faint = ({ matrix, picture }) => ({
      matrix,
      raster: paint({ ...VIEW, channels: 1, depth: 16 }, (x, y) => picture.data[y * VIEW.width + x] / 2 / 65535),
    });
    const { verdict, error } = await alignPair(faint(reference), faint(shoot(MOVED)));
    expect(verdict).toBe('aligned');
    expect(error).toBeLessThan(0.02);
  });

  test('what is transparent is ignored, though it fills most of both frames', async () => {
    const framed = ({ matrix, picture }) => ({
      matrix,
      raster: paint({ ...VIEW, channels: 2 }, (x, y, channel) =>
        channel ? Number(x < 130) : (x < 130 ? picture : stranger).data[y * VIEW.width + x] / 255,
      ),
    });
    expect((await alignPair(framed(reference), framed(shoot(MOVED)))).error).toBeLessThan(0.1);
  });

  test('dust on the sensor does not hold a faint specimen still', async () => {
    const random = new Random(5);
    const dust = spots(
      VIEW,
      Array.from({ length: 120 }, () => [random.uniform(0, 320), random.uniform(0, 240), 90]),
      1.3,
    );
    const look = (picture) => mapped(picture, (value, x, y) => 150 + value / 8 - dust.data[y * VIEW.width + x]);
    expect((await alignPair(shoot({}, look), shoot(MOVED, look))).error).toBeLessThan(0.2);
  });
});

describe('star fields', () => {
  const SKY = { width: 640, height: 480 };
  const random = new Random(4);
  const scatter = (count, reach) =>
    Array.from({ length: count }, () => [
      random.uniform(-reach, 640 + reach),
      random.uniform(-reach, 480 + reach),
      random.uniform(40, 200),
    ]);
  const [stars, hot] = [scatter(220, 150), spots(SKY, scatter(200, 0), 0.8)];
  const night = (motion) => {
    const matrix = camera(SKY, SKY, motion);
    const sky = spots(
      SKY,
      stars.map(([x, y, brightness]) => [...project(invert(matrix), [x, y]), brightness]),
      1.2,
    );
    const vignetting = (x, y) => 1 - ((x - 320) ** 2 + (y - 240) ** 2) / 3e5;
    return { matrix, picture: plane(SKY, (x, y, i) => (50 + sky.data[i]) * vignetting(x, y) + hot.data[i]) };
  };

  test.each([{ x: 9, degrees: 0.3 }, { x: 1.5 }, { degrees: 50, y: 20 }])(
    'follow the stars, not the hot pixels: %o',
    async (motion) => {
      const { verdict, error } = await alignPair(night({}), night(motion));
      expect(verdict).toBe('aligned');
      expect(error).toBeLessThan(0.1);
    },
  );

  test('a tracked sky stays where it is', async () => {
    expect(await alignPair(night({}), night({}))).toMatchObject({ verdict: 'aligned', matrix: IDENTITY });
  });
});

describe('verdicts', () => {
  test.each([
    ['another scene', { picture: stranger }, /Nothing lines up/],
    ['a blank frame', { picture: plane(VIEW, () => 200) }, /too little detail/],
    [
      'pure noise',
      {
        picture: noisy(
          plane(VIEW, () => 128),
          30,
          3,
        ),
      },
      /./,
    ],
    ['a mirror image', { picture: plane(VIEW, (x, y) => reference.picture.data[(y + 1) * VIEW.width - 1 - x]) }, /./],
    ['a single pixel', { picture: plane({ width: 1, height: 1 }, () => 9) }, /too little detail/],
  ])('%s fails, either way round', async (_, shot, reason) => {
    for (const found of [await alignPair(reference, shot), await alignPair(shot, reference)]) {
      expect(found).toMatchObject({ verdict: 'failed', matrix: null, reason: expect.stringMatching(reason) });
    }
  });

  test('two blank frames are not called aligned', async () => {
    const blank = { raster: paint({ ...VIEW, channels: 3 }, () => 0.5) };
    expect((await alignPair(blank, blank)).verdict).toBe('failed');
  });

  test('a frame that mostly changed is doubtful, and its heat map shows where it was checked', async () => {
    const found = await alignPair(
      reference,
      shoot({ x: 2 }, (picture) =>
        mapped(picture, (value, x, y) => (x > 110 ? stranger.data[y * VIEW.width + x] : value)),
      ),
    );
    expect(found).toMatchObject({ verdict: 'doubtful', reason: expect.stringMatching(/^Only \d+% of the detail/) });
    const { columns, cells } = found.residualMap;
    expect(cells[9 * columns + 3]).toBeLessThan(0.2);
    expect(cells[9 * columns + 20] ?? Infinity).toBeGreaterThan(0.5);
  });

  test('stripes are doubtful, since the frame could slide along them', async () => {
    const stripes = plane(scene, (x) => scene.data[x]);
    const found = await alignPair(
      shoot({}, undefined, { of: stripes }),
      shoot({ x: 3, y: 8 }, undefined, { of: stripes }),
    );
    expect(found).toMatchObject({ verdict: 'doubtful', reason: expect.stringMatching(/one way/) });
  });

  test('brackets from a tripod are left exactly where they are', async () => {
    const { frames } = await alignShots([reference, shoot({}, exposed(2)), shoot({}, exposed(-3))]);
    for (const frame of frames) expect(frame).toMatchObject({ verdict: 'aligned', matrix: IDENTITY });
  });

  test('one frame that fails leaves the others, and the chain, unharmed', async () => {
    const { frames, warnings } = await alignShots(
      [reference, shoot({ x: 3 }), { picture: stranger }, shoot({ x: 6 })],
      { options: { chain: 'always' } },
    );
    expect(frames.map(({ verdict }) => verdict)).toEqual(['aligned', 'aligned', 'failed', 'aligned']);
    expect(frames[3].via).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/2\.tif: failed/)]);
  });
});
