import { expect, test } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { bytesOf } from '../../../../native-worker/io/images/image.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { combine } from '../../../../native-worker/solvers/resampling/combine.ts';
import { largestDifference, noise, paint } from '../../../support/rasters.ts';

function merge(frames, method, { channels, data } = frames[0]) {
  using arena = new Arena();
  let end = 0;
  const strips = frames.map((frame) => ({
    byteOffset: (end += frame.data.byteLength) - frame.data.byteLength,
    channels: frame.channels,
    sampleBytes: frame.data.BYTES_PER_ELEMENT,
  }));
  const target = arena.like(data);
  combine(arena.copy(Buffer.concat(frames.map(({ data }) => bytesOf(data)))), strips, method, channels, target);
  return [...target];
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

function clippedMean(values) {
  const distances = values.map((value) => Math.abs(value - median(values)));
  const reach = (3 * 1.4826 * median(distances) * values.length) / (values.length - 0.8);
  return mean(values.filter((_, index) => distances[index] <= reach));
}

const PLAIN = { mean, median, 'sigma-clip': clippedMean };
const COUNTS = [1, 2, 3, 4, 5, 8, 13, 33, 100];

test.each(Object.keys(PLAIN))('%s is its plain definition, for any number of frames', (method) => {
  for (const count of COUNTS) {
    const frames = Array.from({ length: count }, (_, seed) => noise({ width: 30, height: 1, depth: 32 }, seed));
    for (const { data } of frames) data.set(data.map((value) => value ** 6));
    const expected = [...frames[0].data].map((_, index) => PLAIN[method](frames.map(({ data }) => data[index])));
    expect(largestDifference(merge(frames, method), expected)).toBeLessThan(1e-5);
  }
});

test.each(Object.keys(PLAIN))('%s leaves out transparent pixels and NaNs', (method) => {
  const grey = (...values) => ({ channels: 2, data: Float32Array.from(values) });
  const frames = [grey(0.25, 1, 0.5, 1, 1, 0), grey(1, 0, NaN, 1, 1, 0), grey(0.75, 1, 1, 0, 1, 0)];
  expect(merge(frames, method)).toEqual([0.5, 1, 0.5, 1, 0, 0]);
});

test('frames of different depths and channels meet on one scale', () => {
  const frames = [
    { channels: 3, data: Uint16Array.of(0, 13107, 65535) },
    { channels: 1, data: Uint8Array.of(51) },
  ];
  expect(largestDifference(merge(frames, 'mean'), [6553.5, 13107, 39321])).toBeLessThanOrEqual(0.5);
});

test('clipping removes a satellite, and more noise than the median does', () => {
  const random = new Random(1);
  const layout = { width: 4000, height: 1, channels: 1, depth: 16 };
  const frames = Array.from({ length: 12 }, (_, index) =>
    paint(layout, () => (index === 5 ? 1 : 0.2 + random.normal(0.01))),
  );
  const error = (method) => Math.sqrt(mean(merge(frames, method).map((value) => (value / 65535 - 0.2) ** 2)));
  expect(error('sigma-clip')).toBeLessThan((1.08 * 0.01) / Math.sqrt(11));
  expect(error('sigma-clip')).toBeLessThan(0.9 * error('median'));
  expect(error('mean')).toBeGreaterThan(0.06);
});
