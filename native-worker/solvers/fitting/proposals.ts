import type { Random } from '../random.ts';
import { type Candidate, candidateOf, groupsOf, type Mixture, outlierCost, paidIn, type Problem } from './mixture.ts';
import { squaredGap } from './neighbours.ts';
import type { Members, Points } from './points.ts';

/** How often a proposal is refitted to the points that would choose it. */
const GROWTH_STEPS = 3;

/** The points that would pay less with the candidate. */
export function takersOf({ costs }: Candidate<unknown>, paid: Int32Array): number[] {
  const takers = [];
  for (let row = 0; row < costs.length; row++) if (costs[row] < paid[row]) takers.push(row);
  return takers;
}

/** Proposes models through random samples. A structure is usually compact, so a sample is drawn from one neighbourhood. */
export class Proposer<Model> {
  private readonly gaps: Float64Array;

  constructor(
    private readonly problem: Problem<Model>,
    private readonly points: Points,
    private readonly random: Random,
  ) {
    this.gaps = new Float64Array(points.count);
  }

  /** A third of the proposals look among the outliers, a third within a model, and a third start afresh. */
  sample(mixture: Mixture<Model>, wanted: number): Candidate<Model>[] {
    const { random, problem } = this;
    const [outliers, ...groups] = groupsOf(mixture);
    const everyone = [...outliers, ...groups.flat()];
    const paid = paidIn(mixture);
    const unexplained = new Int32Array(problem.count).fill(
      outlierCost(Math.max(mixture.expectedOutliers, problem.count / 4)),
    );
    return Array.from({ length: wanted }, (_, turn) => {
      problem.check();
      if (turn % 3 === 0 || !groups.length) return this.grown(outliers, paid);
      return turn % 3 === 1 ? this.grown(groups[random.index(groups.length)], paid) : this.grown(everyone, unexplained);
    }).filter((candidate) => candidate !== undefined);
  }

  /** Models fitted to the points of two, for the pairs in which one comes nearest to explaining the other's. */
  merges(mixture: Mixture<Model>, wanted: number): Candidate<Model>[] {
    const { family } = this.problem;
    const { candidates } = mixture;
    const groups = groupsOf(mixture).slice(1);
    const meanCost = (of: number, under: number): number =>
      groups[of].reduce((sum, row) => sum + candidates[under].costs[row], 0) / groups[of].length;
    const pairs = groups.flatMap((_, first) =>
      groups
        .slice(0, first)
        .map((_, second) => ({ first, second, strain: Math.min(meanCost(first, second), meanCost(second, first)) })),
    );
    return pairs
      .sort((a, b) => a.strain - b.strain)
      .slice(0, wanted)
      .flatMap(({ first, second }) => {
        const members = [...groups[first], ...groups[second]];
        let model = family.propose(members, members);
        for (let step = 0; model && step < 3; step++) model = family.refine(members, model);
        return model ? [candidateOf(this.problem, model, members.length)] : [];
      });
  }

  variations(mixture: Mixture<Model>): Candidate<Model>[] {
    const { problem } = this;
    const [, ...groups] = groupsOf(mixture);
    return groups.flatMap((members, index) => {
      const models = problem.family.variations?.(members, mixture.candidates[index].model) ?? [];
      return models.map((model) => candidateOf(problem, model, members.length));
    });
  }

  private grown(among: Members, paid: Int32Array): Candidate<Model> | undefined {
    const { family } = this.problem;
    if (among.length <= family.sampleSize) return undefined;
    const nearby = this.neighbourhood(among);
    let model = family.propose(nearby.slice(0, family.sampleSize), nearby.slice(family.sampleSize));
    let expected = nearby.length;
    for (let step = 0; model; step++) {
      const candidate = candidateOf(this.problem, model, expected);
      if (step === GROWTH_STEPS) return candidate;
      const takers = takersOf(candidate, paid);
      if (takers.length <= family.sampleSize) break;
      model = family.fit(takers, model);
      expected = takers.length;
    }
    return undefined;
  }

  /** The points nearest a random one, in random order. Small and large neighbourhoods are equally likely. */
  private neighbourhood(among: Members): number[] {
    const { random, points } = this;
    const least = Math.min(among.length, 2 * this.problem.family.sampleSize + 2);
    const size = Math.round(least * (among.length / least) ** (random.uniform() ** 2));
    const centre = among[random.index(among.length)];
    const gaps = this.gaps.subarray(0, among.length);
    for (let i = 0; i < among.length; i++) gaps[i] = squaredGap(points, centre, among[i]);
    const reach = Float32Array.from(gaps).sort()[size - 1];
    const nearby: number[] = [];
    for (let i = 0; i < among.length; i++) {
      if (Math.fround(gaps[i]) > reach) continue;
      const place = random.index(nearby.length + 1);
      nearby.push(nearby[place]);
      nearby[place] = among[i];
    }
    return nearby;
  }
}
