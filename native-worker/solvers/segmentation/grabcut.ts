// Colour models and minimum cuts in turn: Rother, Kolmogorov and Blake, "GrabCut" (SIGGRAPH 2004), for any number of
// labels. docs/segment.md lists the departures. Costs are in nats.
import type { StopReason } from '../../api/operation.ts';
import { BACKGROUND, type SegmentOptions } from '../../api/segment.ts';
import { Arena } from '../../parallel/index.ts';
import type { Field } from '../crf/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { type Component, componentsOf } from './components.ts';
import { setExcess } from './costs.ts';
import { forEachIn, type LabelBox } from './hints.ts';
import { fitMixture } from './mixture.ts';
import { patchAt } from './pyramid.ts';
import { FORBIDDEN } from './scene.ts';
import type { Start, Task } from './start.ts';

/** In a box, a patch is kept if it is at least this share of the largest there. */
const LEAST_PART = 0.2;
/** The rounds have converged when no more than this share of the pixels changes. */
const SETTLED = 0.0005;
/** No colour counts for more than this against a label, so that specks do not hold the boundary. */
const MOST_COLOUR_COST = 8;
/** A label that spans less than this share of its box gets this much cheaper in it for the next round. */
const [LEAST_SPAN, SLACK_BONUS] = [0.7, 0.5];
/** In pixels: how costs are smoothed for the pixels that no cut takes. */
const FALLBACK_SMOOTHING = 1.5;

export interface Cut {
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
  { scene, values }: Pick<Task, 'scene' | 'values'>,
  costs: Field,
  monitor: Monitor,
): Uint8Array {
  using scratch = new Arena();
  const binary = values.length === 2;
  const places = binary
    ? scratch.u8(scene.count)
    : scene.smooth(costs.clone(scratch), FALLBACK_SMOOTHING).bestLabels(scratch, -1);
  const taken = scratch.u8(scene.count);
  for (let place = Number(binary); place < values.length; place++) {
    scene.cut(costs, place, taken, monitor);
    for (let pixel = 0; pixel < scene.count; pixel++) if (taken[pixel]) places[pixel] = place;
  }
  const labels = new Uint8Array(scene.count);
  for (let pixel = 0; pixel < scene.count; pixel++) labels[pixel] = values[places[pixel]];
  return labels;
}

/** Gives to the background every patch that neither touches a stroke of its label nor is a main part of a box. */
function dropStrays({ scene, hints, seeds }: Task, labels: Uint8Array): void {
  const components = componentsOf(labels, scene.patch, BACKGROUND);
  const kept = new Set<Component>(
    components.filter(({ label, pixels }) => pixels.some((pixel) => seeds[pixel] === label)),
  );
  for (const box of hints.boxes) {
    const inside = new Uint8Array(scene.count);
    forEachIn(scene.patch, box, (pixel) => (inside[pixel] = 1));
    const sizes = components.map(({ label, pixels }) =>
      label === box.label ? pixels.reduce((sum, pixel) => sum + inside[pixel], 0) : 0,
    );
    const largest = sizes.reduce((most, size) => Math.max(most, size), 1);
    components.forEach((component, index) => sizes[index] >= LEAST_PART * largest && kept.add(component));
  }
  for (const component of components)
    if (!kept.has(component)) for (const pixel of component.pixels) labels[pixel] = BACKGROUND;
}

/** Whether the label falls well short of the box that was drawn around it, as when it has shrunk to nothing. */
function isSlack({ scene: { patch } }: Task, box: LabelBox, labels: Uint8Array): boolean {
  const [columns, rows] = [new Uint8Array(patch.width), new Uint8Array(patch.height)];
  forEachIn(patch, box, (pixel, x, y) => {
    if (labels[pixel] === box.label) columns[x] = rows[y] = 1;
  });
  const extent = (used: Uint8Array): number => used.lastIndexOf(1) - used.indexOf(1);
  const { width, height } = patchAt(patch.level, box);
  return extent(columns) < LEAST_SPAN * (width - 1) || extent(rows) < LEAST_SPAN * (height - 1);
}

/** Makes the label of each slack box a little cheaper in it, and returns whether there was any. */
function tighten(task: Task, labels: Uint8Array, priors: Field): boolean {
  const slack = task.hints.boxes.filter((box) => isSlack(task, box, labels));
  for (const box of slack) {
    const prior = priors.plane(task.values.indexOf(box.label));
    forEachIn(task.scene.patch, box, (pixel) => (prior[pixel] -= SLACK_BONUS));
  }
  return slack.length > 0;
}

export function grabCut(
  arena: Arena,
  task: Task,
  start: Start,
  options: Pick<SegmentOptions, 'rounds' | 'connected'>,
  monitor: Monitor,
): Cut {
  using scratch = new Arena();
  const { scene, hints, values } = task;
  // A box's first labels are poor, and a rich model would learn their mistakes. Texture tells more there too.
  const [features, components] = hints.boxes.length > 0 ? [scene.features, 3] : [scene.colours, 5];
  const [colourCosts, costs] = [start.priors.like(scratch).fill(FORBIDDEN), start.priors.like(arena)];
  let { labels } = start;
  for (let round = 1; ; round++) {
    const pause = during(monitor, (round - 1) / options.rounds, round / options.rounds);
    pause(0);
    // A label that has vanished keeps its last model, and may come back.
    values.forEach((label, place) => fitMixture(features, labels, label, components, colourCosts.planes(place)));
    setExcess(costs, colourCosts, MOST_COLOUR_COST).add(start.priors);
    const before = labels;
    labels = cutLabels(task, costs, pause);
    if (options.connected && values[0] === BACKGROUND) dropStrays(task, labels);

    let changed = 0;
    for (let pixel = 0; pixel < labels.length; pixel++) if (labels[pixel] !== before[pixel]) changed++;
    const converged = !tighten(task, labels, start.priors) && changed <= SETTLED * labels.length;
    if (converged || round === options.rounds)
      return { labels, costs, rounds: round, stopReason: converged ? 'converged' : 'iteration-limit' };
  }
}
