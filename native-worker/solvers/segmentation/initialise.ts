// Where GrabCut starts. It only ever improves on its first colour models, so a good start matters more than anything after.
import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import { Arena } from '../../parallel/index.ts';
import { Field } from '../crf/index.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import { forbid, setExcess } from './costs.ts';
import { forEachIn, type Hints, type LabelBox } from './hints.ts';
import { fitMixture } from './mixture.ts';
import { patchAt } from './pyramid.ts';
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
  const anchors = seeds.slice();
  if (hints.boxes.length === 0) return anchors;
  const outside = outsideOf(graph, hints.boxes);
  const { width } = graph.patch;
  const needsBorder = !seeds.includes(BACKGROUND);
  for (let pixel = 0; pixel < graph.count; pixel++) {
    if (seeds[pixel] !== UNLABELLED || !outside[pixel]) continue;
    const isAnchor = graph.isOnBorder(pixel)
      ? needsBorder
      : !(outside[pixel - 1] && outside[pixel + 1] && outside[pixel - width] && outside[pixel + width]);
    if (isAnchor) anchors[pixel] = BACKGROUND;
  }
  return anchors;
}

/**
 * Labels without a box compete by geodesic distance from their strokes, over steps that are long where the colours
 * change from looking like one label's strokes to another's (after Bai and Sapiro, ICCV 2007).
 */
function initialiseFromStrokes(problem: CutProblem, unboxed: number[], { labels, priors }: Initialisation): void {
  using scratch = new Arena();
  const { graph, values } = problem;
  const anchors = anchorsOf(problem);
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
  const contenders = new Uint8Array(graph.count);
  unboxed.forEach((label, index) => {
    const plane = costs.plane(index);
    for (let pixel = 0; pixel < graph.count; pixel++)
      if (plane[pixel] < STROKES.clearLead) labels[pixel] = contenders[pixel]++ === 0 ? label : UNLABELLED;
  });
}

/** A photograph's border is mostly background, so the background gets a head start there, though not a seed. */
function favourBorder(graph: PixelGraph, steps: Field, distances: Field): void {
  const background = distances.plane(0);
  for (let index = 1; index < distances.labels; index++) {
    const other = distances.plane(index);
    for (let pixel = 0; pixel < graph.count; pixel++)
      if (graph.isOnBorder(pixel))
        background[pixel] = Math.min(background[pixel], STROKES.borderShare * other[pixel] + STROKES.borderDistance);
  }
  graph.spread(steps, distances.planes(0));
}

function outsideOf(graph: PixelGraph, boxes: LabelBox[]): Uint8Array {
  const outside = new Uint8Array(graph.count).fill(1);
  for (const box of boxes) forEachIn(graph.patch, box, (pixel) => (outside[pixel] = 0));
  return outside;
}

function standardised(values: Float32Array): Float32Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
  return values.map((value) => (value - mean) / (Math.sqrt(variance) || 1));
}

/** A box's label starts on the pixels that look least like its surroundings and are hardest to reach from them. */
function initialiseFromBoxes({ graph, hints, values }: CutProblem, { labels, priors, saliency }: Initialisation): void {
  using scratch = new Arena();
  const outside = outsideOf(graph, hints.boxes);
  if (outside.reduce((sum, flag) => sum + flag, 0) < BOX.leastOutside * graph.count)
    outside.forEach((_, pixel) => (outside[pixel] |= Number(graph.isOnBorder(pixel))));
  const depths = graph.distances(scratch, graph.steps(scratch, BOX.flatStep), outside, [1]).plane(0);
  const costs = Field.zeros(scratch, graph.count, 2);
  [0, 1].forEach((side) => fitMixture(graph.features, outside, side, BOX.components, costs.planes(side)));
  const logRatio = costs.planes(1).add(costs.planes(0), -1).plane(0);

  for (const box of hints.boxes) {
    const { x: left, y: top, width, height } = patchAt(graph.patch.level, box);
    const [centreX, centreY] = [left - graph.patch.x + (width - 1) / 2, top - graph.patch.y + (height - 1) / 2];
    const prior = priors.plane(values.indexOf(box.label));
    const pixels = new Int32Array(width * height);
    let count = 0;
    forEachIn(graph.patch, box, (pixel, x, y) => {
      pixels[count++] = pixel;
      prior[pixel] =
        BOX.centreWeight * (Math.sqrt(((x - centreX) / width) ** 2 + ((y - centreY) / height) ** 2) - BOX.meanRadius);
    });
    const gather = (read: (pixel: number) => number): Float32Array =>
      standardised(new Float32Array(count).map((_, index) => read(pixels[index])));
    const deep = gather((pixel) => Math.sqrt(depths[pixel]));
    const scores = gather((pixel) => Math.min(logRatio[pixel], BOX.mostLogRatio)).map(
      (odd, index) => odd + deep[index],
    );
    const ranked = scores.toSorted();
    const [low, high] = [BOX.backgroundShare, 1 - BOX.subjectShare].map((share) => ranked[Math.floor(share * count)]);
    scores.forEach((score, index) => {
      saliency[pixels[index]] = score;
      if (score >= low) labels[pixels[index]] = score >= high ? box.label : UNLABELLED;
    });
  }
}

/** A correcting stroke claims what lies near it and behind no edge, and the colours there are learned as its label's. */
function applyCorrections({ graph, values, seeds }: CutProblem, { labels, priors }: Initialisation): void {
  using scratch = new Arena();
  const stroked = values.filter((label) => seeds.includes(label));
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

/** `guess` holds the costs of a first guess from elsewhere, which the hints then only correct. */
export function initialise(arena: Arena, problem: CutProblem, guess?: Field): Initialisation {
  const { graph, hints, values, seeds } = problem;
  const labels =
    guess?.bestLabels(arena, -1).map((index) => values[index]) ?? new Uint8Array(graph.count).fill(values[0]);
  const start = {
    labels,
    saliency: new Float32Array(graph.count),
    priors: guess?.clone(arena) ?? Field.zeros(arena, graph.count, values.length),
  };
  const unboxed = values.filter((label) => !hints.confines(label));
  if (!guess && unboxed.length > 1) initialiseFromStrokes(problem, unboxed, start);
  if (hints.boxes.length > 0) initialiseFromBoxes(problem, start);
  if (guess || hints.boxes.length > 0) applyCorrections(problem, start);
  forbid(start.priors, { ...problem, patch: graph.patch }, FORBIDDEN);
  seeds.forEach((seed, pixel) => (labels[pixel] = seed === UNLABELLED ? labels[pixel] : seed));
  return start;
}
