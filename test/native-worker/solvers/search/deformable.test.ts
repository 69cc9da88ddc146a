import { describe, expect, test } from 'vitest';
import { USUAL_MIN_SCORE } from '../../../../native-worker/tools/find/api/find.ts';
import { useThreads } from '../../../../native-worker/parallel/index.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { nearestNeighbours, patchBasis } from '../../../../native-worker/solvers/search/deformable/field.ts';
import { windowScores } from '../../../../native-worker/solvers/search/deformable/scores.ts';
import { searchDeformable } from '../../../../native-worker/solvers/search/deformable/search.ts';
import { largestDifference } from '../../../support/rasters.ts';
import { bicubicAt, cut, deadLeaves, mapped, noisy, plane } from '../../../support/scenes.ts';
import { pasted, searchable, searchOptions, testArena } from '../../../support/search.ts';

/** Some patches are far more popular than others, as in a real field. */
function randomField(arena, { width, height }, template) {
  const random = new Random(width);
  const data = arena.i32(width * height);
  for (let i = 0; i < data.length; i++) data[i] = random.uniform() ** 6 * template.width * template.height;
  return { width, height, data, template };
}

function countsOf(patches) {
  const counts = new Map();
  for (const patch of patches) counts.set(patch, (counts.get(patch) ?? 0) + 1);
  return counts;
}

/** The paper's equations, window by window. */
function directScores(field, measure, { popularity, displacement } = { popularity: 1, displacement: 1 }) {
  const { template } = field;
  const inImage = countsOf(field.data);
  const scores = new Float64Array(field.data.length);
  for (let y = 0; y + template.height <= field.height; y++) {
    for (let x = 0; x + template.width <= field.width; x++) {
      const patches = cut(field, { ...template, x, y }).data;
      const counts = measure.endsWith('dis') ? countsOf(patches) : inImage;
      patches.forEach((patch, i) => {
        const across = Math.abs((patch % template.width) - (i % template.width));
        const down = Math.abs(Math.floor(patch / template.width) - Math.floor(i / template.width));
        const rarity = measure === 'deformation' ? 1 : Math.exp(-counts.get(patch) / popularity);
        const aligned = Math.exp(-across / displacement) + Math.exp(-down / displacement);
        const placing =
          measure === 'ddis' ? 1 / (1 + Math.hypot(across, down)) : ['iwu', 'dis'].includes(measure) ? 1 : aligned;
        scores[y * field.width + x] += rarity * placing;
      });
    }
  }
  return scores;
}

const peakOf = (scores) => scores.reduce((most, score) => Math.max(most, score));

describe.each([
  ['rows of 1,300 pixels', { width: 1300, height: 7 }, { width: 61, height: 5 }],
  ['columns of 1,100 pixels', { width: 6, height: 1100 }, { width: 4, height: 47 }],
  ['one window', { width: 9, height: 12 }, { width: 9, height: 12 }],
])('on %s', (_, size, template) => {
  test.each([['diwu'], ['diwu', { popularity: 9, displacement: 4 }], ['iwu'], ['deformation'], ['dis'], ['ddis']])(
    '%s equals its direct sum (tolerances: %o)',
    (measure, tolerances = undefined) => {
      const arena = testArena();
      const field = randomField(arena, size, template);
      const expected = directScores(field, measure, tolerances);
      expect(largestDifference(windowScores(arena, field, measure, tolerances), expected)).toBeLessThan(
        1e-11 * peakOf(expected),
      );
    },
  );
});

const thing = noisy(deadLeaves({ width: 48, height: 56 }, 11), 6, 1);
const background = noisy(deadLeaves({ width: 200, height: 150 }, 12), 6, 2);

function fieldOf(arena, image, template) {
  return nearestNeighbours(arena, searchable(image).colours(arena, 0), searchable(template).colours(arena, 0));
}

test('scrambling where the patches lie leaves IWU alone and lowers DIWU', () => {
  const arena = testArena();
  const field = fieldOf(arena, pasted(background, thing, [{ centre: [100.5, 70.5] }]), thing);
  const scrambled = { ...field, data: arena.copy(field.data.map((patch) => (patch * 1013) % thing.data.length)) };
  const peaks = (measure) => [field, scrambled].map((each) => peakOf(windowScores(arena, each, measure)));
  expect(peaks('iwu')[1]).toBeCloseTo(peaks('iwu')[0], 9);
  expect(peaks('diwu')[1]).toBeLessThan(peaks('diwu')[0] / 4);
});

test('the field is nearly as close as exhaustive search, at any thread count', () => {
  const arena = testArena();
  const [image, template] = [
    cut(background, { x: 0, y: 0, width: 30, height: 40 }),
    cut(thing, { x: 0, y: 0, width: 21, height: 19 }),
  ];
  const basis = patchBasis(arena);
  const describeAll = ({ width, height, data }) =>
    Array.from(data, (_, pixel) => {
      const clamp = (value, side) => Math.min(Math.max(value, 0), side - 1);
      const valueAt = (i) =>
        data[
          clamp(Math.floor(pixel / width) + (Math.floor(i / 3) % 3) - 1, height) * width +
            clamp((pixel % width) + (i % 3) - 1, width)
        ];
      const values = Array.from({ length: 27 }, (_, i) => valueAt(i));
      return Array.from({ length: 16 }, (_, axis) =>
        values.reduce((sum, value, i) => sum + value * basis[16 * i + axis], 0),
      );
    });
  const [queries, patches] = [describeAll(image), describeAll(template)];
  const gap = (first, second) => Math.sqrt(first.reduce((sum, value, axis) => sum + (value - second[axis]) ** 2, 0));
  const fields = [1, 3].map((threads) => (useThreads(threads), [...fieldOf(arena, image, template).data]));
  useThreads();
  expect(fields[1]).toEqual(fields[0]);
  const found = queries.reduce((sum, query, pixel) => sum + gap(query, patches[fields[0][pixel]]), 0);
  const least = queries.reduce((sum, query) => sum + Math.min(...patches.map((patch) => gap(query, patch))), 0);
  expect(found / least).toSatisfy((ratio) => ratio >= 1 - 1e-6 && ratio < 1.12);
});

describe('a bent and partly hidden copy', () => {
  const bent = plane(thing, (x, y) => bicubicAt(thing, [x + 4 * Math.sin(y / 9), y + 3 * Math.sin(x / 8)]));
  const hidden = mapped(bent, (value, x, y) => (x > 28 && y > 30 ? background.data[y * 200 + x] : value));
  const image = pasted(background, hidden, [{ centre: [130.5, 60.5] }]);
  const search = (within, changes) =>
    searchDeformable(searchable(within), searchable(thing), {
      ...searchOptions(changes),
      minScore: USUAL_MIN_SCORE.deformable,
    });

  test.each([{ measure: 'diwu' }, { measure: 'diwu', tolerant: false }, { measure: 'ddis' }])(
    'is found by %o',
    (changes) => {
      const [best] = search(image, changes);
      expect(Math.hypot(best.x - 107, best.y - 33)).toBeLessThan(7);
    },
  );

  test('is not found where it is absent', () => expect(search(background, {})).toEqual([]));
});
