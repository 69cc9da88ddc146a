// Colour models and minimum cuts in turn: Rother, Kolmogorov and Blake, "GrabCut" (SIGGRAPH 2004), for any number of
// labels. docs/methods/segmentation.md lists the departures. Costs are in nats.
import type { StopReason } from '../../api/operation.ts';
import { BACKGROUND, type SegmentOptions } from '../../tools/segment/api/segment.ts';
import { Arena, kernels } from '../../parallel/index.ts';
import type { Field } from '../crf/index.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import { mapLabels, overlayLabels } from '../imaging/labels.ts';
import { during, type Monitor } from '../monitor.ts';
import { setExcess } from './costs.ts';
import { fitMixture } from './mixture.ts';
import { FORBIDDEN } from './pixel-graph.ts';
import { dropIslands, fillHoles, enforceTightness } from './shape.ts';
import type { Initialisation, CutProblem } from './initialise.ts';

/** The rounds have converged when no more than this share of the pixels changes. */
const SETTLED = 0.0005;
/** No colour counts for more than this against a label, so that specks do not hold the boundary. */
const MOST_COLOUR_COST = 8;
/** The standard deviation, in pixels, with which costs are smoothed for the pixels that no cut takes. */
const FALLBACK_SMOOTHING = 1.5;

export interface GrabCutResult {
  labels: Uint8Array;
  /** What each label cost at each pixel in the last round. */
  costs: Field;
  rounds: number;
  stopReason: StopReason;
}

/**
 * Cuts each label against the cheapest of the others. With two labels that is the minimum of the Potts energy; with
 * more, every pixel so taken has that label in a minimum (Kovtun, DAGM 2003), and the few left take their cheapest.
 */
export function cutLabels(
  { graph, values }: Pick<CutProblem, 'graph' | 'values'>,
  costs: Field,
  monitor: Monitor,
): Uint8Array {
  using scratch = new Arena();
  const binary = values.length === 2;
  const indices = binary
    ? scratch.u8(graph.count)
    : graph.smooth(costs.clone(scratch), FALLBACK_SMOOTHING).bestLabels(scratch, -1);
  const [labels, taken] = [mapLabels(scratch, indices, values), scratch.u8(graph.count)];
  for (let index = Number(binary); index < values.length; index++) {
    using step = new Arena();
    graph.cut(costs, index, taken, monitor);
    overlayLabels(labels, mapLabels(step, taken, [UNLABELLED, values[index]]));
  }
  return new Uint8Array(labels);
}

/**
 * Lowers Σᵢ (min(-log p(colourᵢ | xᵢ), cap) + priorᵢ(xᵢ)) + Σ_{i~j} wᵢⱼ [xᵢ ≠ xⱼ], GrabCut's equations 7 to 11 with a
 * prior added to the data term. Each of at most `rounds` rounds fits a Gaussian mixture to each label's pixels and cuts.
 * With `connected`, islands are dropped and weak holes filled after each cut.
 */
export function grabCut(
  arena: Arena,
  problem: CutProblem,
  start: Initialisation,
  options: Pick<SegmentOptions, 'rounds' | 'connected'>,
  monitor: Monitor,
): GrabCutResult {
  using scratch = new Arena();
  const { graph, hints, values } = problem;
  // A box's first labels are poor, and a rich model would learn their mistakes. Texture tells more there too.
  const [features, components] = hints.boxes.length > 0 ? [graph.features, 3] : [graph.colours, 5];
  const [colourCosts, costs] = [start.priors.like(scratch).fill(FORBIDDEN), start.priors.like(arena)];
  let { labels } = start;
  for (let round = 1; ; round++) {
    const checkpoint = during(monitor, (round - 1) / options.rounds, round / options.rounds);
    checkpoint(0);
    // A label that has vanished keeps its last model, and may come back.
    values.forEach((label, index) => fitMixture(features, labels, label, components, colourCosts.planes(index)));
    setExcess(costs, colourCosts, MOST_COLOUR_COST).add(start.priors);
    const before = labels;
    labels = arena.copy(cutLabels(problem, costs, checkpoint));
    if (options.connected && values[0] === BACKGROUND) {
      dropIslands(problem, labels);
      fillHoles(problem, labels, costs);
    }
    if (round === options.rounds) return { labels, costs, rounds: round, stopReason: 'iteration-limit' };

    const stretched = enforceTightness(problem, labels, start);
    const changed = kernels.countDifferences(labels, before, labels.length);
    if (!stretched && changed <= SETTLED * labels.length)
      return { labels, costs, rounds: round, stopReason: 'converged' };
  }
}
