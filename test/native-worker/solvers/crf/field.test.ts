import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { dot, fieldOf, project, range, rowsOf, softmax, sum, testArena, times } from '../../../support/crf.ts';
import { largestDifference } from '../../../support/rasters.ts';

// Counts that end inside a vector, and one that spans several chunks.
describe.each([
  [1, 1],
  [7, 2],
  [30, 5],
  [8203, 3],
])('%i points with %i labels', (count, labels) => {
  const random = new Random(count);
  const draw = (from, to, planes = labels) => fieldOf(testArena(), count, planes, () => random.uniform(from, to));
  const expectRows = (field, rows, tolerance = 1e-5) =>
    expect(largestDifference(rowsOf(field).flat(), rows.flat())).toBeLessThan(tolerance);

  test.each([-1, 0.05, 40])('maps onto the simplex match their definitions, at a factor of %f', (factor) => {
    const scores = draw(-4, 4);
    const scaled = rowsOf(scores).map((row) => row.map((score) => factor * score));
    const out = scores.like(testArena());
    expectRows(out.setSoftmax(factor, scores), scaled.map(softmax));
    expectRows(out.setProjection(factor, scores), scaled.map(project), 2e-5);
    expectRows(
      out.setBest(factor, scores),
      scaled.map((row) => row.map((score) => Number(score === Math.max(...row)))),
    );
  });

  test('arithmetic matches its definition', () => {
    const [first, second, single] = [draw(0, 2), draw(-1, 1), draw(-1, 1, 1)];
    const [others, factors] = [rowsOf(second), rowsOf(single)];
    const each = (value) => rowsOf(first).map((row, point) => row.map((own, label) => value(own, point, label)));
    const out = first.like(testArena());
    expectRows(
      out.setMix(2, first, -3, second),
      each((own, point, label) => 2 * own - 3 * others[point][label]),
    );
    expectRows(
      out.setProduct(first, second),
      each((own, point, label) => own * others[point][label]),
    );
    expectRows(
      out.setProduct(first, single),
      each((own, point) => own * factors[point][0]),
    );
    expectRows(
      out.setLog(-2, first, 1e-3),
      each((own) => -2 * Math.log(own + 1e-3)),
    );
    expect(first.dot(second)).toBeCloseTo(dot(rowsOf(first).flat(), others.flat()), 4);
    expect(first.negativeEntropy()).toBeCloseTo(sum(each((own) => own * Math.log(own)).flat()), 3);
  });

  test('matrix products match their definitions', () => {
    const [own, wide] = [draw(-1, 1), draw(-1, 1, 6)];
    const columns = range(6).map((plane) => Array.from(wide.plane(plane)));
    expect(largestDifference(wide.cross(own).to1DArray(), times(columns, rowsOf(own)).flat())).toBeLessThan(1e-4);
    const mixture = Matrix.rand(6, labels, { random: () => random.normal() });
    const expected = Matrix.add(rowsOf(own), times(rowsOf(wide), mixture.to2DArray())).to2DArray();
    expectRows(own.addCombination(wide, mixture), expected);
  });
});
