import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IDENTITY, scaling, toFrame, translation } from '../../../../native-worker/api/geometry.ts';
import { canvasBox } from '../../../../native-worker/solvers/resampling/canvas.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';

const size = { width: 24, height: 16 };
const still = { matrix: IDENTITY, size };
const whole = { x: 0, y: 0, ...size };

const covers = (frame, x, y) => {
  const [u, v] = toFrame(frame, [x, y], size, frame.size);
  return u >= -0.5 && v >= -0.5 && u < frame.size.width - 0.5 && v < frame.size.height - 0.5;
};

const pixelsOf = ({ x, y, width, height }) =>
  Array.from({ length: width * height }, (_, index) => [x + (index % width), y + Math.floor(index / width)]);

function shaken(random, radial) {
  const [small, shift] = [() => random.uniform(-0.12, 0.12), () => random.uniform(-3, 3)];
  const matrix = [1 + small(), small(), shift(), small(), 1 + small(), shift(), small() / 40, small() / 40, 1];
  return {
    matrix,
    size: { width: 22 + random.index(6), height: 16 },
    radial: radial ? { reference: small(), frame: small() } : undefined,
  };
}

test.each(['reference', 'common', 'union'])('with no motion, %s is the whole frame', (canvas) => {
  expect(canvasBox(size, [still, still], canvas)).toEqual(whole);
});

const DRIFTS = [-3, 0, 3].flatMap((x) => [-2, 0, 2].map((y) => [x, y]));

test.each(DRIFTS)('a drift of (%i, %i) crops one side and grows the other', (x, y) => {
  const frames = [still, { matrix: translation(x * 1.05, y * 1.05), size }];
  const [dx, dy] = [Math.abs(x), Math.abs(y)];
  expect(canvasBox(size, frames, 'common')).toEqual({
    x: x < 0 ? dx : 0,
    y: y < 0 ? dy : 0,
    width: 24 - dx,
    height: 16 - dy,
  });
  expect(canvasBox(size, frames, 'union')).toEqual({
    x: x > 0 ? -x : 0,
    y: y > 0 ? -y : 0,
    width: 24 + dx,
    height: 16 + dy,
  });
});

test('the common area is covered by every frame, and brute force finds none larger', () => {
  const property = fc.property(fc.nat(), fc.boolean(), (seed, radial) => {
    const random = new Random(seed);
    const frames = [still, shaken(random, radial), shaken(random, radial)];
    const covered = pixelsOf(whole).map(([x, y]) => frames.every((frame) => covers(frame, x, y)));
    const box = canvasBox(size, frames, 'common');
    expect(pixelsOf(box).every(([x, y]) => covered[y * size.width + x])).toBe(true);
    let largest = 0;
    for (const [left, top] of pixelsOf(whole)) {
      for (let bottom = top, limit = size.width; bottom < size.height; bottom++) {
        let right = left;
        while (right < limit && covered[bottom * size.width + right]) right++;
        limit = right;
        largest = Math.max(largest, (right - left) * (bottom - top + 1));
      }
    }
    expect(box.width * box.height).toBe(largest);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('the union holds every covered pixel', () => {
  const property = fc.property(fc.nat(), fc.boolean(), (seed, radial) => {
    const frame = shaken(new Random(seed), false);
    if (radial) frame.radial = { reference: 0.03, frame: 0.06 };
    const { x, y, width, height } = canvasBox(size, [frame], 'union');
    const covered = pixelsOf({ x: -12, y: -12, width: 56, height: 42 }).filter((pixel) => covers(frame, ...pixel));
    expect(covered.every(([u, v]) => u >= x && v >= y && u < x + width && v < y + height)).toBe(true);
    expect(width * height).toBeLessThan(1.8 * covered.length);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('frames with nothing in common, and absurd sizes, are refused', () => {
  expect(() => canvasBox({ width: 1e9, height: 1e9 }, [still], 'reference')).toThrow(/250 megapixels/);
  expect(() => canvasBox(size, [still, { matrix: translation(30, 0), size }], 'common')).toThrow(/no area in common/);
  expect(() => canvasBox(size, [{ matrix: scaling(0.01), size }], 'union')).toThrow(/span 2400 × 1600/);
  expect(() => canvasBox(size, [{ matrix: [1, 0, 0, 0, 1, 0, 0.1, 0, 1], size }], 'union')).toThrow(/horizon/);
});
