// Line intervals, as in section 5.1.1 of Delong, Osokin, Isack and Boykov (2012): points fall evenly between two ends,
// and are then moved by noise.
import type { Point } from '../../../api/geometry.ts';
import type { PointDomain } from '../domain.ts';
import type { ModelFamily } from '../family.ts';
import { allRows, type Members, type Points } from '../points.ts';
import { type LineShape, lines, positionsAlong } from './curves.ts';
import { type Noisy, surfaceFamily } from './surface.ts';

/** Positions along the line, from its point `through`. */
type Ends = [start: number, end: number];

export interface LineInterval extends Noisy<LineShape> {
  ends: Ends;
}

export const pointAt = ({ through, direction }: LineShape, position: number): Point => [
  through[0] + position * direction[0],
  through[1] + position * direction[1],
];

/** The distribution function of the noise, Student's t with four degrees of freedom. It stands for the paper's erf. */
function shareBelow(deviations: number): number {
  const sine = deviations / Math.sqrt(4 + deviations * deviations);
  return 0.5 + 0.25 * sine * (3 - sine * sine);
}

/** Minus the logarithm of the density of a position along the line. */
export function costAlong(position: number, ends: Ends, noise: number): number {
  const share = shareBelow((position - ends[0]) / noise) - shareBelow((position - ends[1]) / noise);
  return -Math.log(Math.max(share, 1e-12) / (ends[1] - ends[0]));
}

/** The stretch of sorted positions that holds the most points beyond `density` times its length, round `anchor`. */
function densestRun(positions: Float64Array, anchor: number, density: number): Ends {
  const reach = (outwards: Float64Array): number => {
    let [best, bestScore] = [anchor, 0];
    outwards.forEach((position, passed) => {
      const score = passed + 1 - density * Math.abs(position - anchor);
      if (score > bestScore) [best, bestScore] = [position, score];
    });
    return best;
  };
  return [reach(positions.filter((at) => at < anchor).reverse()), reach(positions.filter((at) => at > anchor))];
}

/**
 * An interval carries on while points are at least this dense, compared with its own. A sample is strict, so as not to
 * cross the gap to the next interval on its line; what that cuts off is offered again once the interval is in use.
 */
const THINNEST = { sampled: 0.65, stretched: 0.2 };

export function intervals(points: Points, domain: PointDomain): ModelFamily<LineInterval> {
  const surface = lines(points, domain);
  const unbounded = surfaceFamily(surface, points, domain);
  const all = allRows(points);
  const along = ({ shape }: Noisy<LineShape>, members: Members): Float64Array =>
    positionsAlong(points, members, shape.through, shape.direction);

  function bounded(
    line: Noisy<LineShape> | undefined,
    choose: (line: Noisy<LineShape>) => Ends,
  ): LineInterval | undefined {
    const ends = line && choose(line);
    return ends && ends[1] - ends[0] > 8 * line.noise ? { ...line, ends } : undefined;
  }

  function outermost(line: Noisy<LineShape>, members: Members): Ends {
    const positions = along(line, members).sort();
    return [positions[0], positions[positions.length - 1]];
  }

  function positionsNear(line: Noisy<LineShape>): Float64Array {
    const squares = surface.squaredDistances(line.shape, all);
    const near = all.filter((row) => squares[row] < (3 * line.noise) ** 2);
    return along(line, near).sort();
  }

  /** Looks at every point near the line, so that an interval can grow past its members or shed stragglers. */
  function followed(line: Noisy<LineShape>, members: Members): Ends {
    const own = along(line, members).sort();
    const [first, middle, last] = [0.2, 0.5, 0.8].map((share) => own[Math.round(share * (own.length - 1))]);
    return densestRun(positionsNear(line), middle, (THINNEST.sampled * 0.6 * own.length) / (last - first));
  }

  function stretched(members: Members, model: LineInterval): LineInterval[] {
    const [start, end] = model.ends;
    const length = end - start;
    const reachable = positionsNear(model).filter((at) => at > start - length / 3 && at < end + length / 3);
    const [before, after] = densestRun(reachable, start + length / 2, (THINNEST.stretched * members.length) / length);
    const choices: Ends[] = [
      [Math.min(before, start), end],
      [start, Math.max(after, end)],
    ];
    return choices.filter((ends) => ends[1] - ends[0] > length).map((ends) => ({ ...model, ends }));
  }

  /** The likeliest ends lie within a few deviations of the outermost members. */
  function likeliest(line: Noisy<LineShape>, members: Members): Ends {
    const positions = along(line, members);
    const total = (ends: Ends): number => positions.reduce((sum, at) => sum + costAlong(at, ends, line.noise), 0);
    let best = outermost(line, members);
    for (const side of [0, 1]) {
      const choices = [-2, -1, 0, 1, 2].map((shift) => best.with(side, best[side] + shift * line.noise) as Ends);
      const totals = choices.map((ends) => (ends[1] > ends[0] ? total(ends) : Infinity));
      best = choices[totals.indexOf(Math.min(...totals))] ?? best;
    }
    return best;
  }

  return {
    sampleSize: 2,
    propose: (sample, nearby) => bounded(unbounded.propose(sample, nearby), (line) => outermost(line, nearby)),
    fit: (members, previous) => bounded(unbounded.fit(members, previous), (line) => followed(line, members)),
    refine: (members, model) => bounded(unbounded.refine(members, model), (line) => likeliest(line, members)),
    variations: stretched,
    costs(model) {
      const costs = unbounded.costs(model);
      const positions = along(model, all);
      const spread = Math.log(surface.length(model.shape));
      for (let row = 0; row < costs.length; row++)
        if (costs[row] < Infinity) costs[row] += costAlong(positions[row], model.ends, model.noise) - spread;
      return costs;
    },
    complexity: (model) => 2 * unbounded.complexity(model),
  };
}
