// GrabCut (Rother et al., SIGGRAPH 2004) on a miniature, with the examples' unaries as its prior.
import { BACKGROUND } from '../../../tools/segment/api/segment.ts';
import type { MaskOptions } from '../../../tools/match/api/set-masks.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { setExcess } from '../../segmentation/costs.ts';
import { cutLabels } from '../../segmentation/grabcut.ts';
import { fitMixture } from '../../segmentation/mixture.ts';
import { patchAt } from '../../segmentation/pyramid.ts';
import { FORBIDDEN, PixelGraph } from '../../segmentation/pixel-graph.ts';
import { isSubject } from './confidence.ts';
import type { Miniature } from './miniature.ts';

const COMPONENTS = 5;
/** The weight of the photograph's own Gaussian mixtures beside the unaries. */
const MIXTURE_WEIGHT = 0.3;
/** A colour counts against a label by no more than this many nats. */
const MOST_COLOUR_COST = 8;
/** Full generosity takes the first off a subject's cost, in nats, and the second comes off if no subject is found. */
const [MOST_SUBJECT_BIAS, RETRY_BIAS] = [3, 1.2];

/** Label values at a miniature's size. */
export interface MiniatureCut extends LabelMap {
  /** What each label cost at each pixel in the last round, in nats. */
  costs: Field;
}

/** Cuts by `unaries`, which have a plane for each of the label `values`, fits mixtures to that cut, and cuts again. */
export function cutMiniature(
  arena: Arena,
  { image, width, height }: Miniature,
  unaries: Field,
  values: number[],
  { coherence, generosity }: MaskOptions,
  monitor: Monitor,
): MiniatureCut {
  using scratch = new Arena();
  const task = { graph: new PixelGraph(scratch, patchAt(0, { x: 0, y: 0, width, height }), image, coherence), values };
  const priors = unaries.clone(scratch);
  const ones = Field.zeros(scratch, priors.count).fill(1);
  const favourSubject = (nats: number): Field => priors.planes(0).add(ones, values[0] === BACKGROUND ? nats : 0);
  favourSubject(MOST_SUBJECT_BIAS * generosity);
  let data = cutLabels(task, priors, during(monitor, 0, 0.5));
  // Weak unaries all over a subject can lose to the cost of its outline. A doubtful mask is more use than none.
  if (!data.some(isSubject)) {
    favourSubject(RETRY_BIAS);
    data = cutLabels(task, priors, () => monitor(0.5));
  }
  const costs = priors.like(arena).fill(FORBIDDEN);
  values.forEach((value, place) => fitMixture(task.graph.features, data, value, COMPONENTS, costs.planes(place)));
  costs.setMix(1, priors, MIXTURE_WEIGHT, setExcess(costs, costs, MOST_COLOUR_COST));
  return { width, height, data: cutLabels(task, costs, during(monitor, 0.5, 1)), costs };
}
