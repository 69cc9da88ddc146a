import { inverse, Matrix } from 'ml-matrix';
import { afterEach, describe, expect, it } from 'vitest';
import { Arena, kernels, useThreads } from '../../../../native-worker/parallel/index.ts';
import { GRID_STEPS } from '../../../../native-worker/solvers/graphcut/max-flow.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { censusVolume, costModel, givenCosts } from '../../../../native-worker/solvers/stereo/local/costs.ts';
import { localExpansion } from '../../../../native-worker/solvers/stereo/local/local-expansion.ts';
import { COST_UNIT, PIXEL, PlaneView } from '../../../../native-worker/solvers/stereo/local/plane-view.ts';
import { colourDistance } from '../../../../native-worker/solvers/stereo/views.ts';
import { paint } from '../../../support/rasters.ts';
import { badShare, cameraAt, cardBeforeWall, photograph, trueDisparities, viewOf } from '../../../support/stereo.ts';

afterEach(() => useThreads());

const TINY = { width: 21, height: 9 };
const RANGE = { least: -3, most: 9 };
const PIXELS = Array.from({ length: TINY.width * TINY.height }, (_, at) => [
  at % TINY.width,
  Math.floor(at / TINY.width),
]);

/** Faint noise, so that neither costs nor weights are at their limits. */
function tinyPair(arena, random) {
  const [left, right] = [0, 1].map(() =>
    viewOf(
      arena,
      paint(TINY, () => (100 + random.index(7)) / 255),
    ),
  );
  return { left, right, range: RANGE };
}

const fixed = (plane) => plane.map((part) => Math.round(part * PIXEL));
const indexOf = (view, [x, y]) => view.padding.index(x, y);
const planeAt = (view, pixel) => [0, 1, 2].map((part) => view.planes[part * view.padding.area + indexOf(view, pixel)]);
const costAt = (view, pixel) => view.planes[3 * view.padding.area + indexOf(view, pixel)];

function give(view, pixel, plane, cost) {
  [...plane, cost].forEach((value, part) => (view.planes[part * view.padding.area + indexOf(view, pixel)] = value));
}

/** What a plane costs each pixel of a square, found by offering it where every pixel pays dearly. */
function pricesOf(arena, view, plane, [left, top, side]) {
  const before = view.planes.slice();
  for (const pixel of PIXELS) give(view, pixel, [0, 0, 1], 1 << 24);
  kernels.expandPlane(view.handle, left, top, side, ...plane, view.scratch(arena, side));
  const prices = PIXELS.map((pixel) => costAt(view, pixel));
  view.planes.set(before);
  return prices;
}

function along(values, y, x) {
  const inside = Math.min(Math.max(x, 0), TINY.width - 1);
  const [before, after] = [Math.floor(inside), Math.ceil(inside)].map((column) => values[y * TINY.width + column]);
  return before + (inside % 1) * (after - before);
}

/** Equation 9. */
function rawCost(own, other, [x, y], shift) {
  const gradientOf = ({ channels: [red, green, blue] }) => {
    const grey = red.map((level, at) => 0.299 * level + 0.587 * green[at] + 0.114 * blue[at]);
    return PIXELS.map(([x, y]) => (along(grey, y, x + 1) - along(grey, y, x - 1)) / 2);
  };
  const gap = (first, second) => Math.abs(along(first, y, x) - along(second, y, x + shift));
  const colour = own.channels.reduce((sum, channel, c) => sum + gap(channel, other.channels[c]), 0);
  return 0.1 * Math.min(colour, 10) + 0.9 * Math.min(gap(gradientOf(own), gradientOf(other)), 2);
}

const windowAround = (centre, radius) =>
  [...PIXELS.keys()].filter((at) =>
    PIXELS[at].every((place, axis) => Math.abs(place - PIXELS[centre][axis]) <= radius),
  );

/** Equation 7, with windows clipped to the picture. */
function guidedWeights({ channels }, pixel, radius) {
  const weights = PIXELS.map(() => 0);
  const windows = windowAround(pixel, radius).map((centre) => windowAround(centre, radius));
  for (const members of windows) {
    const colours = new Matrix(members.map((at) => channels.map((channel) => channel[at] / 255))).center('column');
    const spread = colours.transpose().mmul(colours).div(members.length).add(Matrix.eye(3).mul(1e-4));
    const likeness = colours.mmul(inverse(spread)).mmul(Matrix.columnVector(colours.getRow(members.indexOf(pixel))));
    members.forEach((at, row) => (weights[at] += (1 + likeness.get(row, 0)) / members.length / windows.length));
  }
  return weights;
}

function bilateralWeights(view, pixel, radius) {
  const members = windowAround(pixel, 2 * radius);
  return PIXELS.map((_, at) => (members.includes(at) ? Math.exp(-colourDistance(view, pixel, at) / 10) / 20 : 0));
}

describe('the cost of a plane', () => {
  const SQUARE = [0, 0, TINY.width];
  const PLANES = [
    [0, 0, 2],
    [0.31, -0.12, -0.4],
    [-0.07, 0.2, 4.6],
  ];

  it.each([
    ['guided', guidedWeights],
    ['bilateral', bilateralWeights],
  ])('is the sum of equation 6 with %s weights, in both views', (support, weightsOf) => {
    using arena = new Arena();
    const pair = tinyPair(arena, new Random(1));
    const views = PlaneView.both(arena, pair, {
      cost: costModel(arena, pair, 'colour'),
      support,
      radius: 2,
      smoothness: 0,
    });
    views.forEach((view, side) => {
      const [own, other] = side ? [pair.right, pair.left] : [pair.left, pair.right];
      const tested = [0, 19, 20, 95, 100, 188].map((pixel) => ({ pixel, weights: weightsOf(own, pixel, 2) }));
      for (const [a, b, c] of PLANES) {
        const raw = PIXELS.map(([x, y]) => rawCost(own, other, [x, y], view.direction * (a * x + b * y + c)));
        const prices = pricesOf(arena, view, fixed([a, b, c]), SQUARE);
        for (const { pixel, weights } of tested) {
          const expected = weights.reduce((sum, weight, at) => sum + weight * raw[at], 0);
          expect(Math.abs(prices[pixel] / COST_UNIT - expected)).toBeLessThan(0.012);
        }
      }
    });
  });

  it('is the same over a small region as over the whole', () => {
    using arena = new Arena();
    const pair = tinyPair(arena, new Random(2));
    const cost = costModel(arena, pair, 'combined');
    const [view] = PlaneView.both(arena, pair, { cost, support: 'guided', radius: 2, smoothness: 0 });
    const [whole, part] = [SQUARE, [9, 3, 3]].map((square) => pricesOf(arena, view, fixed(PLANES[1]), square));
    for (const at of windowAround(4 * TINY.width + 10, 1))
      expect(Math.abs(whole[at] - part[at])).toBeLessThanOrEqual(1);
  });

  it('interpolates a volume, which the right view reads along its diagonals', () => {
    using arena = new Arena();
    const pair = tinyPair(arena, new Random(3));
    const labels = RANGE.most - RANGE.least + 1;
    const entry = (x, disparity) => 40 + 5 * x + 8 * disparity;
    const volume = arena.u8(PIXELS.length * labels);
    volume.forEach(
      (_, at) => (volume[at] = entry(at % TINY.width, (Math.floor(at / TINY.width) % labels) + RANGE.least)),
    );
    // In a flat picture the filter is a plain mean, which keeps a linear function.
    const flat = viewOf(
      arena,
      paint(TINY, () => 0.5),
    );
    const model = { cost: givenCosts(volume), support: 'guided', radius: 1, smoothness: 0 };
    const views = PlaneView.both(arena, { ...pair, left: flat, right: flat }, model);
    const [left, right] = views.map((view) => pricesOf(arena, view, fixed([0, 0, 2.25]), SQUARE)[4 * TINY.width + 10]);
    expect((256 * left) / COST_UNIT).toBeCloseTo(entry(10, 2.25), 0);
    expect((256 * right) / COST_UNIT).toBeCloseTo(entry(12.25, 2.25), 0);
  });

  it('by census is nothing at the true shift, whatever the exposure', () => {
    using arena = new Arena();
    const random = new Random(4);
    const levels = Array.from({ length: 40 * TINY.height }, () => random.uniform(0.1, 0.5));
    const shot = (shift, gain) =>
      viewOf(
        arena,
        paint({ ...TINY, depth: 32 }, (x, y) => gain * levels[40 * y + x + shift]),
      );
    const volume = censusVolume(arena, { left: shot(0, 1), right: shot(3, 1.9), range: { least: 2, most: 4 } });
    const [before, at, after] = [0, 1, 2].map((label) => [...volume.subarray((12 + label) * TINY.width).slice(7, 17)]);
    expect(at).toEqual(Array(10).fill(0));
    expect(Math.min(...before, ...after)).toBeGreaterThan(0);
  });
});

/** Equations 5 and 10 to 12, in the solver's integers. */
function energyOf(picture, smoothness, planes, costs) {
  let total = costs.reduce((sum, cost) => sum + cost);
  PIXELS.forEach(([x, y], pixel) => {
    for (const [across, down] of GRID_STEPS) {
      if (x + across < 0 || x + across >= TINY.width || y + down >= TINY.height) continue;
      const other = pixel + down * TINY.width + across;
      if (planes[pixel] === planes[other]) continue;
      const [a, b, c] = planes[pixel].map((part, k) => part - planes[other][k]);
      const gap = Math.abs(a * x + b * y + c) + Math.abs(a * (x + across) + b * (y + down) + c);
      const weight = Math.round(
        COST_UNIT * smoothness * Math.max(Math.exp(-colourDistance(picture, pixel, other) / 10), 0.01),
      );
      total += Math.ceil((weight * Math.min(gap, PIXEL)) / PIXEL);
    }
  });
  return total;
}

it('makes the best local move, as enumeration finds it', () => {
  const outcomes = new Set();
  for (let seed = 0; seed < 18; seed++) {
    using arena = new Arena();
    const random = new Random(seed);
    const pair = tinyPair(arena, random);
    const smoothness = random.uniform(0.05, 0.6);
    const [view] = PlaneView.both(arena, pair, {
      cost: costModel(arena, pair, 'colour'),
      support: 'guided',
      radius: 1,
      smoothness,
    });
    const palette = [0, 1, 2, 3].map(() => fixed([random.normal(0.02), random.normal(0.02), random.uniform(2, 2.6)]));
    const [offer] = palette;
    const square = [[0, 7, 18][seed % 3], random.index(TINY.height - 2), 3];
    const prices = pricesOf(arena, view, offer, square);
    const free = windowAround((square[1] + 1) * TINY.width + square[0] + 1, 1);
    // Only the region's surroundings vary, which keeps the enumeration quick.
    const near = windowAround(free[4], 2);
    const planes = PIXELS.map((_, at) => palette[near.includes(at) ? random.index(4) : 1]);
    const costs = PIXELS.map((_, at) =>
      !free.includes(at) ? 0 : prices[at] + (planes[at] === offer ? 0 : Math.round(random.normal(900))),
    );
    PIXELS.forEach((pixel, at) => give(view, pixel, planes[at], costs[at]));
    expect(view.energy() * COST_UNIT).toBe(energyOf(pair.left, smoothness, planes, costs));

    let least = Infinity;
    for (let choice = 0; choice < 2 ** free.length; choice++) {
      const [movedPlanes, movedCosts] = [planes.slice(), costs.slice()];
      free.forEach((at, bit) => (choice >> bit) & 1 && ([movedPlanes[at], movedCosts[at]] = [offer, prices[at]]));
      least = Math.min(least, energyOf(pair.left, smoothness, movedPlanes, movedCosts));
    }
    kernels.expandPlane(view.handle, ...square, ...offer, view.scratch(arena, 3));
    expect(view.energy() * COST_UNIT).toBe(least);
    outcomes.add(PIXELS.filter((pixel, at) => planeAt(view, pixel)[2] !== planes[at][2]).length);
  }
  expect(outcomes.size).toBeGreaterThan(4);
});

describe('local expansion', () => {
  const SIZE = { width: 96, height: 64 };
  const BASELINE = 0.5;
  const cameras = [0, BASELINE].map((x) => cameraAt(SIZE, [x, 0, 0]));

  function solve(cards, { cost = 'combined', support = 'guided', gain = 1, ...search } = {}) {
    using arena = new Arena();
    const photos = cameras.map((camera, side) => photograph(cards, camera, side ? gain : 1));
    const [left, right] = photos.map((photo) => viewOf(arena, photo));
    const pair = { left, right, range: { least: 0, most: 15 } };
    const model = { cost: costModel(arena, pair, cost), support, radius: 3, smoothness: 1 };
    const usual = { start: 'sweep', cells: [5, 15, 25], ransac: true, iterations: 3, mend: true, seed: 0 };
    const solved = localExpansion(pair, model, { ...usual, ...search }, { monitor: unmonitored });
    const truth = trueDisparities(photos[0], cameras[0], BASELINE);
    return { ...solved, values: solved.field.channels[0], truth, seen: photos[0].seen };
  }

  const scene = cardBeforeWall(SIZE.width);
  const isInView = (pixel) => pixel % SIZE.width > 12;

  it.each([{}, { cost: 'colour', start: 'random', ransac: false, iterations: 6 }])(
    'recovers a slanted plane without steps: %o',
    (options) => {
      const { values, truth, energies } = solve(scene.slice(0, 1), options);
      expect(truth[13] - truth[SIZE.width - 1]).toBeGreaterThan(1.2);
      expect(badShare(values, truth, 0.12, isInView)).toBeLessThan(0.02);
      const steps = values.map((value, pixel) => value - values[pixel - 1]);
      expect(badShare(steps, new Float32Array(steps.length), 0.25, isInView)).toBe(0);
      expect(energies).toEqual(energies.toSorted((a, b) => b - a));
      expect(energies.at(-1)).toBeLessThan(energies[0]);
    },
  );

  it.each([
    [{ iterations: 2 }, 0.04],
    [{ support: 'bilateral', iterations: 1 }, 0.04],
    [{ cost: 'census', gain: 0.55, iterations: 1 }, 0.08],
  ])('finds a card, and marks and fills what it hides: %o', (options, allowed) => {
    const { values, truth, field, seen } = solve(scene, options);
    expect(badShare(values, truth, 1)).toBeLessThan(allowed);
    const beside = [...seen.keys()].filter((pixel) => !seen[pixel] && !seen[pixel + 1] && seen[pixel + 3]);
    expect(beside.filter((pixel) => field.occluded[pixel]).length).toBeGreaterThan(0.7 * beside.length);
    expect(badShare(field.occluded, new Uint8Array(seen.length), 0, (pixel) => seen[pixel])).toBeLessThan(0.05);
  });

  it('gives the same result on any number of threads, and another with another seed', () => {
    const [one, three, reseeded] = [
      [1, 0],
      [3, 0],
      [3, 1],
    ].map(([threads, seed]) => {
      useThreads(threads);
      return solve(scene, { iterations: 1, seed }).values;
    });
    expect(three).toEqual(one);
    expect(reseeded).not.toEqual(one);
  });
});
