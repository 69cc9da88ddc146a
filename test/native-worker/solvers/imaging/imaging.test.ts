import fc from 'fast-check';
import { expect, test } from 'vitest';
import { project } from '../../../../native-worker/api/geometry.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { filter } from '../../../../native-worker/solvers/imaging/filter.ts';
import { fourier, inverseFourier } from '../../../../native-worker/solvers/imaging/fourier.ts';
import { Pyramid } from '../../../../native-worker/solvers/imaging/pyramid.ts';
import { colourChannels, toPlane, whiteOf } from '../../../../native-worker/solvers/imaging/raster.ts';
import { warpPlane } from '../../../../native-worker/solvers/imaging/warp.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { largestDifference, LAYOUTS, noise, pixelAt } from '../../../support/rasters.ts';
import { bicubicAt, correlate, plane, shared } from '../../../support/scenes.ts';

const sizes = fc.record({ width: fc.integer({ min: 4, max: 45 }), height: fc.integer({ min: 4, max: 30 }) });
const randomPlane = (size, random) => plane(size, () => random.uniform(0, 255));

test.each(LAYOUTS)('grey is the mean of the colours at $depth bits with $channels channels', (layout) => {
  using arena = new Arena();
  const raster = noise({ width: 13, height: 7, ...layout });
  const colours = colourChannels(raster);
  const expected = plane(raster, (x, y) =>
    pixelAt(raster, x, y)
      .slice(0, colours)
      .reduce((sum, value) => sum + (255 * value) / whiteOf(raster) / colours, 0),
  );
  expect(largestDifference(toPlane(arena, raster).data, expected.data)).toBeLessThan(1e-3);
});

test('the separable filter equals a plain one, with and without decimation', () => {
  const property = fc.property(sizes, fc.nat(3), fc.constantFrom(1, 2), fc.nat(), (size, radius, step, seed) => {
    using arena = new Arena();
    const random = new Random(seed);
    const source = randomPlane(size, random);
    const [across, down] = [0, 1].map(() => Array.from({ length: 2 * radius + 1 }, () => random.uniform(-1, 1)));
    const found = filter(arena, shared(arena, source), across, down, step);
    const full = correlate(source, across, down);
    expect(found.width).toBe(Math.ceil(size.width / step));
    expect(
      largestDifference(found.data, plane(found, (x, y) => full.data[(y * size.width + x) * step]).data),
    ).toBeLessThan(2e-3);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('pixel x of a pyramid level lies at x times its pixel size', () => {
  using arena = new Arena();
  const ramp = plane({ width: 128, height: 128 }, (x, y) => x + 2 * y);
  const level = new Pyramid(arena, shared(arena, ramp)).at(2);
  expect(level.data[12 * level.width + 10]).toBeCloseTo(40 + 2 * 48, 3);
});

test('warping equals plain bicubic sampling, and is unknown outside', () => {
  const property = fc.property(sizes, fc.constantFrom(0.01, 0.5), fc.nat(), (size, reach, seed) => {
    using arena = new Arena();
    const random = new Random(seed);
    const source = randomPlane(size, random);
    const matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1].map(
      (value, i) => value + random.uniform(-1, 1) * [reach, reach, 4, reach, reach, 4, reach / 99, reach / 99, 0][i],
    );
    const found = warpPlane(arena, shared(arena, source), matrix);
    plane(size, (x, y, i) => {
      const [u, v] = project(matrix, [x, y]);
      const inset = Math.min(u, v, size.width - 1 - u, size.height - 1 - v);
      if (inset < -1e-3) expect(found.data[i]).toBeNaN();
      if (inset > 1e-3) expect(Math.abs(found.data[i] - bicubicAt(source, [u, v]))).toBeLessThan(0.01);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('the Fourier transform equals the direct sum, and its inverse undoes it', () => {
  using arena = new Arena();
  const [size, random] = [{ width: 16, height: 8 }, new Random(1)];
  const [real, imaginary] = [0, 1].map(() => randomPlane(size, random).data);
  const spectrum = fourier(arena, { ...size, real: arena.copy(real), imaginary: arena.copy(imaginary) });
  const direct = (turn) =>
    plane(spectrum, (down, across) =>
      real.reduce((sum, value, i) => {
        const angle = 2 * Math.PI * ((across * (i % 16)) / 16 + (down * (i >> 4)) / 8) + turn;
        return sum + value * Math.cos(angle) + imaginary[i] * Math.sin(angle);
      }, 0),
    );
  expect(largestDifference(spectrum.real, direct(0).data)).toBeLessThan(0.02);
  expect(largestDifference(spectrum.imaginary, direct(Math.PI / 2).data)).toBeLessThan(0.02);
  expect(
    largestDifference(
      inverseFourier(arena, spectrum).real.map((value) => value / 128),
      real,
    ),
  ).toBeLessThan(1e-3);
});
