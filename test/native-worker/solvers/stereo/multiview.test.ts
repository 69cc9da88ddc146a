import { describe, expect, it } from 'vitest';
import { invert, multiply, project, times } from '../../../../native-worker/api/geometry.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { contoursOf } from '../../../../native-worker/solvers/stereo/multiview/contours.ts';
import { multiview, pairsAmong } from '../../../../native-worker/solvers/stereo/multiview/multiview.ts';
import { MultiviewLabeller } from '../../../../native-worker/solvers/stereo/multiview/labeller.ts';
import { cameraSweep, rowSweep, triangulate } from '../../../../native-worker/solvers/stereo/multiview/sweep.ts';
import { paint } from '../../../support/rasters.ts';
import { badShare, cameraAt, cardBeforeWall, photograph, trueDisparities, viewOf } from '../../../support/stereo.ts';

const problemOf = (views, changes) => ({
  views,
  sweep: rowSweep(views.length),
  pairs: pairsAmong(views.length, 'all'),
  ...{ range: { least: 0, most: 2 }, subdivisions: 1, truncation: 2, smoothness: 1, contours: true, ...changes },
});

const [LEVEL_UNIT, OCCLUSION_COST] = [64, 34];

/** Equation 11 for every pair of neighbours, with α = κ = 3, σ = 5 and τ = 1.3, in 64ths of a level for each label. */
function neighboursIn({ views, contours, smoothness, subdivisions }) {
  const { width, height } = views[0];
  return views.flatMap((view, place) => {
    const edges = contours ? contoursOf(view) : [];
    const pixels = [...Array(width * height).keys()];
    return pixels.flatMap((first) =>
      pixels.slice(first + 1, first + width + 2).flatMap((second) => {
        const length = Math.hypot(
          (first % width) - (second % width),
          Math.floor(first / width) - Math.floor(second / width),
        );
        const difference = view.channels.reduce((sum, levels) => sum + Math.abs(levels[first] - levels[second]), 0);
        const weight = (difference <= 15 ? 9 : 3) / (length * (edges[first] === edges[second] ? 1 : 1.3));
        const [pixel, other] = [first, second].map((at) => at * views.length + place);
        return length < 2
          ? [{ pixel, other, weight: Math.round((LEVEL_UNIT * smoothness * weight) / subdivisions) }]
          : [];
      }),
    );
  });
}

/** A function that gives equation 10, shifted as in remark 3, for a row of views. It is infinite if visibility fails. */
function energyFor(problem) {
  const { views, pairs, subdivisions, truncation } = problem;
  const neighbours = neighboursIn(problem);
  const { width, height } = views[0];
  const area = width * height;
  const links = pairs.flatMap((pair) => [pair, pair.toReversed()]);
  return (labels) => {
    let total = 0;
    for (const { pixel, other, weight } of neighbours)
      total += weight * Math.min(Math.abs(labels[pixel] - labels[other]), truncation * subdivisions);
    for (const [from, to] of links) {
      for (let at = 0; at < area; at++) {
        const own = labels[at * views.length + from];
        const [row, lands] = [at - (at % width), (at % width) + ((from - to) * own) / subdivisions];
        const column = from < to ? Math.floor(lands + 0.5) : Math.ceil(lands - 0.5);
        if (column < 0 || column >= width) continue;
        const theirs = labels[(row + column) * views.length + to];
        if (theirs < own) return Infinity;
        if (theirs > own) continue;
        const inside = Math.min(Math.max(lands, 0), width - 1);
        const gap = views[to].channels.reduce((sum, levels, c) => {
          const [before, after] = [levels[row + Math.floor(inside)], levels[row + Math.ceil(inside)]];
          return sum + Math.abs(before + (inside % 1) * (after - before) - views[from].channels[c][at]);
        }, 0);
        total += LEVEL_UNIT * (Math.min(gap, OCCLUSION_COST) - OCCLUSION_COST);
      }
    }
    return total / LEVEL_UNIT;
  };
}

describe('a move', () => {
  it.each([
    { views: 2, width: 5, height: 1, subdivisions: 1 },
    { views: 2, width: 3, height: 2, subdivisions: 2 },
    { views: 3, width: 4, height: 1, subdivisions: 1 },
    { views: 3, width: 4, height: 1, subdivisions: 2, reach: 1 },
  ])('matches enumeration and keeps visibility: %o', ({ views, subdivisions, reach, ...size }) => {
    let moved = 0;
    for (let seed = 0; seed < 4; seed++) {
      using arena = new Arena();
      const random = new Random(seed);
      const levels = Array.from({ length: 32 }, () => 100 + 8 * random.index(4));
      const shot = (_, view) =>
        viewOf(
          arena,
          paint(size, (x, y) => levels[16 * y + x + view * random.index(3)] / 255),
        );
      const problem = problemOf(Array.from({ length: views }, shot), {
        subdivisions,
        smoothness: random.uniform(0, 0.3),
      });
      const labeller = new MultiviewLabeller(arena, problem, 1 + seed);
      const energyOf = energyFor(problem);
      let anchors;
      for (let move = 0; move < 6; move++) {
        if (reach && move === 2) {
          labeller.restrict(reach);
          anchors = labeller.labels.slice();
        }
        const label = random.index(labeller.labelCount);
        const start = Array.from(labeller.labels);
        const free = [...start.keys()].filter(
          (at) => start[at] !== label && !(Math.abs(anchors?.[at] - label) > reach),
        );
        let least = Infinity;
        for (let choice = 0; choice < 2 ** free.length; choice++) {
          const labels = start.slice();
          free.forEach((at, bit) => (choice >> bit) & 1 && (labels[at] = label));
          least = Math.min(least, energyOf(labels));
        }
        labeller.expand(label);
        moved += start.filter((own, at) => own !== labeller.labels[at]).length;
        expect(energyOf(labeller.labels)).toBe(least);
        expect(labeller.energy()).toBe(least);
      }
    }
    expect(moved).toBeGreaterThan(10);
  });

  it('never raises the energy or breaks visibility in a real scene, refinement included', () => {
    using arena = new Arena();
    const cards = cardBeforeWall(40);
    const views = [0, 0.5, 1].map((x) =>
      viewOf(arena, photograph(cards, cameraAt({ width: 40, height: 24 }, [x, 0, 0]))),
    );
    const problem = problemOf(views, { range: { least: 0, most: 6 }, subdivisions: 2 });
    const labeller = new MultiviewLabeller(arena, problem, 7);
    const energyOf = energyFor(problem);
    const energies = [labeller.energy()];
    for (const step of [2, 1]) {
      if (step === 1) labeller.restrict(2);
      for (let label = 0; label < labeller.labelCount; label += step) {
        labeller.expand(label);
        energies.push(labeller.energy());
        expect(energyOf(labeller.labels)).toBe(energies.at(-1));
      }
    }
    expect(energies).toEqual(energies.toSorted((a, b) => b - a));
    expect(labeller.labels.some((label) => label % 2)).toBe(true);
  });
});

const SIZE = { width: 80, height: 56 };
const TURNED = [
  cameraAt(SIZE, [-0.5, 0.05, 0.1], { yaw: -2, roll: 2 }),
  cameraAt(SIZE, [0, 0, 0]),
  cameraAt(SIZE, [0.1, 0.6, 0], { pitch: -3 }),
];
const BASELINE = Math.hypot(...TURNED[0].position);

it('sweeps planes that agree with projection', () => {
  const sweep = cameraSweep(TURNED);
  const point = [0.7, -0.4, 6];
  const pixels = TURNED.map(({ K, R, t }) =>
    times(
      K,
      times(R, point).map((part, axis) => part + t[axis]),
    ),
  );
  const [first, middle, last] = pixels.map(([x, y, z]) => [x / z, y / z]);
  const disparity = (TURNED[1].K[0] * BASELINE) / point[2];
  const across = multiply(sweep(2, disparity), invert(sweep(0, disparity)));
  expect(project(across, first)).toEqual(last.map((place) => expect.closeTo(place, 8)));
  expect(triangulate(sweep, 2, middle, last)).toEqual({
    disparity: expect.closeTo(disparity, 8),
    error: expect.closeTo(0, 8),
  });
});

it('finds the depth of every view of turned cameras, and what each cannot share', () => {
  using arena = new Arena();
  const cards = cardBeforeWall(SIZE.width);
  const photos = TURNED.map((camera) => photograph(cards, camera));
  const views = photos.map((photo) => viewOf(arena, photo));
  const problem = problemOf(views, { sweep: cameraSweep(TURNED), range: { least: 2, most: 11 }, subdivisions: 2 });
  const { fields } = multiview(problem, { refine: true, cycles: 2, reference: 1 }, { monitor: unmonitored });
  fields.forEach(({ channels: [values], occluded }, view) => {
    const truth = trueDisparities(photos[view], TURNED[1], BASELINE);
    expect(badShare(values, truth, 0.75, (pixel) => occluded[pixel] < 255)).toBeLessThan(0.06);
    expect(new Set(occluded)).toEqual(new Set([0, 127, 255]));
  });
});

it('draws a contour one pixel wide along an edge, and none in faint texture', () => {
  using arena = new Arena();
  const contours = contoursOf(
    viewOf(
      arena,
      paint({ width: 24, height: 8 }, (x) => (x < 12 ? 0.3 : 0.6) + 0.02 * Math.sin(x)),
    ),
  );
  const row = [...contours.subarray(4 * 24, 5 * 24)];
  expect(row.filter(Boolean)).toHaveLength(1);
  expect([11, 12]).toContain(row.indexOf(1));
});
