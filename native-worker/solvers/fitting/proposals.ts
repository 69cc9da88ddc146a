import type { Random } from '../random.ts';
import {
  type ModelHypothesis,
  hypothesisOf,
  groupsOf,
  type ModelMixture,
  outlierCost,
  dataCostsOf,
  type FittingProblem,
} from './mixture.ts';
import { squaredDistance } from './neighbours.ts';
import type { Members, Points } from './points.ts';

/** A proposal is refitted to its inliers this many times. */
const GROWTH_STEPS = 3;

/** The points that would pay less with the hypothesis. */
export function inliersOf({ costs }: ModelHypothesis<unknown>, currentCosts: Int32Array): number[] {
  const inliers = [];
  for (let row = 0; row < costs.length; row++) if (costs[row] < currentCosts[row]) inliers.push(row);
  return inliers;
}

/** Proposes models through random samples. A structure is usually compact, so a sample is drawn from one neighbourhood. */
export class ModelProposer<Model> {
  private readonly distances: Float64Array;

  constructor(
    private readonly problem: FittingProblem<Model>,
    private readonly points: Points,
    private readonly random: Random,
  ) {
    this.distances = new Float64Array(points.count);
  }

  /** A third of the proposals look among the outliers, a third within a model, and a third start afresh. */
  sample(mixture: ModelMixture<Model>, wanted: number): ModelHypothesis<Model>[] {
    const { random, problem } = this;
    const [outliers, ...groups] = groupsOf(mixture);
    const all = [...outliers, ...groups.flat()];
    const currentCosts = dataCostsOf(mixture);
    const unexplained = new Int32Array(problem.count).fill(
      outlierCost(Math.max(mixture.expectedOutliers, problem.count / 4)),
    );
    return Array.from({ length: wanted }, (_, turn) => {
      problem.check();
      if (turn % 3 === 0 || !groups.length) return this.grown(outliers, currentCosts);
      return turn % 3 === 1
        ? this.grown(groups[random.index(groups.length)], currentCosts)
        : this.grown(all, unexplained);
    }).filter((hypothesis) => hypothesis !== undefined);
  }

  /** Models fitted to the points of two, for the pairs in which one comes nearest to explaining the other's. */
  merges(mixture: ModelMixture<Model>, wanted: number): ModelHypothesis<Model>[] {
    const { family } = this.problem;
    const { hypotheses } = mixture;
    const groups = groupsOf(mixture).slice(1);
    const meanCost = (of: number, under: number): number =>
      groups[of].reduce((sum, row) => sum + hypotheses[under].costs[row], 0) / groups[of].length;
    const pairs = groups.flatMap((_, first) =>
      groups.slice(0, first).map((_, second) => ({
        first,
        second,
        meanCrossCost: Math.min(meanCost(first, second), meanCost(second, first)),
      })),
    );
    return pairs
      .sort((a, b) => a.meanCrossCost - b.meanCrossCost)
      .slice(0, wanted)
      .flatMap(({ first, second }) => {
        const members = [...groups[first], ...groups[second]];
        let model = family.propose(members, members);
        for (let step = 0; model && step < 3; step++) model = family.refine(members, model);
        return model ? [hypothesisOf(this.problem, model, members.length)] : [];
      });
  }

  variations(mixture: ModelMixture<Model>): ModelHypothesis<Model>[] {
    const { problem } = this;
    const [, ...groups] = groupsOf(mixture);
    return groups.flatMap((members, index) => {
      const models = problem.family.variations?.(members, mixture.hypotheses[index].model) ?? [];
      return models.map((model) => hypothesisOf(problem, model, members.length));
    });
  }

  private grown(among: Members, currentCosts: Int32Array): ModelHypothesis<Model> | undefined {
    const { family } = this.problem;
    if (among.length <= family.sampleSize) return undefined;
    const nearby = this.neighbourhood(among);
    let model = family.propose(nearby.slice(0, family.sampleSize), nearby.slice(family.sampleSize));
    let expected = nearby.length;
    for (let step = 0; model; step++) {
      const hypothesis = hypothesisOf(this.problem, model, expected);
      if (step === GROWTH_STEPS) return hypothesis;
      const inliers = inliersOf(hypothesis, currentCosts);
      if (inliers.length <= family.sampleSize) break;
      model = family.fit(inliers, model);
      expected = inliers.length;
    }
    return undefined;
  }

  /** The points nearest a random one, in random order. Small and large neighbourhoods are equally likely. */
  private neighbourhood(among: Members): number[] {
    const { random, points } = this;
    const least = Math.min(among.length, 2 * this.problem.family.sampleSize + 2);
    const size = Math.round(least * (among.length / least) ** (random.uniform() ** 2));
    const centre = among[random.index(among.length)];
    const distances = this.distances.subarray(0, among.length);
    for (let i = 0; i < among.length; i++) distances[i] = squaredDistance(points, centre, among[i]);
    const reach = Float32Array.from(distances).sort()[size - 1];
    const nearby: number[] = [];
    for (let i = 0; i < among.length; i++) {
      if (Math.fround(distances[i]) > reach) continue;
      const place = random.index(nearby.length + 1);
      nearby.push(nearby[place]);
      nearby[place] = among[i];
    }
    return nearby;
  }
}
