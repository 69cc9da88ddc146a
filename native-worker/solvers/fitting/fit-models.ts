import type { FitOptions, FittedModel } from '../../tools/structures/api/fit.ts';
import type { StopReason } from '../../api/operation.ts';
import { NO_EDGES } from '../graphcut/energy.ts';
import { during, type Monitor } from '../monitor.ts';
import { Random } from '../random.ts';
import { type PointDomain, domainOf } from './domain.ts';
import { KINDS, modelCostsOf, type ModelSpace } from './kinds.ts';
import {
  hypothesisOf,
  descend,
  groupsOf,
  type ModelMixture,
  type FittingProblem,
  relabel,
  UNITS_PER_NAT,
} from './mixture.ts';
import { mutualEdges, nearestNeighbours } from './neighbours.ts';
import { pearl } from './pearl.ts';
import { allRows, type Points, selectRows } from './points.ts';
import { ModelProposer } from './proposals.ts';

export interface ModelFit {
  /** For each point, 0 if it is an outlier, else its model's number from 1. */
  labels: number[];
  /** The one with the most points first. */
  models: FittedModel[];
  /** The energy is in nats. */
  energy: number;
  /** These are the energies of the points that were searched, at the start and after each round. */
  energies: number[];
  stopReason: StopReason;
}

/** What is known of points that were found in a photograph. */
export interface PointPrior extends Partial<PointDomain> {
  /** A model costs this many nats on top of its complexity. By default it grows with the number of points. */
  labelCost?: number;
  smoothness?: number;
}

/** Models are looked for among this many points, then fitted to all. */
const MOST_SEARCHED = 5000;
const NEIGHBOURS = 8;
/** A model costs this many nats for each point, so that with much data it must explain a fair share. */
const COST_PER_POINT = 0.01;

/** The rows in sorted order, so that their order in a file changes nothing, and where each row went. */
function canonical(points: Points, keepRepeats: boolean): { rows: number[]; places: number[] } {
  const { values, dimensions } = points;
  const compare = (a: number, b: number): number => {
    let difference = 0;
    for (let axis = 0; axis < dimensions; axis++)
      difference ||= values[a * dimensions + axis] - values[b * dimensions + axis];
    return difference;
  };
  const rows: number[] = [];
  const places = new Array<number>(points.count);
  for (const row of allRows(points).sort(compare)) {
    if (keepRepeats || !rows.length || compare(row, rows[rows.length - 1])) rows.push(row);
    places[row] = rows.length - 1;
  }
  return { rows, places };
}

/** Takes models that were found among some of the points to all of them. */
function extend<Model>(found: ModelMixture<Model>, problem: FittingProblem<Model>): ModelMixture<Model> {
  const growth = problem.count / found.labelling.length;
  const [, ...groups] = groupsOf(found);
  const hypotheses = found.hypotheses.map(({ model }, i) => hypothesisOf(problem, model, growth * groups[i].length));
  const empty = {
    hypotheses: [],
    labelling: new Int32Array(problem.count),
    expectedOutliers: growth * found.expectedOutliers,
  };
  return descend(problem, relabel(problem, empty, hypotheses), 3);
}

/**
 * Finds how many models of kind `options.model` the points hold, and fits them, by PEARL. The energy, in nats, is each
 * point's negative log-likelihood under its model or as a uniform outlier, plus `options.smoothness` for each pair of
 * neighbours that differ, plus a label cost for each model, which each step of `options.detail` halves. Every round
 * samples `options.proposals` models. Models and their noise are in the points' own units. Check the points with
 * `whyUnfittable` first.
 */
export function fitModels(
  given: Points,
  options: FitOptions & { seed: number; prior?: PointPrior },
  monitor: Monitor,
): ModelFit {
  const kind = KINDS[options.model];
  const { rows, places } = canonical(given, kind.countsRepeats);
  const points = selectRows(given, rows);
  const { labelCost, smoothness: usual = kind.smoothness, ...known } = options.prior ?? {};
  const domain = { ...domainOf(points), ...known };
  const weight = Math.round(UNITS_PER_NAT * (options.smoothness ?? usual));
  let progress = 0;
  const check = (): void => monitor(progress);
  const spaceOn = (own: Points): ModelSpace => ({
    ...{ kind: options.model, points: own, domain, detail: options.detail },
    labelCost: labelCost ?? COST_PER_POINT * own.count,
  });
  const problemOn = (own: Points): FittingProblem<unknown> => ({
    ...modelCostsOf(spaceOn(own)),
    count: own.count,
    edges: weight ? mutualEdges(nearestNeighbours(own, NEIGHBOURS, check), weight) : NO_EDGES,
    check,
  });

  const random = new Random(options.seed);
  const share = MOST_SEARCHED / points.count;
  const searched = selectRows(
    points,
    allRows(points).filter(() => random.uniform() < share),
  );
  const problem = problemOn(searched);
  const report = during((fraction) => monitor((progress = fraction)), 0, 0.95);
  using proposer = new ModelProposer(problem, spaceOn(searched), random);
  const search = pearl(problem, proposer, options.proposals, report);
  const mixture = share >= 1 ? search.mixture : extend(search.mixture, problemOn(points));

  const labelling = places.map((place) => mixture.labelling[place]);
  const [, ...groups] = groupsOf({ ...mixture, labelling: Int32Array.from(labelling) });
  const order = groups.map((_, index) => index).sort((a, b) => groups[b].length - groups[a].length);
  return {
    labels: labelling.map((label) => order.indexOf(label - 1) + 1),
    models: order.map((index, place) => ({
      label: place + 1,
      count: groups[index].length,
      ...kind.describe(mixture.hypotheses[index].model, given, groups[index]),
    })),
    energy: mixture.energy / UNITS_PER_NAT,
    energies: search.energies,
    stopReason: search.stopReason,
  };
}
