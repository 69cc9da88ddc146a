import { determinant, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { Field } from '../../../../native-worker/solvers/crf/index.ts';
import { GRID_STEPS } from '../../../../native-worker/solvers/graphcut/max-flow.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { setExcess } from '../../../../native-worker/solvers/segmentation/costs.ts';
import { enlarge } from '../../../../native-worker/solvers/segmentation/enlarge.ts';
import { cutLabels } from '../../../../native-worker/solvers/segmentation/grabcut.ts';
import { fitMixture } from '../../../../native-worker/solvers/segmentation/mixture.ts';
import { ColourPyramid, toRgb8 } from '../../../../native-worker/solvers/segmentation/pyramid.ts';
import { fromRuns, toRuns } from '../../../../native-worker/solvers/segmentation/runs.ts';
import { PixelGraph } from '../../../../native-worker/solvers/segmentation/pixel-graph.ts';
import { largestDifference, LAYOUTS, noise, paint, pixelAt } from '../../../support/rasters.ts';

const range = (length) => Array.from({ length }, (_, index) => index);
const whole = ({ width, height }, level = 0) => ({ level, x: 0, y: 0, width, height });

function randomField(arena, count, planes, draw) {
  const field = Field.zeros(arena, count, planes);
  for (const plane of range(planes)) field.plane(plane).set(range(count).map((point) => draw(point, plane)));
  return field;
}

describe('the pyramid', () => {
  it.each(LAYOUTS)('reads $channels channels of $depth bits as RGB, stretching deep ones', (layout) => {
    using arena = new Arena();
    const top = layout.depth === 8 ? 1 : 0.25;
    const image = paint({ width: 16, height: 1, ...layout }, (x, _, channel) => (top * ((x + channel) % 16)) / 15);
    const expected = range(48).map((at) => 17 * ((Math.floor(at / 3) + (layout.channels < 3 ? 0 : at % 3)) % 16));
    expect([...toRgb8(arena, image).data]).toEqual(expected);
  });

  it('halves by the mean of each block, repeating an odd last row and column', () => {
    using arena = new Arena();
    const image = noise({ width: 37, height: 21 });
    const at = (x, y, channel) => pixelAt(image, Math.min(x, 36), Math.min(y, 20))[channel];
    const mean = (x, y, c) =>
      (at(2 * x, 2 * y, c) + at(2 * x + 1, 2 * y, c) + at(2 * x, 2 * y + 1, c) + at(2 * x + 1, 2 * y + 1, c)) / 4;
    const expected = range(19 * 11 * 3).map((i) => Math.round(mean(Math.floor(i / 3) % 19, Math.floor(i / 57), i % 3)));
    expect([...new ColourPyramid(arena, image).level(1).data]).toEqual(expected);
  });
});

it('a mixture of separate clusters costs what their Gaussians do', () => {
  using arena = new Arena();
  const random = new Random(1);
  const clusterOf = (point) => Math.min(point % 4, 2);
  const features = randomField(arena, 403, 3, (point, d) => 200 * clusterOf(point) * (d - 1) + random.normal(2 + d));
  const costs = Field.zeros(arena, 403);
  expect(fitMixture(features, new Uint8Array(403).fill(5), 4, 3, costs)).toBe(false);
  expect(fitMixture(features, new Uint8Array(403).fill(5), 5, 3, costs)).toBe(true);
  for (const cluster of range(3)) {
    const members = range(403).filter((point) => clusterOf(point) === cluster);
    const centred = new Matrix(members.map((point) => range(3).map((d) => features.plane(d)[point]))).center('column');
    const covariance = centred.transpose().mmul(centred).div(members.length).add(Matrix.eye(3));
    const constant = Math.log(403 / members.length) + Math.log((2 * Math.PI) ** 3 * determinant(covariance)) / 2;
    const expected = centred
      .mmul(inverse(covariance))
      .mul(centred)
      .sum('row')
      .map((square) => constant + square / 2);
    expect(
      largestDifference(
        members.map((point) => costs.data[point]),
        expected,
      ),
    ).toBeLessThan(1e-3);
  }
});

it('excess costs are measured from the cheapest label, and capped', () => {
  using arena = new Arena();
  const random = new Random(2);
  const costs = randomField(arena, 11, 3, () => random.index(20));
  const excess = setExcess(costs.like(arena), costs, 8);
  for (const point of range(11)) {
    const own = range(3).map((label) => costs.plane(label)[point]);
    expect(range(3).map((label) => excess.plane(label)[point])).toEqual(
      own.map((cost) => Math.min(cost - Math.min(...own), 8)),
    );
  }
});

describe('a graph', () => {
  const edgesOf = ({ width, height }) =>
    GRID_STEPS.flatMap(([dx, dy], direction) =>
      range(width * (height - dy))
        .filter((from) => (from % width) + dx >= 0 && (from % width) + dx < width)
        .map((from) => ({ from, to: from + dy * width + dx, direction, length: Math.hypot(dx, dy) })),
    );
  const contrastOf = (graph, { from, to }) =>
    Math.hypot(...range(3).map((d) => graph.colours.plane(d)[from] - graph.colours.plane(d)[to]));

  it('finds geodesic distances that are those of Bellman and Ford, given enough sweeps', () => {
    using arena = new Arena();
    const image = noise({ width: 13, height: 9 });
    const graph = new PixelGraph(arena, whole(image), image, 10);
    const edges = edgesOf(image);
    const mean = edges.reduce((sum, edge) => sum + contrastOf(graph, edge), 0) / (4 * graph.count);
    const expected = range(graph.count).map((pixel) => (pixel === 30 ? 0 : Infinity));
    for (const edge of range(graph.count).flatMap(() => edges)) {
      const step = (contrastOf(graph, edge) / mean + 0.3 * edge.length) / graph.side;
      expected[edge.to] = Math.min(expected[edge.to], expected[edge.from] + step);
      expected[edge.from] = Math.min(expected[edge.from], expected[edge.to] + step);
    }
    const steps = graph.steps(arena, 0.3);
    const distances = graph.distances(
      arena,
      steps,
      Uint8Array.from(expected, (distance) => Number(distance === 0)),
      [1],
    );
    expect(largestDifference(distances.plane(0), expected)).toBeLessThan(0.05);
    expect(largestDifference(graph.spread(steps, graph.spread(steps, distances)).plane(0), expected)).toBeLessThan(
      1e-5,
    );
  });

  it.each([2, 3])('cuts %i labels so that every pixel taken agrees with the minimum found by enumeration', (count) => {
    let taken = 0;
    for (const seed of range(12)) {
      using arena = new Arena();
      const random = new Random(seed);
      const image = noise({ width: 3, height: 3 }, seed);
      const graph = new PixelGraph(arena, whole(image), image, 100);
      const costs = randomField(arena, 9, count, () => random.index(160) / 16);
      const edges = edgesOf(image).map((edge) => ({
        ...edge,
        weight: graph.capacities[edge.direction][edge.from] / 16,
      }));
      const planes = range(count).map((label) => costs.plane(label));
      const energyOf = (labels) =>
        labels.reduce((sum, label, pixel) => sum + planes[label][pixel], 0) +
        edges.reduce((sum, { from, to, weight }) => sum + (labels[from] === labels[to] ? 0 : weight), 0);
      const all = range(count ** 9).map((code) => range(9).map((pixel) => Math.floor(code / count ** pixel) % count));
      const energies = all.map(energyOf);
      const least = Math.min(...energies);
      const minima = all.filter((_, code) => energies[code] === least);
      const found = [...cutLabels({ graph, values: range(count) }, costs, unmonitored)];
      if (count === 2) expect(energyOf(found)).toBe(least);
      for (const label of range(count)) {
        const side = arena.u8(9);
        graph.cut(costs, label, side, unmonitored);
        for (const pixel of range(9).filter((pixel) => side[pixel])) {
          taken++;
          expect(minima.map((labels) => labels[pixel])).toContain(label);
          expect(found[pixel]).toBe(label);
        }
      }
    }
    expect(taken).toBeGreaterThan(30);
  });
});

it('doubling labels matches a plain vote of the coarse pixels around', () => {
  using arena = new Arena();
  const pyramid = new ColourPyramid(arena, noise({ width: 83, height: 31 }));
  const [fine, coarse] = [pyramid.level(0), pyramid.level(1)];
  const labelAt = (x, y) => (Math.hypot(x - 12, y - 7) < 5.5 ? 4 : x + y / 2 > 36 ? 9 : 0);
  const around = (x, y, radius) =>
    range((2 * radius + 1) ** 2)
      .map((index) => [x + (index % (2 * radius + 1)) - radius, y + Math.floor(index / (2 * radius + 1)) - radius])
      .filter(([column, row]) => column >= 0 && row >= 0 && column < 42 && row < 16);
  const expected = range(83 * 31).map((pixel) => {
    const [x, y] = [pixel % 83, Math.floor(pixel / 83)];
    const own = labelAt(x >> 1, y >> 1);
    const rival =
      around(x >> 1, y >> 1, 1)
        .map((at) => labelAt(...at))
        .find((label) => label !== own) ?? own;
    const votes = around(x >> 1, y >> 1, 2).map(([column, row]) => {
      const unlikeness = pixelAt(coarse, column, row).reduce(
        (sum, level, c) => sum + (level - pixelAt(fine, x, y)[c]) ** 2,
        20 ** 2,
      );
      const nearness = Math.exp(-(Math.hypot(column - (x - 0.5) / 2, row - (y - 0.5) / 2) ** 2) / (2 * 1.2 ** 2));
      return (
        (nearness / unlikeness ** 2) * (labelAt(column, row) === own ? 1 : -Number(labelAt(column, row) === rival))
      );
    });
    return votes.reduce((sum, vote) => sum + vote) < 0 ? rival : own;
  });
  const labels = Uint8Array.from(range(42 * 16), (pixel) => labelAt(pixel % 42, Math.floor(pixel / 42)));
  expect([...enlarge(arena, pyramid, whole(coarse, 1), labels, 0, unmonitored).data]).toEqual(expected);
});

it.each([1, 15, 16, 17, 100])('runs of a map %i wide are the shortest list that gives it back', (width) => {
  const random = new Random(width);
  let label = 0;
  const data = Uint8Array.from(range(width * 9), () => (label = random.uniform() < 0.08 ? random.index(255) : label));
  const runs = toRuns({ width, height: 9, data });
  expect(fromRuns(runs).data).toEqual(data);
  expect(runs.runs.length).toBe(data.filter((value, pixel) => pixel % width === 0 || value !== data[pixel - 1]).length);
});
