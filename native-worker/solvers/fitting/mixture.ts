// The energy that PEARL lowers, and its two steps: labelling and re-estimation.
//
// The paper's mixing weights must sum to one, which proposals that compete for the same points can't. So each model
// has an expected number of points instead: a point pays minus its logarithm, and the number itself joins the label
// cost. Once it equals the model's count, this is the paper's equation 30 plus a constant.
import { type Edges, type Energy, energyOf, perLabelCosts } from '../graphcut/energy.ts';
import { greedyFacilities } from '../graphcut/facility-location.ts';
import { minimise } from '../graphcut/move-making.ts';
import { potts } from '../graphcut/penalties.ts';
import type { ModelCosts } from './family.ts';
import type { Members } from './points.ts';

/** The optimiser counts in integers. */
export const UNITS_PER_NAT = 64;
const MAX_DATA_COST = 100;

export interface FittingProblem<Model> extends ModelCosts<Model> {
  count: number;
  /** Potts weights, in the optimiser's units. */
  edges: Edges;
  /** Throws if the job is cancelled. */
  check(): void;
}

/** A model with its costs, in the optimiser's units. */
export interface ModelHypothesis<Model> {
  model: Model;
  costs: Int32Array;
  labelCost: number;
  /** Members for which re-estimation has nothing more to offer. */
  settledOn?: Members;
}

export interface ModelMixture<Model> {
  hypotheses: ModelHypothesis<Model>[];
  /** A point's label is 0 for an outlier, and otherwise one more than the index of its hypothesis. */
  labelling: Int32Array;
  expectedOutliers: number;
  energy: number;
}

const toUnits = (nats: number): number => Math.round(UNITS_PER_NAT * nats);

export const outlierCost = (expected: number): number => toUnits(-Math.log(expected));

export function hypothesisOf<Model>(
  problem: ModelCosts<Model>,
  model: Model,
  expected: number,
): ModelHypothesis<Model> {
  const nats = problem.family.costs(model);
  const costs = new Int32Array(nats.length).fill(toUnits(MAX_DATA_COST));
  const mixingCost = -Math.log(expected);
  // The comparison also catches the NaN of a point that a homography sends to infinity.
  for (let row = 0; row < nats.length; row++)
    if (nats[row] < MAX_DATA_COST) costs[row] = toUnits(nats[row] + mixingCost);
  return { model, costs, labelCost: toUnits(problem.labelCost(problem.family.complexity(model)) + expected) };
}

type Unscored<Model> = Omit<ModelMixture<Model>, 'energy'>;

function energyFor<Model>({ count, edges }: FittingProblem<Model>, mixture: Unscored<Model>): Energy {
  const { hypotheses, expectedOutliers } = mixture;
  const labels = hypotheses.length + 1;
  const costs = new Int32Array(labels * count).fill(outlierCost(expectedOutliers), 0, count);
  hypotheses.forEach((hypothesis, index) => costs.set(hypothesis.costs, (index + 1) * count));
  const labelCosts = perLabelCosts([0, ...hypotheses.map(({ labelCost }) => labelCost)]);
  return { sites: count, labels, data: { costs }, edges, penalty: potts(labels), labelCosts };
}

export function scored<Model>(problem: FittingProblem<Model>, mixture: Unscored<Model>): ModelMixture<Model> {
  const { total } = energyOf(energyFor(problem, mixture), mixture.labelling);
  return { ...mixture, energy: total + toUnits(mixture.expectedOutliers) };
}

/** The outliers, then each hypothesis's points. */
export function groupsOf({ hypotheses, labelling }: Unscored<unknown>): number[][] {
  const groups = Array.from({ length: hypotheses.length + 1 }, (): number[] => []);
  labelling.forEach((label, row) => groups[label].push(row));
  return groups;
}

/** What each point pays now. */
export function dataCostsOf({ hypotheses, labelling, expectedOutliers }: Unscored<unknown>): Int32Array {
  const unexplained = outlierCost(expectedOutliers);
  return labelling.map((label, row) => (label ? hypotheses[label - 1].costs[row] : unexplained));
}

/** The points that would pay less with the hypothesis. */
export function inliersOf({ costs }: ModelHypothesis<unknown>, currentCosts: Int32Array): number[] {
  const inliers = [];
  for (let row = 0; row < costs.length; row++) if (costs[row] < currentCosts[row]) inliers.push(row);
  return inliers;
}

export function withoutUnused<Model>(mixture: Unscored<Model>): Unscored<Model> {
  const kept = groupsOf(mixture).flatMap((members, label) => (label === 0 || members.length ? [label] : []));
  const renumbered = new Int32Array(mixture.hypotheses.length + 1);
  kept.forEach((label, place) => (renumbered[label] = place));
  return {
    expectedOutliers: mixture.expectedOutliers,
    hypotheses: kept.slice(1).map((label) => mixture.hypotheses[label - 1]),
    labelling: mixture.labelling.map((label) => renumbered[label]),
  };
}

/** Labels the points anew, with some proposals beside the models in use. The energy can't rise. */
export function relabel<Model>(
  problem: FittingProblem<Model>,
  mixture: Unscored<Model>,
  proposals: ModelHypothesis<Model>[] = [],
): Unscored<Model> {
  const offered = { ...mixture, hypotheses: [...mixture.hypotheses, ...proposals] };
  const energy = energyFor(problem, offered);
  const monitor = (): void => problem.check();
  const starts = [mixture.labelling];
  // Expansion takes the first model that pays; the greedy method takes the best, and so starts it somewhere better.
  if (proposals.length) starts.push(greedyFacilities(energy, monitor).labelling);
  const { labelling } = starts
    .map((start) => minimise(energy, { start, adaptive: true, monitor }))
    .reduce((best, other) => (other.energy < best.energy ? other : best));
  return withoutUnused({ ...offered, labelling });
}

const sameMembers = (first: Members, second: Members): boolean =>
  first.length === second.length && first.every((row, i) => row === second[i]);

/** A model that gains fewer nats than this by re-estimation is left alone until its members change. */
const SETTLED = 0.25;

function reestimate<Model>(
  problem: FittingProblem<Model>,
  hypothesis: ModelHypothesis<Model>,
  members: Members,
): ModelHypothesis<Model> {
  if (hypothesis.settledOn && sameMembers(hypothesis.settledOn, members)) return hypothesis;
  problem.check();
  const total = ({ costs, labelCost }: ModelHypothesis<Model>): number =>
    members.reduce((sum, row) => sum + costs[row], labelCost);
  const model = problem.family.refine(members, hypothesis.model) ?? hypothesis.model;
  const refined = hypothesisOf(problem, model, members.length);
  const gain = total(hypothesis) - total(refined);
  return { ...(gain > 0 ? refined : hypothesis), settledOn: gain < toUnits(SETTLED) ? members : undefined };
}

/** Fits each model to its points, keeping the old one where that is no worse. The energy can't rise. */
export function refit<Model>(problem: FittingProblem<Model>, mixture: Unscored<Model>): ModelMixture<Model> {
  const [outliers, ...groups] = groupsOf(mixture);
  const total = (expected: number): number => outliers.length * outlierCost(expected) + toUnits(expected);
  const counted = Math.max(1, outliers.length);
  return scored(problem, {
    labelling: mixture.labelling,
    hypotheses: mixture.hypotheses.map((hypothesis, index) => reestimate(problem, hypothesis, groups[index])),
    expectedOutliers: total(counted) < total(mixture.expectedOutliers) ? counted : mixture.expectedOutliers,
  });
}

const MOST_ALTERNATIONS = 20;

/** Alternates the two steps until they gain less than a nat. */
export function descend<Model>(
  problem: FittingProblem<Model>,
  start: Unscored<Model>,
  alternations = MOST_ALTERNATIONS,
): ModelMixture<Model> {
  let mixture = refit(problem, start);
  for (let step = 0, gain = Infinity; step < alternations && gain >= UNITS_PER_NAT; step++) {
    const next = refit(problem, relabel(problem, mixture));
    gain = mixture.energy - next.energy;
    mixture = next;
  }
  return mixture;
}
