import { Arena, TaskGroup } from '../../parallel/index.ts';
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
import type { ModelSpace } from './kinds.ts';
import { growModelsTask, type NearbySample, neighbourhood } from './sampling.ts';

const PROPOSALS_PER_TASK = 10;
/** With fewer points the search is over before another thread has compiled its code. It took a third longer on 300. */
const LEAST_SHARED_POINTS = 1500;

/** Proposes models for PEARL: from random samples, from merges, and as variations of those in use. */
export class ModelProposer implements Disposable {
  private readonly growers;

  constructor(
    private readonly problem: FittingProblem<unknown>,
    private readonly space: ModelSpace,
    private readonly random: Random,
  ) {
    this.growers = new TaskGroup(growModelsTask, space);
  }

  /** A third of the proposals look among the outliers, a third within a model, and a third start afresh. */
  sample(mixture: ModelMixture<unknown>, wanted: number): ModelHypothesis<unknown>[] {
    const { random, problem } = this;
    const [outliers, ...groups] = groupsOf(mixture);
    const all = [...outliers, ...groups.flat()];
    const currentCosts = dataCostsOf(mixture);
    const unexplained = new Int32Array(problem.count).fill(
      outlierCost(Math.max(mixture.expectedOutliers, problem.count / 4)),
    );
    const { sampleSize } = problem.family;
    const draw = (among: number[], costs: Int32Array): NearbySample[] =>
      among.length > sampleSize
        ? [{ nearby: neighbourhood(this.space.points, among, sampleSize, random), currentCosts: costs }]
        : [];
    const samples = Array.from({ length: wanted }, (_, turn) => {
      problem.check();
      if (turn % 3 === 0 || !groups.length) return draw(outliers, currentCosts);
      return turn % 3 === 1 ? draw(groups[random.index(groups.length)], currentCosts) : draw(all, unexplained);
    }).flat();
    const size = problem.count < LEAST_SHARED_POINTS ? wanted : PROPOSALS_PER_TASK;
    const batches = Array.from({ length: Math.ceil(samples.length / size) }, (_, batch) =>
      samples.slice(batch * size, (batch + 1) * size),
    );
    using arena = new Arena();
    return this.growers.map(arena, batches, () => problem.check()).flat();
  }

  /** Models fitted to the points of two, for the pairs in which one comes nearest to explaining the other's. */
  merges(mixture: ModelMixture<unknown>, wanted: number): ModelHypothesis<unknown>[] {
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

  variations(mixture: ModelMixture<unknown>): ModelHypothesis<unknown>[] {
    const { problem } = this;
    const [, ...groups] = groupsOf(mixture);
    return groups.flatMap((members, index) => {
      const models = problem.family.variations?.(members, mixture.hypotheses[index].model) ?? [];
      return models.map((model) => hypothesisOf(problem, model, members.length));
    });
  }

  [Symbol.dispose](): void {
    this.growers[Symbol.dispose]();
  }
}
