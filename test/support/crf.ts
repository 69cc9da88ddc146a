import { onTestFinished } from 'vitest';
import { crfOptions } from '../../native-worker/tools/segment/api/crf.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { buildCrf, Field } from '../../native-worker/solvers/crf/index.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { paint } from './rasters.ts';

/** An arena that is released when the running test ends. */
export function testArena() {
  const arena = new Arena();
  onTestFinished(() => arena[Symbol.dispose]());
  return arena;
}

export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (first, second) => sum(first.map((value, index) => value * second[index]));

/** A field's values as a row of labels for each point. */
export const rowsOf = (field) =>
  range(field.count).map((point) => range(field.labels).map((l) => field.plane(l)[point]));

export function fieldOf(arena, count, labels, value) {
  // What lies in the padding must never matter.
  const field = Field.zeros(arena, count, labels).fill(0.625);
  for (const label of range(labels)) field.plane(label).set(range(count).map((point) => value(point, label)));
  return field;
}

export function softmax(scores) {
  const powers = scores.map((score) => Math.exp(score - Math.max(...scores)));
  return powers.map((power) => power / sum(powers));
}

/** The nearest point of the simplex, by sorting. */
export function project(scores) {
  const sorted = scores.toSorted((a, b) => b - a);
  const threshold = Math.max(...sorted.map((_, rank) => (sum(sorted.slice(0, rank + 1)) - 1) / (rank + 1)));
  return scores.map((score) => Math.max(0, score - threshold));
}

export const gaussianMatrix = (points) =>
  points.map((first) =>
    points.map((second) => Math.exp(-sum(first.map((value, at) => (value - second[at]) ** 2)) / 2)),
  );

export const times = (matrix, rows) =>
  matrix.map((weights) => rows[0].map((_, column) => sum(weights.map((weight, row) => weight * rows[row][column]))));

/** K, written out from the definition, for an 8-bit RGB image. */
export function denseKernel({ width, height, data }, options) {
  const position = (pixel, deviation) => [(pixel % width) / deviation, Math.floor(pixel / width) / deviation];
  const colour = (pixel) => range(3).map((channel) => data[3 * pixel + channel] / options.colourWidth);
  const reach = (options.reach / 100) * Math.max(width, height);
  const term = (weight, features) => {
    const bare = gaussianMatrix(range(width * height).map(features));
    const sums = bare.map(sum);
    const mean = sum(sums) / sums.length;
    const scale = {
      none: () => 1,
      global: () => mean,
      pixelwise: (i) => sums[i],
      symmetric: (i, j) => Math.sqrt(sums[i] * sums[j]),
    }[options.normalisation];
    return bare.map((row, i) => row.map((value, j) => (weight * value) / scale(i, j)));
  };
  const appearance = term(options.appearanceWeight, (pixel) => [...position(pixel, reach), ...colour(pixel)]);
  const smoothness = term(options.smoothnessWeight, (pixel) => position(pixel, options.smoothnessWidth));
  return appearance.map((row, i) => row.map((value, j) => value + smoothness[i][j]));
}

/** A small random problem on the exact filter, with plain versions of its gradient and energy. */
export function smallProblem({ width = 4, height = 2, labels = 3, seed = 1, costs = null, ...given } = {}) {
  const arena = testArena();
  const random = new Random(seed);
  const usual = {
    filter: 'exact',
    reach: 50,
    colourWidth: 60,
    appearanceWeight: 2,
    smoothnessWeight: 1,
    smoothnessWidth: 1,
  };
  const options = crfOptions.parse({ ...usual, ...given });
  const image = paint({ width, height }, () => random.uniform(0.2, 0.8));
  const unaries = fieldOf(arena, width * height, labels, () => random.uniform(0, 3));
  const [kernel, unaryRows] = [denseKernel(image, options), rowsOf(unaries)];
  const others = kernel.map((row, i) => row.map((value, j) => (i === j ? 0 : value)));
  const labelCosts = costs ?? range(labels).map((a) => range(labels).map((b) => Number(a !== b)));
  const gradient = (marginals, matrix = others) =>
    times(times(matrix, marginals), labelCosts).map((row, i) => row.map((value, l) => value + unaryRows[i][l]));
  const relaxed = (marginals) =>
    sum(gradient(marginals).map((row, i) => dot(row, marginals[i]) + dot(unaryRows[i], marginals[i]))) / 2;
  const energyOf = (labelling) => {
    let total = 0;
    for (let i = 0; i < labelling.length; i++) {
      total += unaryRows[i][labelling[i]];
      for (let j = 0; j < i; j++) total += kernel[i][j] * labelCosts[labelling[i]][labelling[j]];
    }
    return total;
  };
  const problem = {
    model: buildCrf(arena, image, options),
    unaries,
    compatibility: costs && Float32Array.from(costs.flat()),
  };
  return { arena, problem, options, kernel, unaryRows, labelCosts, gradient, relaxed, energyOf };
}

/** The least that `energyOf` gives over every labelling. */
export function leastEnergy(count, labels, energyOf) {
  let least = Infinity;
  for (let code = 0; code < labels ** count; code++)
    least = Math.min(least, energyOf(range(count).map((point) => Math.floor(code / labels ** point) % labels)));
  return least;
}

/** The largest rise from one value to the next. */
export const largestRise = (values) => Math.max(...values.slice(1).map((value, index) => value - values[index]));
