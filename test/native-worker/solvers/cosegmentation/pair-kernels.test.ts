import { expect, it } from 'vitest';
import { Arena, kernels } from '../../../../native-worker/parallel/index.ts';
import { BLOCK_LENGTH, BLOCK_UNIT, hogField } from '../../../../native-worker/solvers/cosegmentation/pair/hog.ts';
import { resizeByTent, tentFilter } from '../../../../native-worker/solvers/cosegmentation/pair/picture.ts';
import { borderPrior } from '../../../../native-worker/solvers/cosegmentation/pair/location-cues.ts';
import { slic } from '../../../../native-worker/solvers/cosegmentation/pair/slic.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { largestDifference, noise, paint } from '../../../support/rasters.ts';
import { shared } from '../../../support/scenes.ts';

const range = (length, first = 0) => Array.from({ length }, (_, index) => first + index);
const sum = (items, value = (item) => item) => items.reduce((total, item, index) => total + value(item, index), 0);
const clamp = (at, length) => Math.min(Math.max(at, 0), length - 1);
const level = ({ width, height, data }, x, y, c) => data[3 * (clamp(y, height) * width + clamp(x, width)) + c];

function integers(arena, length, seed) {
  const random = new Random(seed);
  return arena.copy(Int16Array.from({ length }, () => random.index(600) - 300));
}

/** Two boxes along each axis of a grid of `each` values, with zeros beyond its borders. */
function plainTent(values, width, height, each, radius) {
  const pass = (from, dx, dy) =>
    from.map((_, at) => {
      const [x, y] = [Math.floor(at / each) % width, Math.floor(at / each / width)];
      const taps = range(2 * radius + 1, -radius).filter(
        (tap) => clamp(x + dx * tap, width) === x + dx * tap && clamp(y + dy * tap, height) === y + dy * tap,
      );
      return sum(taps, (tap) => from[at + each * tap * (dx + dy * width)]) / (2 * radius + 1);
    });
  return pass(pass(pass(pass(values, 1, 0), 1, 0), 0, 1), 0, 1);
}

it.each([0.4, 1, 1.7])('resizes with a tent, at a step of %f', (step) => {
  using arena = new Arena();
  const image = shared(arena, noise({ width: 13, height: 9 }));
  const size = { width: Math.round(13 / step), height: Math.round(9 / step) };
  const weight = (tap, at) => Math.max(Math.max(step, 1) - Math.abs(tap - ((at + 0.5) * step - 0.5)), 0);
  const taps = range(21, -4);
  const expected = paint(size, (x, y, c) => {
    const total = sum(
      taps,
      (row) => weight(row, y) * sum(taps, (column) => weight(column, x) * level(image, column, row, c)),
    );
    return total / sum(taps, (tap) => weight(tap, x)) / sum(taps, (tap) => weight(tap, y)) / 255;
  });
  expect(largestDifference(resizeByTent(arena, image, step, size).data, expected.data)).toBeLessThanOrEqual(1);
});

it.each([1, 9])('filters with a tent of radius %i', (radius) => {
  using arena = new Arena();
  const data = arena.copy(noise({ width: 11, height: 6, channels: 8, depth: 32 }).data);
  const expected = plainTent([...data], 11, 6, 8, radius);
  tentFilter(data, [6, 11], radius);
  expect(largestDifference(data, expected)).toBeLessThan(1e-5);
});

function plainBlocks(image, faint, turn) {
  const [width, height] = [image.width / 2, image.height / 2];
  const cells = Array(16 * width * height).fill(0);
  for (const y of range(image.height)) {
    for (const x of range(image.width)) {
      const [across, down] = range(3)
        .map((c) => [
          level(image, x + 1, y, c) - level(image, x - 1, y, c),
          level(image, x, y + 1, c) - level(image, x, y - 1, c),
        ])
        .reduce((a, b) => (b[0] ** 2 + b[1] ** 2 > a[0] ** 2 + a[1] ** 2 ? b : a));
      const place = (Math.atan2(down, across) * 8) / Math.PI + turn + 16;
      const first = 16 * ((y >> 1) * width + (x >> 1));
      cells[first + (Math.floor(place) % 16)] += (Math.hypot(across, down) * (1 - (place % 1))) / 4;
      cells[first + ((Math.floor(place) + 1) % 16)] += (Math.hypot(across, down) * (place % 1)) / 4;
    }
  }
  const pooled = plainTent(cells, width, height, 16, 1);
  return range(width * height).flatMap((cell) => {
    const signed = pooled.slice(16 * cell, 16 * cell + 16);
    const block = [...signed, ...range(8).map((bin) => signed[bin] + signed[bin + 8])];
    return block.map((value) => BLOCK_UNIT * Math.min(value / Math.hypot(...block, faint), 0.5));
  });
}

it.each([0, 0.5])('makes histograms of gradients turned by %f bins', (turn) => {
  using arena = new Arena();
  const image = shared(arena, noise({ width: 16, height: 12 }));
  const { data } = hogField(arena, image, 2, { pixelsPerCell: 2, radius: 1, noise: 10 }, turn);
  expect(largestDifference(data, plainBlocks(image, 10, turn))).toBeLessThan(1);
});

it("takes the picture's mean from blocks whose surroundings count for nothing", () => {
  using arena = new Arena();
  const image = shared(arena, noise({ width: 16, height: 12 }));
  const { data } = hogField(arena, image, 2, {
    pixelsPerCell: 2,
    radius: 1,
    noise: 10,
    surround: { cell: 2, share: 0 },
  });
  const plain = plainBlocks(image, 10, 0);
  const means = range(BLOCK_LENGTH).map((bin) => sum(range(48), (cell) => plain[cell * BLOCK_LENGTH + bin]) / 48);
  expect(
    largestDifference(
      data,
      plain.map((value, at) => value - means[at % BLOCK_LENGTH]),
    ),
  ).toBeLessThan(1);
});

it('correlates grids of blocks, whole and square by square', () => {
  using arena = new Arena();
  const [first, second] = [integers(arena, 6 * 4 * BLOCK_LENGTH, 1), integers(arena, 5 * 7 * BLOCK_LENGTH, 2)];
  const product = (x, y, toX, toY) =>
    clamp(toX, 5) !== toX || clamp(toY, 7) !== toY
      ? 0
      : sum(
          range(BLOCK_LENGTH),
          (bin) => first[(y * 6 + x) * BLOCK_LENGTH + bin] * second[(toY * 5 + toX) * BLOCK_LENGTH + bin],
        );

  const grids = [
    arena.struct('DescriptorGrid', { data: first, width: 6, height: 4 }),
    arena.struct('DescriptorGrid', { data: second, width: 5, height: 7 }),
  ];
  const whole = arena.f32(12 * 11);
  kernels.correlateCells(0, 11, ...grids, -6, -3, 12, whole);
  const shifted = (dx, dy) => sum([0, 2], (y) => sum(range(6), (x) => product(x, y, x + dx, y + dy)));
  expect([...whole]).toEqual(range(11, -3).flatMap((dy) => range(12, -6).map((dx) => shifted(dx, dy))));

  const squares = arena.f32(3 * 2 * 9);
  kernels.correlateNearby(0, 2, ...grids, -1, 2, 1, 9, squares);
  const square = (x, y, dx, dy) =>
    x + dx < 0 || x + dx > 3
      ? 0
      : sum(range(4), (at) => product(x + (at & 1), y + (at >> 1), x + dx + (at & 1), y + dy + (at >> 1)));
  const around = (x, y) => range(3, 1).flatMap((dy) => range(3, -2).map((dx) => square(x, y, dx, dy)));
  expect([...squares]).toEqual([0, 2].flatMap((y) => [0, 2, 4].flatMap((x) => around(x, y))));
});

it('finds the nearest patch in a window, and its distance over the farthest', () => {
  using arena = new Arena();
  const [patch, others, nearest, ratio] = [
    integers(arena, 32, 1),
    integers(arena, 5 * 4 * 32, 2),
    arena.i32(1),
    arena.f32(1),
  ];
  kernels.rankPatches(
    0,
    1,
    patch,
    32,
    arena.struct('DescriptorGrid', { data: others, width: 5, height: 4 }),
    arena.copy(Int32Array.of(4, 1)),
    1,
    nearest,
    ratio,
  );
  const window = [3, 4, 8, 9, 13, 14];
  const distances = window.map((other) => Math.hypot(...range(32).map((at) => patch[at] - others[32 * other + at])));
  expect(nearest[0]).toBe(window[distances.indexOf(Math.min(...distances))]);
  expect(ratio[0]).toBeCloseTo(Math.min(...distances) / Math.max(...distances), 5);
});

it('gives each pixel the nearest superpixel centre', () => {
  using arena = new Arena();
  const colours = arena.copy(noise({ width: 8, height: 6, channels: 4, depth: 32 }).data);
  const centres = arena.copy(noise({ width: 4, height: 1, channels: 4, depth: 32 }, 2).data);
  const positions = arena.copy(Float32Array.of(1, 1.5, 5.2, 1, 2, 4, 6, 3.7));
  const owners = arena.i32(48);
  kernels.assignSuperpixels(
    0,
    6,
    colours,
    8,
    6,
    arena.struct('SlicCentres', { colours: centres, positions, columns: 2, rows: 2, spatialWeight: 0.05 }),
    owners,
  );
  const expected = range(48).map((pixel) => {
    const place = (centre) =>
      ((pixel % 8) - positions[2 * centre]) ** 2 + ((pixel >> 3) - positions[2 * centre + 1]) ** 2;
    const distances = range(4).map(
      (centre) => 0.05 * place(centre) + sum(range(4), (c) => (colours[4 * pixel + c] - centres[4 * centre + c]) ** 2),
    );
    return distances.indexOf(Math.min(...distances));
  });
  expect([...owners]).toEqual(expected);
});

const isInDisc = (x, y) => Math.hypot(x - 41, y - 28) < 17;
const disc = paint({ width: 80, height: 60 }, (x, y, c) => (isInDisc(x, y) ? [0.8, 0.2, 0.2] : [0.3, 0.5, 0.6])[c]);

it('makes about as many superpixels as asked, which keep to an edge', () => {
  const { count, owners } = slic(disc, 48);
  expect(Math.abs(count - 48)).toBeLessThan(12);
  const inside = range(count).map((region) =>
    range(owners.length)
      .filter((pixel) => owners[pixel] === region)
      .map((pixel) => Number(isInDisc(pixel % 80, Math.floor(pixel / 80)))),
  );
  expect(sum(inside, (flags) => Math.min(sum(flags), flags.length - sum(flags)))).toBeLessThan(0.01 * owners.length);
});

it('takes for the border whatever no edge parts from it', () => {
  const likeness = borderPrior(disc);
  expect([...likeness].map(Math.round)).toEqual(
    range(likeness.length).map((pixel) => Number(!isInDisc(pixel % 80, Math.floor(pixel / 80)))),
  );
});
