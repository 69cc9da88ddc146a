import { expect, it } from 'vitest';
import { pairOptions } from '../../../../native-worker/tools/match/api/pair.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { BLOCK_LENGTH, hogPyramids, SCALES } from '../../../../native-worker/solvers/cosegmentation/pair/hog.ts';
import { checkSubmodular, smoothnessFor } from '../../../../native-worker/solvers/cosegmentation/pair/energy.ts';
import { Hierarchy, PALETTE_SIZE } from '../../../../native-worker/solvers/cosegmentation/pair/hierarchy.ts';
import {
  blankLabels,
  centroidOf,
  mergedLayer,
  neighboursOf,
  pixelLayer,
} from '../../../../native-worker/solvers/cosegmentation/pair/layer.ts';
import {
  latticeSamples,
  dataTermOf,
  MISMATCHES,
} from '../../../../native-worker/solvers/cosegmentation/pair/data-term.ts';
import {
  applySimilarity,
  similarityAt,
  similarityThrough,
} from '../../../../native-worker/solvers/cosegmentation/pair/similarity.ts';
import { runSweeps, independentSets } from '../../../../native-worker/solvers/cosegmentation/pair/sweep.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { noise } from '../../../support/rasters.ts';
import { shared } from '../../../support/scenes.ts';

const range = (length) => [...Array(length).keys()];
const sum = (items, value) => items.reduce((total, item, index) => total + value(item, index), 0);
const least = (items, value) => items.reduce((best, item) => Math.min(best, value(item)), Infinity);

const SIZE = { width: 48, height: 32 };
const NO_PROPOSERS = { expansions: 0, merges: 0, flips: 0, perturbations: 0, shiftRange: 6, linearRange: 0.2 };
const ALL_PROPOSERS = { ...NO_PROPOSERS, expansions: 1, merges: 2, flips: 1, perturbations: 3 };

function randomLabel(random) {
  const [scale, angle] = [random.uniform(0.6, 1.6), random.uniform(-3, 3)];
  const landing = [random.uniform(16, 32), random.uniform(10, 22)];
  return {
    similarity: similarityThrough(scale * Math.cos(angle), scale * Math.sin(angle), [24, 16], landing),
    alpha: random.uniform(0.1, 1),
  };
}

/** Equations 6 and 10. */
function edgeCost({ flow, alpha, truncation }, first, second, points) {
  const gaps = points.map((point) => {
    const [[x, y], [u, v]] = [applySimilarity(first.similarity, point), applySimilarity(second.similarity, point)];
    return Math.min(Math.hypot(x - u, y - v), truncation) / points.length;
  });
  return (
    flow * Math.min(first.alpha, second.alpha) * sum(gaps, (gap) => gap) + alpha * Math.abs(first.alpha - second.alpha)
  );
}

/** Equation 4 at one of the source's cells, with the target's descriptor at the nearest scale and half bin. */
function plainMismatch([own, other], comparison, similarity, cell) {
  const halfBins = Math.round((Math.atan2(similarity[1], similarity[0]) * 16) / Math.PI);
  const wanted = 4 * Math.log2(Math.hypot(similarity[0], similarity[1]));
  const source = own.at(0, (halfBins & 1) / 2);
  const target = other.at(SCALES.reduce((a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a)));
  const landing = (at) =>
    applySimilarity(
      similarity,
      at.map((cell) => (cell + 0.5) * source.step - 0.5),
    ).map((pixel) => (pixel + 0.5) / target.step - 0.5);
  const { gain, ceiling, outside } = MISMATCHES[comparison];
  const [x, y] = landing(cell);
  if (x < -0.5 || y < -0.5 || x >= target.width - 0.5 || y >= target.height - 0.5) return outside;
  const blockAt = ({ width, height, data }, at) => {
    const [column, row] = at.map((place, axis) => Math.min(Math.max(Math.round(place), 0), [width, height][axis] - 1));
    return data.subarray((row * width + column) * BLOCK_LENGTH);
  };
  const total = sum(range(4), (block) => {
    const at = [cell[0] + (block & 1 ? 2 : -2), cell[1] + (block & 2 ? 2 : -2)];
    const [from, to] = [blockAt(source, at), blockAt(target, landing(at))];
    return sum(range(BLOCK_LENGTH), (bin) => {
      const turned = from[bin < 16 ? (bin - (halfBins >> 1)) & 15 : 16 + ((bin - (halfBins >> 1)) & 7)];
      return comparison === 'distance' ? (turned - to[bin]) ** 2 : -turned * to[bin];
    });
  });
  return Math.min(gain * total, ceiling);
}

/** Six squares, under four regions, under a copy of those that may have label costs. All labels are random. */
function tinyModel(arena, seed, { hasLabelCosts, comparison }) {
  const random = new Random(seed);
  const pictures = [1, 2].map((side) => shared(arena, noise(SIZE, 2 * seed + side)));
  const descriptors = hogPyramids(arena, pictures, [1, 1], comparison);
  const dataTerm = dataTermOf(arena, ...descriptors);
  const squares = {
    count: 6,
    owners: Int32Array.from(range(48 * 32), (pixel) => ((pixel % 48) >> 4) + 3 * Math.floor(pixel / 48 / 16)),
  };
  const layers = [mergedLayer(pixelLayer(arena, pictures[0]), squares)];
  layers[0].biases = layers[0].areas.map((area) => area * random.uniform(-1, 1));
  for (const parents of [Int32Array.of(0, 1, 3, 0, 2, 3), Int32Array.of(0, 1, 2, 3)]) {
    layers.at(-1).parents = parents;
    layers.push(mergedLayer(layers.at(-1), { count: 4, owners: parents }));
  }
  for (const { count, similarities, alphas } of layers) {
    for (const region of range(count)) {
      const { similarity, alpha } = randomLabel(random);
      similarities.set(similarity, 4 * region);
      alphas[region] = alpha;
    }
  }
  const colourCounts = new Float32Array(4 * PALETTE_SIZE);
  layers[2].areas.forEach((area, region) =>
    range(area).forEach(() => colourCounts[region * PALETTE_SIZE + random.index(20 + 10 * region)]++),
  );
  const weights = {
    neighbours: { flow: 0.1, alpha: 2, truncation: 20 },
    parent: { flow: 0.01, alpha: 0.2, truncation: 30 },
  };
  const labelCosts = hasLabelCosts
    ? { colourCounts, labelCost: random.uniform(50, 400), leastShare: 0.003 }
    : undefined;
  const samples = latticeSamples(layers[0], squares, SIZE.width, dataTerm);
  return {
    layers,
    smoothness: layers.map(() => weights),
    dataTerm,
    samples,
    labelCosts,
    descriptors,
    comparison,
    random,
  };
}

/** The energy in plain arithmetic, of one list of labels for each layer. `colours` names the region that they came from. */
function plainEnergy({ layers, smoothness, samples, labelCosts, descriptors, comparison }) {
  const known = new Map();
  const mismatch = (level, region, label) => {
    if (level > 0)
      return sum([...layers[level - 1].parents], (parent, child) =>
        parent === region ? mismatch(level - 1, child, label) : 0,
      );
    const cells = range(samples.starts[region + 1])
      .slice(samples.starts[region])
      .map((at) => [...samples.cells.subarray(2 * at, 2 * at + 2)]);
    return (
      (layers[0].areas[region] * sum(cells, (cell) => plainMismatch(descriptors, comparison, label.similarity, cell))) /
      cells.length
    );
  };
  const counts = (region) => [...labelCosts.colourCounts.subarray(region * PALETTE_SIZE, (region + 1) * PALETTE_SIZE)];
  const colourCost = (region, from) =>
    -sum(
      counts(from),
      (count, colour) => counts(region)[colour] * Math.log(count / layers[2].areas[from] + labelCosts.leastShare),
    );
  const nodeCost = (level, region, label) => {
    const costs = known.get(label) ?? known.set(label, []).get(label);
    return (costs[10 * level + region] ??=
      label.alpha * (mismatch(level, region, label) + layers[level].biases[region]) +
      (labelCosts && level === 2 ? colourCost(region, label.colours) : 0));
  };
  return (labels) =>
    (labelCosts?.labelCost ?? 0) * new Set(labels[2].map(({ group }) => group)).size +
    sum(layers, (layer, level) => {
      const [own, { ends, points, weights, count }] = [labels[level], layer.borders];
      const toParent = (label, region) =>
        layer.areas[region] *
        edgeCost(smoothness[level].parent, label, labels[level + 1][layer.parents[region]], [
          centroidOf(layer, region),
        ]);
      const across = (border) =>
        weights[border] *
        edgeCost(
          smoothness[level].neighbours,
          own[ends[2 * border]],
          own[ends[2 * border + 1]],
          [0, 1].map((at) => [points[4 * border + at], points[4 * border + at + 2]]),
        );
      return (
        sum(own, (label, region) => nodeCost(level, region, label) + (layer.parents ? toParent(label, region) : 0)) +
        sum(range(count), across)
      );
    });
}

const labelsOf = ({ layers, groups }) =>
  layers.map(({ count, similarities, alphas }, level) =>
    range(count).map((region) => ({
      similarity: similarityAt(similarities, region),
      alpha: alphas[region],
      // Until a new label is taken, a group has the number and the colours of the region that it began with.
      ...(level === 2 && { group: groups[region], colours: groups[region] }),
    })),
  );

/** The least energy of all the ways in which the nodes around a target could take a candidate. */
function bestByEnumeration(layers, energy, labels, level, target, candidate) {
  const members = [target, ...neighboursOf(layers[level])[target]].map((region) => [level, region]);
  for (const [above, region] of members)
    if (above > 0)
      layers[above - 1].parents.forEach((parent, child) => parent === region && members.push([above - 1, child]));
  return least(range(2 ** members.length), (choice) => {
    const moved = labels.map((own) => [...own]);
    members.forEach(([at, region], bit) => (choice >> bit) & 1 && (moved[at][region] = candidate));
    return energy(moved);
  });
}

function sweep(hierarchy, model, level, proposers, proposals = blankLabels(0)) {
  const hasLabelCosts = Boolean(model.labelCosts) && level === 2;
  runSweeps([{ hierarchy, level, pose: [1, 0, 0, 0], proposals, hasLabelCosts }], proposers, model.random, unmonitored);
}

const CASES = range(12).map((seed) => [
  seed,
  { hasLabelCosts: seed % 2 === 0, comparison: seed % 3 ? 'correlation' : 'distance' },
]);

it.each(CASES)('a move finds the best of all the ways to take a new label (%i, %o)', (seed, settings) => {
  using arena = new Arena();
  const model = tinyModel(arena, seed, settings);
  using hierarchy = new Hierarchy(model);
  const { layers, random } = model;
  const [energy, level] = [plainEnergy(model), settings.hasLabelCosts ? 2 : (seed >> 1) % 3];
  // Some start with groups of several nodes, which may reach out of the region.
  if (seed % 4 === 2) sweep(hierarchy, model, level, { ...NO_PROPOSERS, expansions: 1 });
  const labels = labelsOf(hierarchy);
  expect(hierarchy.energy).toBeCloseTo(energy(labels), 1);

  const target = [0, layers[level].count - 1][random.index(2)];
  const near = labels[level][target];
  const similarity = near.similarity.map((value, at) => Math.fround(value + (at < 2 ? 0 : random.uniform(-2, 2))));
  const candidate = { similarity, alpha: layers[level].biases[target] < 0 ? 1 : 0.125, group: 'new', colours: target };
  const proposals = blankLabels(layers[level].count);
  proposals.similarities.set(similarity, 4 * target);
  proposals.alphas[target] = candidate.alpha;
  const best = bestByEnumeration(layers, energy, labels, level, target, candidate);
  sweep(hierarchy, model, level, NO_PROPOSERS, proposals);
  expect(hierarchy.energy).toBeCloseTo(best, 1);
  if (seed % 4 !== 2) expect(best).toBeLessThan(energy(labels) - 1);
});

it.each([0, 1, 2])('expansions of labels that are in use stop only where enumeration finds no better (%i)', (seed) => {
  using arena = new Arena();
  const model = tinyModel(arena, seed, { hasLabelCosts: true, comparison: 'correlation' });
  using hierarchy = new Hierarchy(model);
  for (let round = 0; round < 6; round++) sweep(hierarchy, model, 2, { ...NO_PROPOSERS, expansions: 1 });
  const [energy, labels] = [plainEnergy(model), labelsOf(hierarchy)];
  expect(new Set(hierarchy.groups).size).toBeLessThan(4);
  for (const target of [0, 3])
    expect(bestByEnumeration(model.layers, energy, labels, 2, target, labels[2][target])).toBeCloseTo(
      hierarchy.energy,
      1,
    );
});

it.each(CASES)(
  'the energy never rises, and the layers above the target stay as they are (%i, %o)',
  (seed, settings) => {
    using arena = new Arena();
    const model = tinyModel(arena, seed, settings);
    using hierarchy = new Hierarchy(model);
    const energies = [hierarchy.energy];
    for (const level of [2, 2, 1, 1, 0, 0]) {
      const above = labelsOf(hierarchy).slice(level + 1);
      sweep(hierarchy, model, level, ALL_PROPOSERS);
      expect(hierarchy.energy).toBeLessThanOrEqual(energies.at(-1));
      expect(labelsOf(hierarchy).slice(level + 1)).toEqual(above);
      energies.push(hierarchy.energy);
    }
    expect(energies.at(-1)).toBeLessThan(energies[0]);
    if (!settings.hasLabelCosts) expect(hierarchy.energy).toBeCloseTo(plainEnergy(model)(labelsOf(hierarchy)), 1);
  },
);

/** The most by which random labels break the triangle inequality (A39). */
function worstViolation(weights) {
  const random = new Random(1);
  return -least(range(3000), () => {
    const [x, y, z] = range(3).map(() => ({
      similarity: [1, 0, weights.truncation * random.index(3), 0],
      alpha: random.uniform(0.1, 1),
    }));
    const cost = (first, second) => edgeCost(weights, first, second, [[0, 0]]);
    return cost(x, z) + cost(z, y) - cost(x, y);
  });
}

it('every edge is submodular at the greatest rigidity, and weights that could break that are refused', () => {
  const { pixels, regions } = smoothnessFor({ rigidity: pairOptions.shape.rigidity.unwrap().maxValue });
  for (const weights of [pixels.neighbours, pixels.parent, regions.neighbours, regions.parent]) {
    expect(() => checkSubmodular(weights)).not.toThrow();
    expect(worstViolation(weights)).toBeLessThan(1e-9);
  }
  const stiff = { flow: 1, alpha: 1, truncation: 20 };
  expect(worstViolation(stiff)).toBeGreaterThan(1);
  expect(() => checkSubmodular(stiff)).toThrow('not submodular');
});

it('no move in a wave touches the region of another', () => {
  using arena = new Arena();
  const neighbours = neighboursOf(pixelLayer(arena, noise({ width: 12, height: 9 })));
  const waves = independentSets(neighbours, range(108));
  expect(waves.flat().sort((a, b) => a - b)).toEqual(range(108));
  const steps = (a, b) => Math.abs((a % 12) - (b % 12)) + Math.abs(Math.floor(a / 12) - Math.floor(b / 12));
  expect(least(waves, (wave) => least(wave, (a) => least(wave, (b) => steps(a, b) || Infinity)))).toBe(4);
});
