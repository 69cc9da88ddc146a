import type { Size } from '../../api/geometry.ts';
import type { RestoredPart } from '../../api/restore.ts';
import { contrastCue, type EdgeWeight, gridEdges } from '../graphcut/grid-edges.ts';
import { MAX_ORDERED_LABELS } from '../graphcut/memory-efficient-flow.ts';
import type { Monitor } from '../monitor.ts';
import type { Channel } from './channels.ts';
import { blendLevels, type Levels, levelsFor } from './levels.ts';
import { type Settings, solveChannel } from './solve-channel.ts';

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
/** A speck costs no more than a pixel that is three deviations out. */
const SPECK_COST = 4.5;
const FULL_WEIGHT = 2;
const BLENDING = { rounds: 6, reach: 1, trust: 0.5 };

export const levelsToDenoise = (values: Float32Array, noise: number, { levels }: Settings): Levels =>
  levelsFor(values, { count: levels, step: LEVEL_STEP * noise, most: MAX_ORDERED_LABELS });

/** Restores the values in place. Colour changes more cheaply where the restored `brightness` does. */
export function denoise(
  channel: NoisyChannel,
  brightness: NoisyChannel | undefined,
  settings: Settings,
  monitor: Monitor,
): RestoredPart {
  const { values, levels, noise } = channel;
  const weigh: EdgeWeight = brightness
    ? contrastCue(brightness.values, 1, { threshold: 2 * brightness.noise, similar: FULL_WEIGHT, different: 1 })
    : () => FULL_WEIGHT;
  const edges = gridEdges(channel, (pixel, neighbour, distance) =>
    Number.isNaN(values[pixel] + values[neighbour]) ? 0 : weigh(pixel, neighbour, distance),
  );
  const observed = values.map((value) => (value - levels.lowest) / levels.step);
  const unit = noise / levels.step;
  const smoothness =
    (settings.strength * SMOOTHNESS[channel.name === 'brightness' ? 'brightness' : 'colour']) / FULL_WEIGHT;
  const cap = settings.specks ? SPECK_COST : Infinity;
  const problem = { levels: levels.count, observed, guess: observed, edges, unit, noise: unit, cap, smoothness };
  const { labelling, ...summary } = solveChannel(problem, settings, monitor);
  const restored = settings.blend ? blendLevels(labelling, observed, edges, BLENDING, monitor) : labelling;
  for (let pixel = 0; pixel < values.length; pixel++) values[pixel] = levels.lowest + levels.step * restored[pixel];
  return { task: 'denoise', channel: channel.name, noise, ...summary };
}
