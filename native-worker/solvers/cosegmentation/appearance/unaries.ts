// The unary costs that labelled photographs give another's pixels, by appearance alone. The weights here and in
// saliency.ts were fitted by logistic regression on 19 groups of iCoseg (Batra et al., CVPR 2010), and rounded.
import { BACKGROUND } from '../../../tools/segment/api/segment.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { resizeLabels } from '../../imaging/resize.ts';
import type { Monitor } from '../../monitor.ts';
import { colourScores, colourShares } from './colours.ts';
import type { Miniature } from './miniature.ts';
import { patchDensities, DENSITY_FLOOR } from './patches.ts';
import { resizeField } from './planes.ts';

/** The weights of the logarithms of a label's patch density, colour share and area. */
const LIKELIHOOD_WEIGHTS = { patch: 0.6, colour: 0.28, area: 0.4 };
/** These weights make a log odds that favours every salient label alike. */
const SALIENCY_WEIGHTS = {
  odds: 0.68,
  usualness: -0.27,
  backgroundPatch: 0.42,
  backgroundColour: 0.08,
  bias: 2.7,
};
/** A label counts as a subject in full if it is this much more salient than the background, in nats. */
const FULLY_SALIENT = 1.5;
/** No label is taken to cover less of a photograph than this. */
const LEAST_AREA = 0.005;

/** A photograph to learn from. Its lists follow the order of the set's label values. */
export interface AppearanceExample {
  miniature: Miniature;
  /** These are label values, of the miniature's pixels and of its patches. */
  labels: Uint8Array;
  patchLabels: Uint8Array;
  colours: Field;
  /** The share of the photograph that each label covers. */
  areas: number[];
  /** Each label stands out from the background by 0 to 1, as a subject does and a sky does not. */
  saliencies: number[];
}

export function exampleOf(arena: Arena, miniature: Miniature, labels: Uint8Array, values: number[]): AppearanceExample {
  const { width, height, cells, patches, prominence } = miniature;
  const counts = new Int32Array(256);
  const [sums, pixelOdds] = [new Float64Array(256), prominence.odds.data];
  for (let pixel = 0; pixel < labels.length; pixel++) {
    counts[labels[pixel]]++;
    sums[labels[pixel]] += pixelOdds[pixel];
  }
  const odds = values.map((value) => sums[value] / (counts[value] || 1));
  const lead = (place: number): number => (counts[BACKGROUND] > 0 ? odds[place] - odds[0] : 0);
  return {
    miniature,
    labels,
    patchLabels: resizeLabels({ width, height, data: labels }, patches.grid).data,
    colours: colourShares(arena, cells, labels, values),
    areas: values.map((value) => counts[value] / labels.length),
    saliencies: values.map((_, place) => Math.min(Math.max(lead(place) / FULLY_SALIENT, 0), 1)),
  };
}

export interface AppearanceUnaries {
  /** What each label costs at each pixel of the miniature, in nats. */
  costs: Field;
  /** The logarithm of each pixel's patch density under each label in the examples. */
  logDensities: Field;
}

/** Pools each label over the examples that have it. */
function pool(arena: Arena, target: Miniature, examples: AppearanceExample[], values: number[], monitor: Monitor) {
  const logDensities = Field.zeros(arena, target.patches.descriptors.count, values.length);
  const colours = examples[0].colours.like(arena);
  const [areas, saliencies] = [values.map(() => 0), values.map(() => 0)];
  values.forEach((value, place) => {
    const having = examples.filter((example) => example.areas[place] > 0);
    for (const example of having) {
      monitor(place / values.length);
      using scratch = new Arena();
      const { miniature, patchLabels } = example;
      const own = patchDensities(scratch, target.patches, miniature.patches, patchLabels, value);
      logDensities.planes(place).add(own, 1 / having.length);
      colours.planes(place).add(example.colours.planes(place), 1 / having.length);
      areas[place] += example.areas[place] / having.length;
      saliencies[place] += example.saliencies[place] / having.length;
    }
  });
  return { logDensities: logDensities.setLog(1, logDensities, DENSITY_FLOOR), colours, areas, saliencies };
}

/**
 * A label costs minus a weighted sum of the logarithms of its patch density, colour likelihood and area in the examples,
 * less the pixel's saliency as far as that label was salient there. `values` lists the labels in rising order.
 */
export function unariesFrom(
  arena: Arena,
  target: Miniature,
  examples: AppearanceExample[],
  values: number[],
  monitor: Monitor,
): AppearanceUnaries {
  using scratch = new Arena();
  const { patches, prominence } = target;
  const pooled = pool(scratch, target, examples, values, monitor);
  const logDensities = resizeField(arena, pooled.logDensities, patches.grid, target);
  const colour = colourScores(scratch, pooled.colours, target.cells);
  const costs = logDensities
    .like(arena)
    .setMix(-LIKELIHOOD_WEIGHTS.patch, logDensities, -LIKELIHOOD_WEIGHTS.colour, colour);

  // Backgrounds change from one photograph to the next, so a subject is judged less against the examples' background
  // and more against what is usual, and what fails to stand out, in this one.
  const ones = Field.zeros(scratch, costs.count).fill(1);
  const saliency = resizeField(scratch, prominence.usualness, patches.grid, target);
  saliency
    .setMix(SALIENCY_WEIGHTS.usualness, saliency, SALIENCY_WEIGHTS.odds, prominence.odds)
    .add(ones, SALIENCY_WEIGHTS.bias);
  saliency
    .add(logDensities.planes(0), SALIENCY_WEIGHTS.backgroundPatch)
    .add(colour.planes(0), SALIENCY_WEIGHTS.backgroundColour);
  values.forEach((_, place) => {
    const own = costs
      .planes(place)
      .add(ones, -LIKELIHOOD_WEIGHTS.area * Math.log(Math.max(pooled.areas[place], LEAST_AREA)));
    own.add(saliency, -pooled.saliencies[place]);
  });
  return { costs, logDensities };
}

/** What the photograph's saliency alone makes the background and a subject cost. */
export function saliencyCosts(arena: Arena, { prominence: { odds } }: Miniature): Field {
  const costs = Field.zeros(arena, odds.count, 2);
  costs.planes(0).set(odds);
  return costs;
}
