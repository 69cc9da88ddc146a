// Random proposals. A structure is usually compact, so a sample is drawn from one neighbourhood.
import { defineTask } from '../../parallel/index.ts';
import type { Random } from '../random.ts';
import type { ModelCosts } from './family.ts';
import { modelCostsOf, type ModelSpace } from './kinds.ts';
import { hypothesisOf, inliersOf, type ModelHypothesis } from './mixture.ts';
import { squaredDistance } from './neighbours.ts';
import type { Members, Points } from './points.ts';

export interface NearbySample {
  /** The first of these are the minimal sample, and the rest tell its noise. */
  nearby: Members;
  /** A point is an inlier if it would pay less than this. */
  currentCosts: Int32Array;
}

/** A proposal is refitted to its inliers this many times. */
const GROWTH_STEPS = 3;

/** The points nearest a random one, in random order. Small and large neighbourhoods are equally likely. */
export function neighbourhood(points: Points, among: Members, sampleSize: number, random: Random): number[] {
  const least = Math.min(among.length, 2 * sampleSize + 2);
  const size = Math.round(least * (among.length / least) ** (random.uniform() ** 2));
  const centre = among[random.index(among.length)];
  const distances = new Float32Array(among.length);
  for (let i = 0; i < among.length; i++) distances[i] = squaredDistance(points, centre, among[i]);
  const reach = distances.toSorted()[size - 1];
  const nearby: number[] = [];
  for (let i = 0; i < among.length; i++) {
    if (distances[i] > reach) continue;
    const place = random.index(nearby.length + 1);
    nearby.push(nearby[place]);
    nearby[place] = among[i];
  }
  return nearby;
}

function grow<Model>(
  costs: ModelCosts<Model>,
  { nearby, currentCosts }: NearbySample,
): ModelHypothesis<Model> | undefined {
  const { family } = costs;
  let model = family.propose(nearby.slice(0, family.sampleSize), nearby.slice(family.sampleSize));
  let expected = nearby.length;
  for (let step = 0; model; step++) {
    const hypothesis = hypothesisOf(costs, model, expected);
    if (step === GROWTH_STEPS) return hypothesis;
    const inliers = inliersOf(hypothesis, currentCosts);
    if (inliers.length <= family.sampleSize) break;
    model = family.fit(inliers, model);
    expected = inliers.length;
  }
  return undefined;
}

/** Makes a proposal from each sample, unless it is degenerate or finds no inliers. */
export const growModelsTask = defineTask('growModels', (space: ModelSpace) => {
  const costs = modelCostsOf(space);
  return (samples: NearbySample[], { monitor }) =>
    samples.flatMap((sample, done) => {
      monitor(done / samples.length);
      return grow(costs, sample) ?? [];
    });
});
