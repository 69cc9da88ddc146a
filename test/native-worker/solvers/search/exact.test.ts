import { describe, expect, test, vi } from 'vitest';
import { translation } from '../../../../native-worker/api/geometry.ts';
import { FourierBounds } from '../../../../native-worker/solvers/search/exact/fourier.ts';
import { Correlation, OperationCount } from '../../../../native-worker/solvers/search/exact/correlation.ts';
import { searchExact } from '../../../../native-worker/solvers/search/exact/search.ts';
import { WalshBounds } from '../../../../native-worker/solvers/search/exact/walsh.ts';
import { paddedWidth } from '../../../../native-worker/solvers/search/tile-fft.ts';
import { newPlane } from '../../../../native-worker/solvers/imaging/raster.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { blurred, cut, deadLeaves, mapped, noisy, plane, shared, warped } from '../../../support/scenes.ts';
import { searchable, testArena } from '../../../support/search.ts';

const scene = deadLeaves({ width: 101, height: 83 }, 3);
const OPTIONS = { count: 1, minScore: -1, overlap: 1, zeroMean: true, bounds: 'auto' };

function correlationAt(image, template, x, y, zeroMean) {
  const [first, second] = [cut(image, { ...template, x, y }).data, template.data];
  const meanOf = (values) => (zeroMean ? values.reduce((sum, value) => sum + value, 0) / values.length : 0);
  const [firstMean, secondMean] = [meanOf(first), meanOf(second)];
  let [product, firstEnergy, secondEnergy] = [0, 0, 0];
  for (let i = 0; i < first.length; i++) {
    product += (first[i] - firstMean) * (second[i] - secondMean);
    firstEnergy += (first[i] - firstMean) ** 2;
    secondEnergy += (second[i] - secondMean) ** 2;
  }
  return firstEnergy < 1e-6 ? 0 : Math.fround(product / Math.sqrt(firstEnergy * secondEnergy));
}

/** Every position, best first; equal scores stay in reading order. */
function exhaustive(stored, storedTemplate, zeroMean) {
  const [image, template] = [stored, storedTemplate].map((each) => searchable(each).grey());
  const all = [];
  for (let y = 0; y + template.height <= image.height; y++)
    for (let x = 0; x + template.width <= image.width; x++)
      all.push({ x, y, score: correlationAt(image, template, x, y, zeroMean) });
  return all.sort((first, second) => second.score - first.score);
}

function distinct(ranked, { width, height }, { count, overlap, minScore }) {
  const covered = (a, b) => Math.max(width - Math.abs(a.x - b.x), 0) * Math.max(height - Math.abs(a.y - b.y), 0);
  const kept = [];
  for (const each of ranked)
    if (
      kept.length < count &&
      each.score >= minScore &&
      kept.every((better) => covered(better, each) / (width * height) <= overlap)
    )
      kept.push(each);
  return kept;
}

function search(image, template, options) {
  return searchExact(searchable(image), searchable(template), { ...OPTIONS, ...options });
}

const wholePixels = ({ matches }) =>
  matches.map(({ x, y, score }) => ({ x: Math.round(x) + 0, y: Math.round(y) + 0, score }));

const tiled = plane(scene, (x, y) => Math.round(scene.data[(y % 20) * scene.width + (x % 24)]));
const box = { x: 40, y: 31, width: 16, height: 16 };
const CASES = {
  'a clean copy': [scene, cut(scene, box)],
  'noise, and sides that are not powers of two': [
    noisy(scene, 8, 1),
    noisy(cut(scene, { ...box, width: 23, height: 13 }), 20, 2),
  ],
  ties: [tiled, cut(tiled, box)],
  'ties that are not perfect': [tiled, noisy(cut(tiled, box), 10, 3)],
  'an absent template': [scene, cut(deadLeaves(scene, 4), { ...box, width: 19, height: 17 })],
  'black and flat areas': [mapped(scene, (value, x, y) => (x < 30 ? 0 : y < 25 ? 200 : value)), cut(scene, box)],
  'a tiny template': [noisy(scene, 2, 5), cut(noisy(scene, 2, 6), { ...box, width: 3, height: 5 })],
  'a template as wide as the image': [scene, cut(scene, { x: 0, y: 9, width: scene.width, height: 7 })],
};

describe.each(Object.entries(CASES))('with %s', (_, [image, template]) => {
  test.each([true, false])('it equals exhaustive search (zero mean: %s)', (zeroMean) => {
    const ranked = exhaustive(image, template, zeroMean);
    const selections = [
      { count: 1 },
      { count: 8 },
      { count: 8, overlap: 0.3 },
      { count: 8, overlap: 0, minScore: 0.6 },
      { count: 8, minScore: 0.95 },
    ];
    for (const selection of selections) {
      const expected = distinct(ranked, template, { ...OPTIONS, ...selection });
      for (const bounds of ['auto', 'walsh', 'fourier'])
        expect(wholePixels(search(image, template, { ...selection, zeroMean, bounds })), bounds).toEqual(expected);
    }
  });
});

const mapFor = (arena, { positions }) => newPlane(arena, { ...positions, width: paddedWidth(positions.width) });

describe('bounds', () => {
  const [image, template] = CASES['noise, and sides that are not powers of two'];

  test.each([true, false])('nest, and bracket the score (zero mean: %s)', (zeroMean) => {
    const arena = testArena();
    const correlation = new Correlation(arena, searchable(image), searchable(template).grey(), zeroMean);
    const walsh = new WalshBounds(arena, correlation, new OperationCount());
    const [projected, transformed] = [walsh, new FourierBounds(arena, correlation)].map((bounder) => {
      const bounds = mapFor(arena, correlation);
      bounder.bound(searchable(image).grey(), bounds, unmonitored);
      return bounds;
    });
    for (const { x, y, score } of exhaustive(image, template, zeroMean).filter((_, index) => index % 23 === 0)) {
      const at = y * projected.width + x;
      expect(transformed.data[at] - score).toSatisfy((excess) => excess >= 0 && excess < 1e-3);
      expect(projected.data[at]).toBeGreaterThanOrEqual(score);
      // A refinement never loosens the bounds that it is given, so each is given none.
      const [candidate, steps] = [{ x, y, level: 0 }, []];
      while (walsh.refine(Object.assign(candidate, { lower: -Infinity, upper: Infinity })))
        steps.push({ ...candidate });
      const rising = [...steps.map(({ lower }) => lower), score, ...steps.map(({ upper }) => upper).reverse()];
      expect(Math.max(...rising.slice(1).map((value, index) => rising[index] - value))).toBeLessThan(1e-9);
      expect(steps.at(-1).upper - steps.at(-1).lower).toBeLessThan(steps[0].upper - steps[0].lower);
    }
  });

  test('are tightened only for candidates that a perfect threshold would keep', () => {
    const eighth = exhaustive(image, template, true)[7].score;
    const uppers = [];
    const { refine } = WalshBounds.prototype;
    using _ = vi.spyOn(WalshBounds.prototype, 'refine').mockImplementation(function (candidate) {
      uppers.push(candidate.upper);
      return refine.call(this, candidate);
    });
    search(image, template, { count: 8, bounds: 'walsh' });
    expect(uppers.length).toBeGreaterThan(8);
    expect(uppers.reduce((least, upper) => Math.min(least, upper))).toBeGreaterThanOrEqual(eighth);
  });

  test.each([
    [
      { width: 300, height: 260 },
      { width: 40, height: 33 },
    ],
    [
      { width: 620, height: 30 },
      { width: 601, height: 9 },
    ],
  ])('from the Fourier transform allow ten times its error (%o)', (size, templateSize) => {
    const arena = testArena();
    const bright = shared(
      arena,
      mapped(deadLeaves(size, 7), (value) => 190 + value / 4),
    );
    for (const zeroMean of [true, false]) {
      const correlation = new Correlation(
        arena,
        searchable(bright),
        cut(bright, { ...templateSize, x: 5, y: 5 }),
        zeroMean,
      );
      const sums = mapFor(arena, correlation);
      const allowed = new FourierBounds(arena, correlation).correlate(bright, sums, unmonitored);
      const { width, height } = correlation.positions;
      let worst = 0;
      for (let position = 0; position < width * height; position += 211) {
        const [x, y] = [position % width, Math.floor(position / width)];
        const sum = cut(bright, { ...templateSize, x, y }).data.reduce(
          (total, value, i) => total + value * correlation.template.data[i],
          0,
        );
        worst = Math.max(worst, Math.abs(sums.data[y * sums.width + x] - sum));
      }
      expect(worst).toBeLessThan(allowed / 10);
    }
  });
});

test('an accurate match costs tens of operations a pixel, where brute force takes 12,288', () => {
  const large = deadLeaves({ width: 512, height: 512 }, 1);
  const place = { x: 200, y: 300, width: 64, height: 64 };
  const { matches, operationsPerPixel } = search(large, cut(large, place), { bounds: 'walsh' });
  expect(matches).toMatchObject([{ ...place, score: 1 }]);
  expect(operationsPerPixel).toBeLessThan(30);
});

test('the default prunes where that pays, and wastes at most one band where it does not', () => {
  const wide = deadLeaves({ width: 2400, height: 800 }, 1);
  const spy = vi.spyOn(WalshBounds.prototype, 'bound');
  const bandsPruned = (template, options) => {
    spy.mockClear();
    expect(search(wide, template, options).matches).toEqual(
      search(wide, template, { ...options, bounds: 'fourier' }).matches,
    );
    return spy.mock.calls.length;
  };
  const place = { x: 900, y: 20, width: 48, height: 48 };
  expect(bandsPruned(cut(wide, place))).toBeGreaterThan(1);
  expect(bandsPruned(cut(wide, { ...place, y: 700 }), { minScore: 0.999 })).toBeGreaterThan(2);
  expect(bandsPruned(noisy(cut(wide, place), 90, 1))).toBe(0);
  expect(bandsPruned(noisy(cut(wide, place), 90, 1), { minScore: 0.9 })).toBe(1);
  spy.mockRestore();
});

test.each(['walsh', 'fourier'])('copies are found in every band of a large image, by %s bounds', (bounds) => {
  const repeated = plane({ width: 3000, height: 600 }, (x, y) =>
    x < 101 ? scene.data[(y % 83) * 101 + x] : (x * y) % 7,
  );
  const { matches } = search(repeated, cut(scene, { x: 9, y: 5, width: 32, height: 32 }), {
    count: 9,
    minScore: 0.99,
    bounds,
  });
  expect(matches.map(({ x, y }) => [x, y])).toEqual([0, 1, 2, 3, 4, 5, 6].map((copy) => [9, 5 + 83 * copy]));
});

test('the position is found to a fraction of a pixel', () => {
  const smooth = blurred(scene, 1);
  const [match] = search(
    warped(smooth, translation(-0.3, 0.4)),
    cut(smooth, { x: 30, y: 20, width: 40, height: 40 }),
    {},
  ).matches;
  expect(Math.hypot(match.x - 30.3, match.y - 19.6)).toBeLessThan(0.12);
});
