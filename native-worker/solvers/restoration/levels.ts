import type { Edges } from '../graphcut/energy.ts';
import type { Monitor } from '../monitor.ts';

/** Evenly spaced values of a channel, which are the labels. */
export interface Levels {
  lowest: number;
  step: number;
  count: number;
}

/** Passes over NaN. */
export function rangeOf(values: Float32Array): { lowest: number; highest: number } {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < lowest) lowest = values[i];
    if (values[i] > highest) highest = values[i];
  }
  return { lowest, highest };
}

/** Spans the values with `count` levels, or else with levels about `step` apart but no more than `most`. */
export function levelsFor(values: Float32Array, wanted: { count?: number; step: number; most: number }): Levels {
  const { lowest, highest } = rangeOf(values);
  const span = highest - lowest;
  if (!(span > 0)) return { lowest: span === 0 ? lowest : 0, step: wanted.step, count: 1 };
  const count = wanted.count ?? Math.min(Math.ceil(span / wanted.step) + 1, wanted.most);
  return { lowest, step: wanted.count ? span / (count - 1) : Math.max(span / (count - 1), wanted.step), count };
}

export interface Blending {
  rounds: number;
  reach: number;
  trust: number;
}

/**
 * Turns stairs into slopes. Each value stays within half a level of its label, and there follows what was observed
 * (NaN for nothing) and those of its neighbours whose labels are at most `reach` away. All are in levels.
 */
export function blendLevels(
  labelling: Int32Array,
  observed: Float32Array,
  { ends }: Edges,
  settings: Blending,
  monitor: Monitor,
): Float32Array {
  const values = Float32Array.from(labelling);
  const [sums, counts] = [new Float32Array(values.length), new Float32Array(values.length)];
  for (let round = 0; round < settings.rounds; round++) {
    monitor(1);
    for (let site = 0; site < values.length; site++) {
      const trust = Number.isNaN(observed[site]) ? 0 : settings.trust;
      sums[site] = values[site] + (trust && trust * observed[site]);
      counts[site] = 1 + trust;
    }
    for (let end = 0; end < ends.length; end++) {
      if (Math.abs(labelling[ends[end]] - labelling[ends[end ^ 1]]) > settings.reach) continue;
      sums[ends[end]] += values[ends[end ^ 1]];
      counts[ends[end]]++;
    }
    for (let site = 0; site < values.length; site++) {
      values[site] = Math.min(Math.max(sums[site] / counts[site], labelling[site] - 0.5), labelling[site] + 0.5);
    }
  }
  return values;
}
