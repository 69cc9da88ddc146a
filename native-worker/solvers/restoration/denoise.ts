import type { Box, Size } from '../../api/geometry.ts';
import { type RestoredPart, together } from '../../api/restore.ts';
import type { Edges } from '../graphcut/energy.ts';
import { contrastCue, type EdgeWeight, gridEdges } from '../graphcut/grid-edges.ts';
import { MAX_ORDERED_LABELS } from '../graphcut/memory-efficient-flow.ts';
import { during, type Monitor } from '../monitor.ts';
import type { Channel } from './channels.ts';
import { blendLevels, type Levels, levelsFor, rangeOf } from './levels.ts';
import { type Settings, solveChannel } from './solve-channel.ts';
import { findSpecks } from './specks.ts';
import { cropValues, tilesOf } from './tiles.ts';

/** A channel whose painted pixels are NaN. */
export interface NoisyChannel extends Size, Pick<Channel, 'name'> {
  values: Float32Array;
  noise: number;
  levels: Levels;
}

/** In units of the noise. Blending afterwards makes up for levels this coarse. */
const LEVEL_STEP = 0.7;
/** What neighbours pay for differing by twice the noise, in nats. Colour has less detail to lose. */
const SMOOTHNESS = { brightness: 0.9, colour: 2.4 };
const FULL_WEIGHT = 2;
const BLENDING = { rounds: 6, reach: 1, trust: 0.5 };

export const levelsToDenoise = (values: Float32Array, noise: number, { levels }: Settings): Levels =>
  levelsFor(values, { count: levels, step: LEVEL_STEP * noise, most: MAX_ORDERED_LABELS });

/** The levels that a part of the channel needs, in step with those of its other parts. */
function levelsAmong({ lowest, step, count }: Levels, values: Float32Array): Levels {
  const range = rangeOf(values);
  if (range.lowest > range.highest) return { lowest, step, count: 1 };
  const first = Math.floor((range.lowest - lowest) / step);
  const last = Math.min(Math.ceil((range.highest - lowest) / step), count - 1);
  return { lowest: lowest + first * step, step, count: last - first + 1 };
}

function edgesIn(box: Box, values: Float32Array, brightness?: NoisyChannel): Edges {
  const cue = { threshold: 2 * (brightness?.noise ?? 0), similar: FULL_WEIGHT, different: 1 };
  const weigh: EdgeWeight = brightness
    ? contrastCue(cropValues(brightness.values, brightness, box), 1, cue)
    : () => FULL_WEIGHT;
  return gridEdges(box, (pixel, neighbour, distance) =>
    Number.isNaN(values[pixel] + values[neighbour]) ? 0 : weigh(pixel, neighbour, distance),
  );
}

function denoiseBox(
  channel: NoisyChannel,
  box: Box,
  brightness: NoisyChannel | undefined,
  settings: Settings,
  monitor: Monitor,
) {
  const values = cropValues(channel.values, channel, box);
  const { lowest, step, count } = levelsAmong(channel.levels, values);
  const edges = edgesIn(box, values, brightness);
  const observed = values.map((value) => (value - lowest) / step);
  const unit = channel.noise / step;
  const smoothness = (settings.strength * (brightness ? SMOOTHNESS.colour : SMOOTHNESS.brightness)) / FULL_WEIGHT;
  const guess = observed.slice();
  for (const [pixel, around] of settings.specks ? findSpecks(observed, box, unit) : [])
    [observed[pixel], guess[pixel]] = [NaN, around];
  const problem = { levels: count, observed, guess, edges, unit, noise: unit, smoothness };
  // From the noisy picture itself, one cycle of expansion leaves next to nothing for a second to gain.
  const once = settings.method === 'expansion' && !settings.cycles;
  const { labelling, ...summary } = solveChannel(problem, once ? { ...settings, cycles: 1 } : settings, monitor);
  if (once) summary.stopReason = 'completed';
  const restored = settings.blend ? blendLevels(labelling, observed, edges, BLENDING, monitor) : labelling;
  return { ...summary, values: values.map((_, pixel) => lowest + step * restored[pixel]) };
}

/** Replaces the channel's values. A colour is given the restored `brightness`, at whose edges it changes more cheaply. */
export function denoise(
  channel: NoisyChannel,
  brightness: NoisyChannel | undefined,
  settings: Settings,
  monitor: Monitor,
): RestoredPart {
  const restored = new Float32Array(channel.values.length);
  const summaries = tilesOf(channel, settings.method).map(({ inner, outer }, index, { length }) => {
    const report = during(monitor, index / length, (index + 1) / length);
    const { values, ...summary } = denoiseBox(channel, outer, brightness, settings, report);
    for (let y = inner.y; y < inner.y + inner.height; y++) {
      const from = (y - outer.y) * outer.width + inner.x - outer.x;
      restored.set(values.subarray(from, from + inner.width), y * channel.width + inner.x);
    }
    return summary;
  });
  channel.values = restored;
  return {
    task: 'denoise',
    channel: channel.name,
    noise: channel.noise,
    levels: channel.levels.count,
    ...together(summaries),
  };
}
