// Rigid motions. A fundamental matrix says nothing of where along its epipolar line a match lies, so one often fits two
// separate objects, and takes in outliers as well. Here a motion also has an affine map, from which its matches stray
// by their parallax.
import type { Matrix3 } from '../../../api/geometry.ts';
import { areaOf, type Domain } from '../domain.ts';
import type { Family } from '../family.ts';
import { NormalMatrix } from '../least-squares.ts';
import { allRows, type Members, type Points, scatterOf } from '../points.ts';
import { type Noisy, PEAK, surfaceFamily, tailCost, tailWeight } from './surface.ts';
import { fundamentalMatrices } from './two-views.ts';

interface Drift {
  /** Two rows of three. */
  affine: number[];
  parallax: number;
}

export type Motion = Noisy<Matrix3> & Drift;

/** As a share of the picture's side. With no floor, a deep scene would gain by falling apart into its planes. */
const LEAST_PARALLAX = 0.02;
/** Also a share of the side. A looser matrix fits anything. */
const MOST_NOISE = 0.006;

function squaredStrays({ values }: Points, [a, b, c, d, e, f]: number[], members: Members): Float64Array {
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
  const [from, to] = [0, 2].map((column) => scatterOf(matches, members, weights, column).mean);
  const [normal, row] = [new NormalMatrix(2), new Float64Array(2)];
  const pulls = [new Float64Array(2), new Float64Array(2)];
  for (let i = 0; i < members.length; i++) {
    const weight = weights ? weights[i] : 1;
    for (let axis = 0; axis < 2; axis++) row[axis] = matches.values[4 * members[i] + axis] - from[axis];
    normal.add(row, weight);
    for (let axis = 0; axis < 2; axis++) {
      const target = weight * (matches.values[4 * members[i] + 2 + axis] - to[axis]);
      pulls[axis][0] += target * row[0];
      pulls[axis][1] += target * row[1];
    }
  }
  return pulls.map(normal.solver(1e-9)).flatMap(([x, y], axis) => [x, y, to[axis] - x * from[0] - y * from[1]]);
}

export function motions(matches: Points, domain: Domain): Family<Motion> {
  const side = Math.sqrt(areaOf(domain));
  const mostNoise = Math.max(Math.min(MOST_NOISE * side, domain.mostNoise), domain.leastNoise);
  const epipolar = surfaceFamily(fundamentalMatrices(matches), matches, { ...domain, mostNoise });
  const everyone = allRows(matches);

  function withDrift(model: Noisy<Matrix3> | undefined, members: Members, previous?: Drift): Motion | undefined {
    if (!model) return undefined;
    const weights =
      previous &&
      squaredStrays(matches, previous.affine, members).map((square) => tailWeight(square / previous.parallax ** 2, 1));
    const affine = fitAffine(matches, members, weights);
    const squares = squaredStrays(matches, affine, members);
    const sum = squares.reduce((total, square, i) => total + square * (weights?.[i] ?? 1), 0);
    return { ...model, affine, parallax: Math.max(LEAST_PARALLAX * side, Math.sqrt(sum / members.length)) };
  }

  return {
    sampleSize: epipolar.sampleSize,
    propose: (sample, nearby) => withDrift(epipolar.propose(sample, nearby), sample),
    fit: (members, previous) => withDrift(epipolar.fit(members, previous), members, previous),
    refine: (members, model) => withDrift(epipolar.refine(members, model), members, model),
    costs(model) {
      const costs = epipolar.costs(model);
      const squares = squaredStrays(matches, model.affine, everyone);
      const atCentre = Math.log(model.parallax / PEAK[1]);
      const precision = 1 / model.parallax ** 2;
      for (let row = 0; row < costs.length; row++)
        if (costs[row] < Infinity) costs[row] += atCentre + tailCost(squares[row] * precision, 1);
      return costs;
    },
    complexity: (model) => epipolar.complexity(model) + 3 * Math.max(0, Math.log(side / model.parallax)),
  };
}
