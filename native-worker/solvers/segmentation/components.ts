// Connected components, found by joining the runs of neighbouring rows. The work is in proportion to the boundaries.
import type { Size } from '../../api/geometry.ts';
import { toRuns } from './runs.ts';

/** The pixels of row `y` from `left` up to, but not including, `right`. */
export interface LabelRun {
  label: number;
  y: number;
  left: number;
  right: number;
}

export interface Component {
  label: number;
  /** In reading order. */
  runs: LabelRun[];
}

export function runsOf(labels: Uint8Array, { width, height }: Size): LabelRun[] {
  const runs: LabelRun[] = [];
  let [left, y] = [0, 0];
  for (const packed of toRuns({ width, height, data: labels }).runs) {
    runs.push({ label: packed & 255, y, left, right: packed >>> 8 });
    left = (packed >>> 8) % width;
    if (left === 0) y++;
  }
  return runs;
}

/** The four-connected components of every label. */
export function componentsOf(labels: Uint8Array, size: Size): Component[] {
  const runs = runsOf(labels, size);
  const parents = runs.map((_, index) => index);
  const rootOf = (run: number): number => {
    while (parents[run] !== run) run = parents[run] = parents[parents[run]];
    return run;
  };
  // Runs cover their rows, so stepping on from whichever of the two ends first visits every pair that overlaps.
  for (let above = 0, below = runs.findIndex(({ y }) => y > 0); below > 0 && below < runs.length;) {
    if (runs[above].label === runs[below].label) parents[rootOf(below)] = rootOf(above);
    const lead = runs[above].right - runs[below].right;
    if (lead <= 0) above++;
    if (lead >= 0) below++;
  }
  const components = new Map<number, Component>();
  runs.forEach((run, index) => {
    const component = components.get(rootOf(index));
    if (component) component.runs.push(run);
    else components.set(rootOf(index), { label: run.label, runs: [run] });
  });
  return [...components.values()];
}

/** The part of a plane that a run covers. */
export const under = <Plane extends Uint8Array | Float32Array>(plane: Plane, width: number, run: LabelRun): Plane =>
  plane.subarray(run.y * width + run.left, run.y * width + run.right) as Plane;

export const touchesSeed = ({ label, runs }: Component, seeds: Uint8Array, width: number): boolean =>
  runs.some((run) => under(seeds, width, run).includes(label));
