import { describe, expect, it } from 'vitest';
import { kernels, parallel } from '../../../../native-worker/parallel/index.ts';
import { countLabels, mapLabels, overlayLabels } from '../../../../native-worker/solvers/imaging/labels.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { componentsOf } from '../../../../native-worker/solvers/segmentation/components.ts';
import { PixelGraph } from '../../../../native-worker/solvers/segmentation/pixel-graph.ts';
import { cropBytes } from '../../../../native-worker/solvers/segmentation/pyramid.ts';
import { uncertaintyOf } from '../../../../native-worker/solvers/segmentation/uncertainty.ts';
import { fieldOf, range, rowsOf, sum, testArena } from '../../../support/crf.ts';
import { largestDifference, noise } from '../../../support/rasters.ts';

describe.each([
  [1, 1],
  [1, 9],
  [16, 3],
  [17, 7],
  [53, 11],
])('on %i × %i pixels', (width, height) => {
  const pixels = range(width * height);
  const random = new Random(width);
  const drawLabels = (values = [0, 3, 255]) => {
    let label = values[0];
    const draw = () => (label = random.uniform() < 0.15 ? values[random.index(values.length)] : label);
    return testArena().copy(Uint8Array.from(pixels, draw));
  };
  const [columnOf, rowOf] = [(pixel) => pixel % width, (pixel) => Math.floor(pixel / width)];
  const gap = (a, b) => Math.hypot(columnOf(a) - columnOf(b), rowOf(a) - rowOf(b));

  it('labels are mapped, counted, compared, cropped and overlaid', () => {
    const [first, second, arena] = [drawLabels(), drawLabels(), testArena()];
    expect([...mapLabels(arena, first, [7, 0, 0, 2])]).toEqual([...first].map((own) => ({ 0: 7, 3: 2 })[own] ?? 255));
    expect([...countLabels(first)]).toEqual(range(256).map((label) => first.filter((own) => own === label).length));
    expect(kernels.countDifferences(first, second, pixels.length)).toBe(
      pixels.filter((at) => first[at] !== second[at]).length,
    );
    const box = { x: width >> 2, y: height >> 2, width: width - (width >> 2), height: height - (height >> 2) };
    expect([...cropBytes(arena, { width, height, data: first }, box)]).toEqual(
      pixels.filter((at) => columnOf(at) >= box.x && rowOf(at) >= box.y).map((at) => first[at]),
    );
    const expected = pixels.map((at) => (second[at] === 255 ? first[at] : second[at]));
    overlayLabels(first, second);
    expect([...first]).toEqual(expected);
  });

  it('components are those of a flood fill', () => {
    const labels = drawLabels();
    const flood = (start) => {
      const reached = new Set([start]);
      for (const at of reached)
        for (const next of [at - 1, at + 1, at - width, at + width])
          if (labels[next] === labels[at] && gap(at, next) === 1) reached.add(next);
      return pixels.filter((at) => reached.has(at));
    };
    const found = componentsOf(labels, { width, height }).map(({ runs }) =>
      runs.flatMap(({ y, left, right }) => range(right - left).map((x) => y * width + left + x)),
    );
    expect(found.flat()).toHaveLength(pixels.length);
    expect(found).toEqual(found.map(([first]) => flood(first)));
  });

  it('samples are evenly spread among the members of a label', () => {
    const labels = drawLabels([3, 0]);
    const members = pixels.filter((at) => labels[at] === 3);
    for (const wanted of [members.length, Math.ceil(members.length / 7)]) {
      const points = testArena().i32(wanted);
      kernels.spreadMembers(labels, 3, members.length, wanted, points);
      expect([...points]).toEqual(range(wanted).map((index) => members[Math.floor((index * members.length) / wanted)]));
    }
  });

  it('seeds and boxes overrule costs, and a winner is clear only if it is alone', () => {
    const [seeds, allowed, arena] = [drawLabels(), drawLabels([0, 1]), testArena()];
    const costs = fieldOf(arena, pixels.length, 3, () => random.index(4));
    const [rows, winners] = [rowsOf(costs), arena.u8(pixels.length)];
    parallel.clearWinners(...costs.range, costs.data, 2, winners);
    const contenders = rows.map((row) => range(3).filter((label) => row[label] < 2));
    expect([...winners]).toEqual(contenders.map((labels) => (labels.length > 1 ? 255 : (labels[0] ?? 0))));
    kernels.forbidLabel(pixels.length, seeds, allowed, 3, 99, costs.plane(1));
    expect([...costs.plane(1)]).toEqual(
      pixels.map((at) => (seeds[at] === 3 ? 0 : seeds[at] === 255 && allowed[at] ? rows[at][1] : 99)),
    );
  });

  it('selection finds what sorting does, among ties', () => {
    const values = Float32Array.from(pixels, () => random.index(9));
    for (const rank of [0, pixels.length >> 1, pixels.length - 1])
      expect(kernels.selectRank(testArena().copy(values), pixels.length, rank)).toBe(values.toSorted()[rank]);
  });

  it('a box gets standard scores, labels by their rank, and a prior that rises from its centre', () => {
    const arena = testArena();
    const inside = { x: width >> 2, y: height >> 2, width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
    const offsets = range(inside.width * inside.height).map((at) => [at % inside.width, Math.floor(at / inside.width)]);
    const members = offsets.map(([x, y]) => (inside.y + y) * width + inside.x + x);
    const box = arena.struct('BoxInPatch', { ...inside, patchWidth: width });
    const plane = arena.copy(Float32Array.from(pixels, () => random.uniform(0, 9)));
    const standard = (transform) => {
      const values = members.map((at) => transform(plane[at]));
      const centred = values.map((value) => value - sum(values) / values.length);
      return centred.map((value) => value / (Math.hypot(...centred) / Math.sqrt(values.length) || 1));
    };
    const [scores, labels] = [arena.f32(members.length), arena.u8(pixels.length)];
    kernels.addStandardScores(box, plane, true, Infinity, scores);
    kernels.addStandardScores(box, plane, false, 6, scores);
    const capped = standard((value) => Math.min(value, 6));
    expect(
      largestDifference(
        scores,
        standard(Math.sqrt).map((score, at) => score + capped[at]),
      ),
    ).toBeLessThan(1e-5);
    kernels.labelSalient(box, plane, 3, 6, 7, labels);
    expect([...labels]).toEqual(
      pixels.map((at) => (!members.includes(at) || plane[at] < 3 ? 0 : plane[at] < 6 ? 255 : 7)),
    );
    kernels.centrePrior(box, 2, 0.25, plane);
    const radii = offsets.map(([x, y]) => Math.hypot((x + 0.5) / inside.width - 0.5, (y + 0.5) / inside.height - 0.5));
    expect(
      largestDifference(
        members.map((at) => plane[at]),
        radii.map((radius) => 2 * (radius - 0.25)),
      ),
    ).toBeLessThan(1e-6);
  });

  it('capacities fall with the square of the contrast', () => {
    const arena = testArena();
    const [contrasts, out] = [
      arena.copy(Float32Array.from(pixels, () => random.uniform(0, 9))),
      arena.i32(pixels.length),
    ];
    kernels.contrastCapacities(pixels.length, contrasts, 0.1, 0.03, 200, out);
    expect(
      largestDifference(
        out,
        contrasts.map((own) => 200 * (0.03 + Math.exp(-0.1 * own ** 2))),
      ),
    ).toBeLessThan(0.501);
  });

  it('geodesic distances on a flat picture are octagonal', () => {
    const [arena, image] = [testArena(), noise({ width, height })];
    const graph = new PixelGraph(
      arena,
      { level: 0, x: 0, y: 0, width, height },
      { ...image, data: arena.like(image.data) },
      1,
    );
    const seed = pixels.length >> 1;
    const found = graph.distances(
      arena,
      graph.steps(arena, graph.side),
      Uint8Array.from(pixels, (at) => Number(at === seed)),
      [1],
    );
    const sides = pixels.map((at) => [Math.abs(columnOf(at) - columnOf(seed)), Math.abs(rowOf(at) - rowOf(seed))]);
    const expected = sides.map((both) => Math.max(...both) + (Math.SQRT2 - 1) * Math.min(...both));
    expect(largestDifference(found.plane(0), expected)).toBeLessThan(1e-4);
  });

  it('uncertainty follows the lesser of the marginal and the support of the costs', () => {
    const [arena, labels] = [testArena(), drawLabels([0, 1])];
    const marginals = fieldOf(arena, pixels.length, 2, () => random.uniform(0.4, 1));
    const patch = { level: 1, x: 1, y: 2, width: (width >> 1) + 1, height: (height >> 1) + 1 };
    const costs = fieldOf(arena, patch.width * patch.height, 2, (_, label) => label * Math.log(4));
    const { data } = uncertaintyOf({ level: 0, x: 3, y: 5, width, height }, { labels, marginals }, { patch, costs });
    const least = pixels.map((at) => Math.min(marginals.plane(labels[at])[at], [0.8, 0.2][labels[at]]));
    expect(
      largestDifference(
        data,
        least.map((share) => Math.min(255, 510 * (1 - share))),
      ),
    ).toBeLessThan(0.51);
  });

  it('the band falls evenly from the boundary, whichever rows a chunk has', () => {
    const [arena, mask] = [testArena(), drawLabels([0, 0, 0, 255])];
    const closeness = arena.u8(pixels.length);
    const band = arena.struct('MatteBand', { width, height, radius: 2, mask, closeness, image: null, opacity: null });
    parallel.markBand(height, 2, band, 0);
    const boundary = pixels.filter((at) => pixels.some((other) => mask[other] !== mask[at] && gap(at, other) === 1));
    const expected = pixels.map((at) =>
      Math.max(0, ...boundary.map((edge) => 255 - Math.floor((255 * gap(at, edge)) / 2))),
    );
    expect([...closeness]).toEqual(expected);
    const listed = arena.i32(expected.filter(Boolean).length);
    kernels.listNonzero(closeness, pixels.length, listed);
    expect([...listed]).toEqual(pixels.filter((at) => expected[at]));
  });
});
