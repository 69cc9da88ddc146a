// What is known of a subject's shape and a cut cannot express. It is put right after each cut, so that the next colour
// models learn from it.
import { area, spanning } from '../../api/boxes.ts';
import type { Box } from '../../api/geometry.ts';
import { Arena, kernels } from '../../parallel/index.ts';
import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import type { Field } from '../crf/index.ts';
import { sum } from '../statistics.ts';
import { componentsOf, type LabelRun, runsOf, touchesSeed, under } from './components.ts';
import { boxIn } from './hints.ts';
import type { CutProblem, Initialisation } from './initialise.ts';

/** In a box, a patch is kept if it is at least this share of the largest there. */
const LEAST_PART = 0.1;
/** A hole stays only if its pixels prefer the background by this many nats on average. */
const HOLE_EVIDENCE = 3;
/** Where a label stops short of a side of its box by this share, this share of the gap gets this many nats cheaper. */
const [SLACK, CLAIMED, BONUS] = [0.12, 0.25, 0.5];

const overlap = ({ y, left, right }: LabelRun, box: Box): number =>
  y < box.y || y >= box.y + box.height ? 0 : Math.max(0, Math.min(right, box.x + box.width) - Math.max(left, box.x));

/** Gives to the background every patch that neither touches a stroke of its label nor is a main part of a box. */
export function dropIslands({ graph: { patch }, hints, seeds }: CutProblem, labels: Uint8Array): void {
  const components = componentsOf(labels, patch).filter(({ label }) => label !== BACKGROUND);
  const isMainPart = components.map(() => false);
  for (const box of hints.boxes) {
    const inside = boxIn(patch, box);
    const sizes = components.map(({ label, runs }) =>
      label === box.label ? sum(runs.map((run) => overlap(run, inside))) : 0,
    );
    const largest = sizes.reduce((most, size) => Math.max(most, size), 1);
    sizes.forEach((size, index) => (isMainPart[index] ||= size >= LEAST_PART * largest));
  }
  components.forEach((component, index) => {
    if (isMainPart[index] || touchesSeed(component, seeds, patch.width)) return;
    for (const run of component.runs) under(labels, patch.width, run).fill(BACKGROUND);
  });
}

/** Closes the holes in a boxed label for which there is neither a stroke nor good evidence. */
export function fillHoles({ graph, hints, values, seeds }: CutProblem, labels: Uint8Array, costs: Field): void {
  if (hints.boxes.length === 0) return;
  const { width, height } = graph.patch;
  const isOnBorder = ({ y, left, right }: LabelRun): boolean =>
    y === 0 || y === height - 1 || left === 0 || right === width;
  for (const component of componentsOf(labels, graph.patch)) {
    const { label, runs } = component;
    if (label !== BACKGROUND || runs.some(isOnBorder) || touchesSeed(component, seeds, width)) continue;
    const around = labels[runs[0].y * width + runs[0].left - 1];
    const [own, background] = [costs.plane(values.indexOf(around)), costs.plane(0)];
    let surplus = 0;
    for (const { y, left, right } of runs)
      for (let at = y * width + left; at < y * width + right; at++) surplus += own[at] - background[at] - HOLE_EVIDENCE;
    if (hints.confines(around) && surplus < 0) for (const run of runs) under(labels, width, run).fill(around);
  }
}

/** Each wide gap between a label's runs and a side of its box. If the label has vanished, it is the whole box. */
function gapsIn(box: Box, runs: LabelRun[]): Box[] {
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  const inside = runs.filter((run) => overlap(run, box) > 0);
  if (inside.length === 0) return [box];
  const least = inside.reduce((x, run) => Math.min(x, run.left), right);
  const most = inside.reduce((x, run) => Math.max(x, run.right), box.x);
  const beside = [spanning(box.x, box.y, least, bottom), spanning(most, box.y, right, bottom)];
  const aboveAndBelow = [
    spanning(box.x, box.y, right, inside[0].y),
    spanning(box.x, inside[inside.length - 1].y + 1, right, bottom),
  ];
  return [
    ...beside.filter(({ width }) => Math.max(width, 0) + 0.5 > SLACK * box.width),
    ...aboveAndBelow.filter(({ height }) => height + 0.5 > SLACK * box.height),
  ];
}

/** The saliency that all but the share CLAIMED of a gap's pixels fall short of. */
function claimThreshold(saliency: Float32Array, width: number, gap: Box): number {
  using scratch = new Arena();
  const scores = scratch.f32(area(gap));
  const corner = saliency.subarray(gap.y * width + gap.x);
  kernels.copyRows(0, gap.height, 4 * gap.width, corner, 4 * width, scores, 4 * gap.width);
  return kernels.selectRank(scores, scores.length, Math.floor((1 - CLAIMED) * scores.length));
}

/**
 * A box is drawn close around its subject (Lempitsky and others, ICCV 2009), so a wide gap hides a missing part.
 * Gives the label the likeliest pixels of each gap, and returns whether there was any.
 */
export function enforceTightness(
  problem: CutProblem,
  labels: Uint8Array,
  { priors, saliency }: Initialisation,
): boolean {
  const { graph, hints, values } = problem;
  if (hints.boxes.length === 0) return false;
  const runs = runsOf(labels, graph.patch);
  const claims = hints.boxes.flatMap(({ label, ...box }) => {
    const own = runs.filter((run) => run.label === label);
    return gapsIn(boxIn(graph.patch, box), own).map((gap) => ({ label, gap }));
  });
  const { width } = graph.patch;
  for (const { label, gap } of claims.filter(({ gap }) => area(gap) > 0)) {
    const [prior, enough] = [priors.plane(values.indexOf(label)), claimThreshold(saliency, width, gap)];
    for (let y = gap.y; y < gap.y + gap.height; y++) {
      for (let pixel = y * width + gap.x, end = pixel + gap.width; pixel < end; pixel++) {
        if (saliency[pixel] <= enough || labels[pixel] !== BACKGROUND) continue;
        prior[pixel] -= BONUS;
        labels[pixel] = label;
      }
    }
  }
  return claims.length > 0;
}
