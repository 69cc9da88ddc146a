// Changes to fields of costs, in nats, whose planes follow the order of a list of label values.
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { Field } from '../crf/index.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import { componentsOf, touchesSeed } from './components.ts';
import { fillBox, forEachIn, type Hints } from './hints.ts';
import type { Patch } from './pyramid.ts';

/** What it costs the CRF to undo a correction to a guess. */
const CORRECTED = 10;

/** The hints as they fall on one patch. */
export interface HintedPatch {
  patch: Patch;
  hints: Hints;
  values: number[];
  seeds: Uint8Array;
}

/** How much dearer each label is than the cheapest, up to `most`. */
export function setExcess(out: Field, costs: Field, most: number): Field {
  parallel.excessCosts(...costs.range, costs.data, most, out.data);
  return out;
}

/** The same costs with a plane for each of `values`. Labels that they did not name cost `missing`. */
export function withLabels(arena: Arena, costs: Field, named: number[], values: number[], missing: number): Field {
  const all = Field.zeros(arena, costs.count, values.length).fill(missing);
  named.forEach((label, index) => all.planes(values.indexOf(label)).set(costs.planes(index)));
  return all;
}

/** Makes a label dear outside its boxes, and every other label dear under a stroke. */
export function forbid(costs: Field, { patch, hints, values, seeds }: HintedPatch, cost: number): void {
  using scratch = new Arena();
  const [shared, allowed] = [scratch.share(seeds), scratch.u8(seeds.length)];
  values.forEach((label, index) => {
    allowed.fill(Number(!hints.confines(label)));
    for (const room of hints.rooms) if (room.label === label) fillBox(allowed, patch, room, 1);
    kernels.forbidLabel(costs.count, shared, allowed, label, cost, costs.plane(index));
  });
}

/** A guess stands, except where the cut's new label lies in one of its boxes or is joined to one of its strokes. */
export function correctGuess(costs: Field, { patch, hints, values, seeds }: HintedPatch, cut: Uint8Array): void {
  using scratch = new Arena();
  const planes = values.map((_, index) => costs.plane(index));
  const accept = (pixel: number): void =>
    planes.forEach((plane, index) => (plane[pixel] = values[index] === cut[pixel] ? 0 : CORRECTED));
  const guessed = costs.bestLabels(scratch, -1);
  const changes = cut.map((label, pixel) =>
    label === values[guessed[pixel]] && label !== seeds[pixel] ? UNLABELLED : label,
  );
  for (const component of componentsOf(changes, patch)) {
    if (component.label === UNLABELLED || !touchesSeed(component, seeds, patch.width)) continue;
    for (const { y, left, right } of component.runs) for (let x = left; x < right; x++) accept(y * patch.width + x);
  }
  for (const box of hints.boxes) forEachIn(patch, box, (pixel) => changes[pixel] === box.label && accept(pixel));
}
