// What is known of a subject's shape and a cut cannot express. It is put right after each cut, so that the next colour
// models learn from it.
import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import type { Field } from '../crf/index.ts';
import { type Component, componentsOf } from './components.ts';
import { forEachIn, type LabelBox } from './hints.ts';
import { patchAt } from './pyramid.ts';
import type { Initialisation, CutProblem } from './initialise.ts';

/** In a box, a patch is kept if it is at least this share of the largest there. */
const LEAST_PART = 0.1;
/** A hole stays only if its pixels prefer the background by this many nats on average. */
const HOLE_EVIDENCE = 3;
/** Where a label stops short of a side of its box by this share, this share of the gap gets this many nats cheaper. */
const [SLACK, CLAIMED, BONUS] = [0.12, 0.25, 0.5];

/** Gives to the background every patch that neither touches a stroke of its label nor is a main part of a box. */
export function dropIslands({ graph, hints, seeds }: CutProblem, labels: Uint8Array): void {
  const components = componentsOf(labels, graph.patch, BACKGROUND);
  const kept = new Set<Component>(
    components.filter(({ label, pixels }) => pixels.some((pixel) => seeds[pixel] === label)),
  );
  for (const box of hints.boxes) {
    const inside = new Uint8Array(graph.count);
    forEachIn(graph.patch, box, (pixel) => (inside[pixel] = 1));
    const sizes = components.map(({ label, pixels }) =>
      label === box.label ? pixels.reduce((sum, pixel) => sum + inside[pixel], 0) : 0,
    );
    const largest = sizes.reduce((most, size) => Math.max(most, size), 1);
    components.forEach((component, index) => sizes[index] >= LEAST_PART * largest && kept.add(component));
  }
  for (const component of components)
    if (!kept.has(component)) for (const pixel of component.pixels) labels[pixel] = BACKGROUND;
}

/** Closes the holes in a boxed label for which there is neither a stroke nor good evidence. */
export function fillHoles({ graph, hints, values, seeds }: CutProblem, labels: Uint8Array, costs: Field): void {
  if (hints.boxes.length === 0) return;
  const background = costs.plane(0);
  for (const { pixels } of componentsOf(
    labels.map((label) => Math.min(label, 1)),
    graph.patch,
    1,
  )) {
    if (pixels.some((pixel) => graph.isOnBorder(pixel) || seeds[pixel] === BACKGROUND)) continue;
    const around = labels[pixels[0] - 1];
    const own = costs.plane(values.indexOf(around));
    const evidence = pixels.reduce((sum, pixel) => sum + own[pixel] - background[pixel], 0) / pixels.length;
    if (hints.confines(around) && evidence < HOLE_EVIDENCE) for (const pixel of pixels) labels[pixel] = around;
  }
}

/** The pixels of each wide gap between a label and a side of its box. If the label has vanished, all are the whole box. */
function gapsIn({ graph: { patch } }: CutProblem, box: LabelBox, labels: Uint8Array): number[][] {
  const { x: left, y: top, width, height } = patchAt(patch.level, box);
  const insets = (x: number, y: number): number[] => {
    const [across, down] = [(x + patch.x - left + 0.5) / width, (y + patch.y - top + 0.5) / height];
    return [across, 1 - across, down, 1 - down];
  };
  let [least, most, highest, lowest] = [Infinity, -Infinity, Infinity, -Infinity];
  forEachIn(patch, box, (pixel, x, y) => {
    if (labels[pixel] !== box.label) return;
    least = Math.min(least, x);
    most = Math.max(most, x);
    highest = Math.min(highest, y);
    lowest = y;
  });
  const [[toLeft, , toTop], [, toRight, , toBottom]] = [insets(least, highest), insets(most, lowest)];
  const sides: [number, (x: number, y: number) => boolean][] = [
    [toLeft, (x) => x < least],
    [toRight, (x) => x > most],
    [toTop, (_, y) => y < highest],
    [toBottom, (_, y) => y > lowest],
  ];
  return sides
    .filter(([inset]) => inset > SLACK)
    .map(([, isInGap]) => {
      const gap: number[] = [];
      forEachIn(patch, box, (pixel, x, y) => isInGap(x, y) && gap.push(pixel));
      return gap;
    });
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
  const claims = problem.hints.boxes.flatMap((box) =>
    gapsIn(problem, box, labels).map((gap) => ({ label: box.label, gap })),
  );
  for (const { label, gap } of claims) {
    const prior = priors.plane(problem.values.indexOf(label));
    const ranked = new Float32Array(gap.map((pixel) => saliency[pixel])).sort();
    const enough = ranked[Math.floor((1 - CLAIMED) * gap.length)];
    for (const pixel of gap) {
      if (saliency[pixel] <= enough || labels[pixel] !== BACKGROUND) continue;
      prior[pixel] -= BONUS;
      labels[pixel] = label;
    }
  }
  return claims.length > 0;
}
