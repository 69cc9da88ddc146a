// Where GrabCut starts. It only ever improves on its first colour models, so a good start matters more than anything after.
import { area, intersect, padded } from '../../api/boxes.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import { Field } from '../crf/index.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import { countLabels, mapLabels, overlayLabels } from '../imaging/labels.ts';
import { forbid, setExcess } from './costs.ts';
import { boxIn, fillBox, type Hints, type LabelBox, subtract } from './hints.ts';
import { fitMixture } from './mixture.ts';
import { FORBIDDEN, type PixelGraph } from './pixel-graph.ts';

/** One patch's labelling problem. Planes of costs follow the order of `values`. */
export interface CutProblem {
  graph: PixelGraph;
  hints: Hints;
  /** The label values in play, rising. */
  values: number[];
  seeds: Uint8Array;
}

export interface Initialisation {
  /** What to learn the first colours from; UNLABELLED where it is too early to say. */
  labels: Uint8Array;
  /** What each label costs at each pixel, in nats, whatever its colour. */
  priors: Field;
  /** How much each pixel inside the boxes looks like a subject, in standard deviations. */
  saliency: Float32Array;
}

// Distances are geodesic, and about 1 across a patch. Costs are in nats. None of these values comes from a paper: the
// `cutout` benchmark measures the effect of changing one.

const STROKES = {
  components: 4,
  /** What a step costs on flat colour, and for going from one label's colours to another's. */
  flatStep: 0.35,
  changeStep: 10,
  /** The background is never farther from the border than this share of another label's distance, plus this. */
  borderShare: 0.5,
  borderDistance: 0.08,
  /** A label costs this times the logarithm of how much farther it is than the nearest, which is capped. */
  weight: 1.3,
  mostLogRatio: 3,
  /** Colours are first learned only where the nearest label leads by this logarithm. */
  clearLead: 0.3,
  tinyDistance: 0.01,
};

const BOX = {
  components: 8,
  flatStep: 0.1,
  /** With less than this share of the patch outside the boxes, its border stands in for their surroundings. */
  leastOutside: 0.02,
  mostLogRatio: 4,
  /** The shares of a box whose colours are first learned as its label's, and as the background's. */
  subjectShare: 0.35,
  backgroundShare: 0.5,
  /** The label's cost rises by this for each box's width from the centre, and is 0 at the mean distance. */
  centreWeight: 1.4,
  meanRadius: 0.383,
};

/** A correcting stroke makes its label this much cheaper, less and less up to this distance. */
const CORRECTION = { flatStep: 0.3, bonus: 8, reach: 0.1 };

/** The strokes, and as background the outlines of the boxes and, until it has strokes of its own, the patch's border. */
function anchorsOf({ graph, hints, seeds }: CutProblem): Uint8Array {
  if (hints.boxes.length === 0) return seeds;
  const { patch } = graph;
  const anchors = seeds.slice();
  const outside = outsideOf(graph, hints.boxes);
  const anchor = (pixel: number): void => {
    if (outside[pixel] && seeds[pixel] === UNLABELLED) anchors[pixel] = BACKGROUND;
  };
  const interior = { x: 1, y: 1, width: patch.width - 2, height: patch.height - 2 };
  for (const box of hints.boxes.map((each) => boxIn(patch, each))) {
    const { x, y, width, height } = padded(box, 1);
    const sides = [
      { ...box, x, width },
      { ...box, y, height },
    ].flatMap((wider) => subtract(wider, box));
    for (const side of sides.map((each) => intersect(each, interior)))
      for (let row = side.y; row < side.y + side.height; row++)
        for (let column = side.x; column < side.x + side.width; column++) anchor(row * patch.width + column);
  }
  if (!seeds.includes(BACKGROUND)) graph.border.forEach(anchor);
  return anchors;
}

/**
 * Labels without a box compete by geodesic distance from their strokes, over steps that are long where the colours
 * change from looking like one label's strokes to another's (after Bai and Sapiro, ICCV 2007).
 */
function initialiseFromStrokes(problem: CutProblem, unboxed: number[], { labels, priors }: Initialisation): void {
  using scratch = new Arena();
  const { graph, values } = problem;
  const anchors = scratch.share(anchorsOf(problem));
  const likelihoods = Field.zeros(scratch, graph.count, unboxed.length).fill(FORBIDDEN);
  unboxed.forEach((label, index) =>
    fitMixture(graph.colours, anchors, label, STROKES.components, likelihoods.planes(index)),
  );
  graph.smooth(likelihoods.setSoftmax(-0.5, likelihoods), 0.8).setScaled(STROKES.changeStep, likelihoods);
  const steps = graph.steps(scratch, STROKES.flatStep, likelihoods);
  const distances = graph.distances(scratch, steps, anchors, unboxed);
  if (unboxed[0] === BACKGROUND) favourBorder(graph, steps, distances);

  const costs = setExcess(distances, distances.setLog(1, distances, STROKES.tinyDistance), STROKES.mostLogRatio);
  unboxed.forEach((label, index) =>
    priors.planes(values.indexOf(label)).setScaled(STROKES.weight, costs.planes(index)),
  );
  const winners = scratch.u8(graph.count);
  parallel.clearWinners(...costs.range, costs.data, STROKES.clearLead, winners);
  labels.set(mapLabels(scratch, winners, unboxed));
}

/** A photograph's border is mostly background, so the background gets a head start there, though not a seed. */
function favourBorder(graph: PixelGraph, steps: Field, distances: Field): void {
  const background = distances.plane(0);
  for (let index = 1; index < distances.labels; index++) {
    const other = distances.plane(index);
    for (const pixel of graph.border)
      background[pixel] = Math.min(background[pixel], STROKES.borderShare * other[pixel] + STROKES.borderDistance);
  }
  graph.spread(steps, distances.planes(0));
}

function outsideOf(graph: PixelGraph, boxes: LabelBox[]): Uint8Array {
  const outside = new Uint8Array(graph.count).fill(1);
  for (const box of boxes) fillBox(outside, graph.patch, box, 0);
  return outside;
}

/**
 * How each pixel stands out from what lies outside the boxes. The two planes are its geodesic distance from there, and
 * the log-likelihood ratio of its features, inside over outside.
 */
export function boxCuesOf(arena: Arena, graph: PixelGraph, boxes: LabelBox[]): Field {
  const cues = Field.zeros(arena, graph.count, 2);
  using scratch = new Arena();
  const outside = scratch.copy(outsideOf(graph, boxes));
  if (countLabels(outside)[1] < BOX.leastOutside * graph.count) for (const pixel of graph.border) outside[pixel] = 1;
  [0, 1].forEach((side) => fitMixture(graph.features, outside, side, BOX.components, cues.planes(side)));
  cues.planes(1).add(cues.planes(0), -1);
  cues.planes(0).set(graph.distances(scratch, graph.steps(scratch, BOX.flatStep), outside, [1]));
  return cues;
}

/** A box's label starts on the pixels that look least like its surroundings and are hardest to reach from them. */
function initialiseFromBoxes({ graph, hints, values }: CutProblem, cues: Field, start: Initialisation): void {
  const patchWidth = graph.patch.width;
  for (const { label, ...drawn } of hints.boxes) {
    using scratch = new Arena();
    const inside = boxIn(graph.patch, drawn);
    const box = scratch.struct('BoxInPatch', { ...inside, patchWidth });
    kernels.centrePrior(box, BOX.centreWeight, BOX.meanRadius, start.priors.plane(values.indexOf(label)));
    const scores = scratch.f32(area(inside));
    kernels.addStandardScores(box, cues.plane(0), true, Infinity, scores);
    kernels.addStandardScores(box, cues.plane(1), false, BOX.mostLogRatio, scores);
    const [corner, rowBytes] = [start.saliency.subarray(inside.y * patchWidth + inside.x), 4 * inside.width];
    kernels.copyRows(0, inside.height, rowBytes, scores, rowBytes, corner, 4 * patchWidth);
    const [low, high] = [BOX.backgroundShare, 1 - BOX.subjectShare].map((share) =>
      kernels.selectRank(scores, scores.length, Math.floor(share * scores.length)),
    );
    kernels.labelSalient(box, start.saliency, low, high, label, start.labels);
  }
}

/** A correcting stroke claims what lies near it and behind no edge, and the colours there are learned as its label's. */
function applyCorrections({ graph, values, seeds }: CutProblem, { labels, priors }: Initialisation): void {
  using scratch = new Arena();
  const counts = countLabels(seeds);
  const stroked = values.filter((label) => counts[label] > 0);
  if (stroked.length === 0) return;
  const distances = graph.distances(scratch, graph.steps(scratch, CORRECTION.flatStep), seeds, stroked);
  const nearest = distances.bestLabels(scratch, -1);
  stroked.forEach((label, index) => {
    const [distance, prior] = [distances.plane(index), priors.plane(values.indexOf(label))];
    for (let pixel = 0; pixel < graph.count; pixel++) {
      const claim = 1 - distance[pixel] / CORRECTION.reach;
      if (claim <= 0) continue;
      prior[pixel] -= CORRECTION.bonus * claim * claim;
      if (claim > 0.5 && nearest[pixel] === index) labels[pixel] = label;
    }
  });
}

/** `boxCues` are needed if there are boxes. `guess` holds the costs of a first guess, which the hints then only correct. */
export function initialise(arena: Arena, problem: CutProblem, boxCues?: Field, guess?: Field): Initialisation {
  const { graph, hints, values, seeds } = problem;
  const start = {
    labels: mapLabels(arena, guess?.bestLabels(arena, -1) ?? arena.u8(graph.count), values),
    saliency: arena.f32(graph.count),
    priors: guess?.clone(arena) ?? Field.zeros(arena, graph.count, values.length),
  };
  const unboxed = values.filter((label) => !hints.confines(label));
  if (!guess && unboxed.length > 1) initialiseFromStrokes(problem, unboxed, start);
  if (boxCues) initialiseFromBoxes(problem, boxCues, start);
  if (guess || hints.boxes.length > 0) applyCorrections(problem, start);
  forbid(start.priors, { ...problem, patch: graph.patch }, FORBIDDEN);
  overlayLabels(start.labels, seeds);
  return start;
}
