import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  bend,
  compose,
  IDENTITY,
  invert,
  project,
  toFrame,
  translation,
  unbend,
} from '../../../../native-worker/api/geometry.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { heap } from '../../../../native-worker/parallel/heap.ts';
import { temporaryFolder } from '../../../support/files.ts';
import { alignPair, alignShots, saveShots, scene, shoot, VIEW } from '../../../support/alignment.ts';
import { bicubicAt, blurred, deadLeaves, endpointError, mapped, plane } from '../../../support/scenes.ts';

const reference = shoot();

describe('large motion', () => {
  test.each([
    ['a third of the frame', { x: 107, y: -80 }],
    ['a half turn', { degrees: 180, x: 9 }],
    ['any rotation', { degrees: -67, y: 30 }],
    ['strong perspective', { tilt: [2e-3, 6e-4], degrees: 8 }],
    ['hand-held', { x: 25, y: 14, degrees: 3, zoom: 1.03, tilt: [1e-4, 2e-4] }],
  ])('%s', async (_, motion) => {
    const { verdict, error } = await alignPair(reference, shoot(motion));
    expect(verdict).toBe('aligned');
    expect(error).toBeLessThan(0.05);
  });

  test('a zoom of four, either way', async () => {
    const [wide, close] = [
      shoot({}, undefined, { size: { width: 480, height: 360 } }),
      shoot({ zoom: 4, x: 50, degrees: 20 }, undefined, { size: { width: 480, height: 360 } }),
    ];
    for (const found of [await alignPair(wide, close), await alignPair(close, wide)]) {
      expect(found.verdict).toBe('aligned');
      expect(found.error).toBeLessThan(0.3);
    }
  });

  test('frames of different sizes', async () => {
    const found = await alignPair(
      reference,
      shoot({ x: 30, zoom: 0.8 }, undefined, { size: { width: 180, height: 300 } }),
    );
    expect(found).toMatchObject({ verdict: 'aligned', size: { width: 180, height: 300 } });
    expect(found.error).toBeLessThan(0.05);
  });
});

describe('models', () => {
  test.each([
    ['translation', { x: 4.3, y: -2.6 }],
    ['euclidean', { x: 4.3, degrees: 1 }],
    ['similarity', { x: 4.3, degrees: 1, zoom: 1.01 }],
    ['affine', { x: 4.3, shear: 0.01 }],
    ['homography', { x: 4.3, tilt: [5e-5, 0] }],
  ])('the simplest that explains the pair is chosen: %s', async (model, motion) => {
    expect(await alignPair(reference, shoot(motion))).toMatchObject({ verdict: 'aligned', model });
  });

  test('a named model is kept to', async () => {
    const { matrix } = await alignPair(reference, shoot({ x: 5, degrees: 0.2 }), { options: { model: 'translation' } });
    expect(matrix).toEqual(translation(matrix[2], matrix[5]));
    expect(matrix[2]).toBeCloseTo(-5, 0);
  });

  test('radial distortion straightens what a homography cannot', async () => {
    const barrel = (motion) => {
      const { matrix } = shoot(motion);
      return {
        lens: matrix,
        picture: plane(VIEW, (x, y) => bicubicAt(scene, project(matrix, bend([x, y], 0.1, VIEW)))),
      };
    };
    const shots = [barrel(), barrel({ x: 45, y: 20, degrees: 4 })];
    const truth = (point) =>
      unbend(project(compose(invert(shots[1].lens), shots[0].lens), bend(point, 0.1, VIEW)), 0.1, VIEW);
    const errorOf = (found) => endpointError((point) => toFrame(found, point, VIEW, VIEW), truth, VIEW);
    const [plain, bent] = [await alignPair(...shots), await alignPair(...shots, { options: { radial: true } })];
    expect(bent.verdict).toBe('aligned');
    expect(errorOf(bent)).toBeLessThan(Math.min(0.15, errorOf(plain) / 4));
  });

  test.each([
    [{ method: 'inverse-additive', model: 'homography' }, /cannot fit a homography/],
    [{ method: 'forwards-additive', optimiser: 'newton' }, /inverse update rules/],
  ])('%o is refused with the reason', async (options, message) => {
    await expect(alignPair(reference, reference, { options })).rejects.toThrow(message);
  });
});

describe('deep stacks', () => {
  // The scene fades through unrelated ones, as a thick specimen does while the focus travels through it.
  const layers = [3, 4, 5, 6].map((seed) => deadLeaves({ width: 380, height: 300 }, seed));
  const slice = (depth) => {
    const [below, share] = [Math.min(Math.floor(depth), 2), depth - Math.min(Math.floor(depth), 2)];
    return plane(layers[0], (x, y, i) => (1 - share) * layers[below].data[i] + share * layers[below + 1].data[i]);
  };
  const stack = Array.from({ length: 13 }, (_, n) =>
    shoot({ x: 1.3 * n, y: -n, zoom: 1 + 0.003 * n }, undefined, { of: slice(n / 4) }),
  );

  test.each([false, true])(
    'ends that look nothing like the reference are reached through neighbours (radial: %s)',
    async (radial) => {
      const { frames } = await alignShots(stack, { reference: 6, options: { radial } });
      expect(frames.map(({ verdict }) => verdict)).toEqual(stack.map(() => 'aligned'));
      expect([frames[0].via, frames[12].via]).toEqual([1, 11]);
      expect(Math.max(...frames.map(({ error }) => error))).toBeLessThan(0.5);
    },
  );

  test('threads and a short budget change nothing, with frames that fail or are unreadable among the rest', async () => {
    const files = await saveShots([...stack.slice(3, 10), { picture: plane(VIEW, () => 9) }]);
    writeFileSync(`${files[0]}.txt`, 'hello');
    const frames = [...files.slice(0, 4), files[7], `${files[0]}.txt`, ...files.slice(4, 7)].map((file) => ({ file }));
    const run = async (settings) => {
      const [out, delivered] = [temporaryFolder(), []];
      const options = { composite: 'mean', unlike: false };
      const request = { operation: 'align', inputs: { frames, reference: 1 }, options, out };
      const progress = ({ item }) => item && (delivered[item.index] = structuredClone(item.result));
      const report = await runOperation({ ...request, ...settings }, { progress });
      expect(delivered).toEqual(report.frames);
      expect(heap.bytesInUse).toBe(0);
      const digest = (name) =>
        createHash('sha256')
          .update(readFileSync(join(out, name)))
          .digest('hex');
      return { ...report, solveSeconds: 0, files: readdirSync(out).map(digest) };
    };
    const alone = await run({ threads: 1 });
    expect(alone.frames.map(({ verdict }) => verdict === 'failed')).toEqual(frames.map((_, i) => i === 4 || i === 5));
    expect(alone.frames[6].via).toBe(3);
    for (const settings of [{ threads: 8 }, { threads: 2, memory: 32 }]) expect(await run(settings)).toEqual(alone);
  });

  test('without chaining they fail, and say so', async () => {
    const { frames } = await alignShots([stack[0], stack[4], stack[12]], { options: { chain: 'never' } });
    expect(frames[2]).toMatchObject({ verdict: 'failed', matrix: null });
  });

  test('a burst is aligned to the reference itself, so errors do not add up', async () => {
    const { frames } = await alignShots([0, 1, 2, 3].map((n) => shoot({ x: 3.3 * n })));
    expect(frames.map(({ via }) => via)).toEqual([null, null, null, null]);
  });

  test('the memory held does not grow with the number of frames', async () => {
    const files = await saveShots([reference, shoot({ x: 3 }), shoot({ y: 5 })]);
    const mostHeld = async (count) => {
      let most = 0;
      const inputs = { frames: Array.from({ length: count }, (_, n) => ({ file: files[n % 3] })) };
      const cancelled = () => void (most = Math.max(most, heap.bytesInUse));
      await runOperation(
        { operation: 'align', inputs, options: { transformsOnly: true }, out: files[0] + '.out', threads: 1 },
        { cancelled },
      );
      return most;
    };
    const before = heap.bytesInUse;
    expect(await mostHeld(18)).toBeLessThanOrEqual(1.2 * (await mostHeld(6)));
    expect(heap.bytesInUse).toBe(before);
  });
});

describe('guidance from the user', () => {
  // The left two thirds have moved one way, the rest another.
  const other = shoot({ x: -6, y: 9 });
  const split = shoot({ x: 5 }, (picture) =>
    mapped(picture, (value, x, y) => (x < 215 ? value : other.picture.data[y * VIEW.width + x])),
  );
  const minority = { ...split, matrix: other.matrix };

  test('without any, the larger part wins', async () => {
    expect((await alignPair(reference, split)).error).toBeLessThan(0.05);
  });

  test('a region decides what is aligned', async () => {
    const found = await alignPair(reference, minority, { region: { x: 220, y: 20, width: 90, height: 200 } });
    expect(found.verdict).toBe('aligned');
    expect(found.error).toBeLessThan(0.1);
  });

  test('so does a mask, along a chain too', async () => {
    const raster = {
      ...VIEW,
      channels: 1,
      data: Uint8Array.from(plane(VIEW, (x, y) => (Math.hypot((x - 262) * 2, y - 120) < 90 ? 255 : 0)).data),
    };
    const [mask] = await saveShots([{ raster }]);
    const { frames } = await alignShots([reference, minority, minority], { mask, options: { chain: 'always' } });
    expect(frames[2]).toMatchObject({ verdict: 'aligned', via: 1 });
    expect(frames[2].error).toBeLessThan(0.1);
  });

  test('a mask of another size and a tiny region are refused', async () => {
    const [mask] = await saveShots([{ picture: plane({ width: 50, height: 40 }, () => 255) }]);
    await expect(alignPair(reference, split, { mask })).rejects.toThrow(
      /0\.tif: the mask is 50×40, but the reference is 320×240/,
    );
    await expect(alignPair(reference, split, { region: { x: 310, y: 0, width: 99, height: 99 } })).rejects.toThrow(
      /too little/,
    );
  });

  test('a repeating pattern is doubtful, until dragging or point pairs pick the repeat', async () => {
    const tile = blurred(
      plane(scene, (x, y) => scene.data[(y % 60) * scene.width + (x % 60)]),
      0.7,
    );
    const [first, second] = [{}, { x: 65, y: 2 }].map((motion) => shoot(motion, undefined, { of: tile }));
    const pairs = [
      [80, 50],
      [250, 200],
    ].map(([x, y]) => ({ reference: [x, y], frame: [x - 63, y - 4] }));
    expect(await alignPair(first, second)).toMatchObject({
      verdict: 'doubtful',
      reason: expect.stringMatching(/repeats/),
    });
    for (const request of [{ start: translation(-60, 1) }, { pairs, start: IDENTITY }]) {
      expect((await alignPair(first, { ...second, request })).error).toBeLessThan(0.05);
    }
  });
});

test('the result is the same on any number of threads', async () => {
  const shots = [reference, shoot({ degrees: 40, zoom: 1.2 }), shoot({ x: 7 })];
  const numbers = async (threads) =>
    (await alignShots(shots, { threads })).frames.map(({ matrix, score, errors }) => ({ matrix, score, errors }));
  expect(await numbers(3)).toEqual(await numbers(1));
});
