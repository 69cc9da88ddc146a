// Rigid motions. A fundamental matrix says nothing of where along its epipolar line a match lies, so one often fits two
// separate objects, and takes in outliers as well. Here a motion also has an affine map, from which its matches stray
// by their parallax.
import type { Matrix3 } from '../../../api/geometry.ts';
import { areaOf, type PointDomain } from '../domain.ts';
import type { ModelFamily } from '../family.ts';
import { NormalMatrix } from '../least-squares.ts';
import { allRows, type Members, type Points, momentsOf } from '../points.ts';
import { type Noisy, PEAK, surfaceFamily, studentCost, studentWeight } from './surface.ts';
import { fundamentalMatrices } from './two-views.ts';

interface AffineMotion {
  /** The affine map has two rows of three. */
  affine: number[];
  parallax: number;
}

export type RigidMotion = Noisy<Matrix3> & AffineMotion;

/** Parallax is at least this share of the side. With no floor, a deep scene would gain by falling apart into its planes. */
const LEAST_PARALLAX = 0.02;
/** The noise is at most this share of the side, since a looser matrix fits anything. */
const MOST_NOISE = 0.006;

function squaredAffineErrors({ values }: Points, [a, b, c, d, e, f]: number[], members: Members): Float64Array {
  const squares = new Float64Array(members.length);
  for (let i = 0; i < members.length; i++) {
    const at = 4 * members[i];
    const x = values[at];
    const y = values[at + 1];
    squares[i] = (a * x + b * y + c - values[at + 2]) ** 2 + (d * x + e * y + f - values[at + 3]) ** 2;
  }
  return squares;
}

function fitAffine(matches: Points, members: Members, weights?: Float64Array): number[] {
  const [from, to] = [0, 2].map((column) => momentsOf(matches, members, weights, column).mean);
  const [normal, row] = [new NormalMatrix(2), new Float64Array(2)];
  const rightSides = [new Float64Array(2), new Float64Array(2)];
  for (let i = 0; i < members.length; i++) {
    const weight = weights ? weights[i] : 1;
    for (let axis = 0; axis < 2; axis++) row[axis] = matches.values[4 * members[i] + axis] - from[axis];
    normal.add(row, weight);
    for (let axis = 0; axis < 2; axis++) {
      const target = weight * (matches.values[4 * members[i] + 2 + axis] - to[axis]);
      rightSides[axis][0] += target * row[0];
      rightSides[axis][1] += target * row[1];
    }
  }
  return rightSides.map(normal.solver(1e-9)).flatMap(([x, y], axis) => [x, y, to[axis] - x * from[0] - y * from[1]]);
}

export function motions(matches: Points, domain: PointDomain): ModelFamily<RigidMotion> {
  const side = Math.sqrt(areaOf(domain));
  const mostNoise = Math.max(Math.min(MOST_NOISE * side, domain.mostNoise), domain.leastNoise);
  const epipolar = surfaceFamily(fundamentalMatrices(matches), matches, { ...domain, mostNoise });
  const all = allRows(matches);

  function withAffine(
    model: Noisy<Matrix3> | undefined,
    members: Members,
    previous?: AffineMotion,
  ): RigidMotion | undefined {
    if (!model) return undefined;
    const weights =
      previous &&
      squaredAffineErrors(matches, previous.affine, members).map((square) =>
        studentWeight(square / previous.parallax ** 2, 1),
      );
    const affine = fitAffine(matches, members, weights);
    const squares = squaredAffineErrors(matches, affine, members);
    const sum = squares.reduce((total, square, i) => total + square * (weights?.[i] ?? 1), 0);
    return { ...model, affine, parallax: Math.max(LEAST_PARALLAX * side, Math.sqrt(sum / members.length)) };
  }

  return {
    sampleSize: epipolar.sampleSize,
    propose: (sample, nearby) => withAffine(epipolar.propose(sample, nearby), sample),
    fit: (members, previous) => withAffine(epipolar.fit(members, previous), members, previous),
    refine: (members, model) => withAffine(epipolar.refine(members, model), members, model),
    costs(model) {
      const costs = epipolar.costs(model);
      const squares = squaredAffineErrors(matches, model.affine, all);
      const atCentre = Math.log(model.parallax / PEAK[1]);
      const precision = 1 / model.parallax ** 2;
      for (let row = 0; row < costs.length; row++)
        if (costs[row] < Infinity) costs[row] += atCentre + studentCost(squares[row] * precision, 1);
      return costs;
    },
    complexity: (model) => epipolar.complexity(model) + 3 * Math.max(0, Math.log(side / model.parallax)),
  };
}
