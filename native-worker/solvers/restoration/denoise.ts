import type { Box, Size } from '../../api/geometry.ts';
import { type Descent, type RestoredPart, together } from '../../tools/restore/api/restore.ts';
import { Arena } from '../../parallel/index.ts';
import type { Edges } from '../graphcut/energy.ts';
import { contrastCue, type EdgeWeight, gridEdges } from '../graphcut/grid-edges.ts';
import { MAX_ORDERED_LABELS } from '../graphcut/memory-efficient-flow.ts';
import { during, type Monitor } from '../monitor.ts';
import type { Channel } from './channels.ts';
import { TileExpansion, type TileProblem } from './expand-tiles.ts';
import { blendLevels, type Levels, levelsFor, rangeOf } from './levels.ts';
import { type Scales, type Settings, solveChannel } from './solve-channel.ts';
import { findSpecks } from './specks.ts';
import { cropValues, type Tile, tilesOf } from './tiles.ts';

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

/** A channel, with the restored brightness if it is a colour. */
interface Task {
  channel: NoisyChannel;
  brightness?: NoisyChannel;
  settings: Settings;
}

/** In levels. */
type Solved = Descent & { values: Float32Array | Int32Array };

const cueThreshold = ({ brightness }: Task): number => 2 * (brightness?.noise ?? 0);

function scalesOf({ channel: { noise, levels }, brightness, settings }: Task): Scales {
  const smoothness = (settings.strength * (brightness ? SMOOTHNESS.colour : SMOOTHNESS.brightness)) / FULL_WEIGHT;
  return { levels: levels.count, unit: noise / levels.step, noise: noise / levels.step, smoothness };
}

function problemIn(box: Box, task: Task): TileProblem {
  const { channel, brightness, settings } = task;
  const { lowest, step, count } = channel.levels;
  const observed = cropValues(channel.values, channel, box);
  for (let pixel = 0; pixel < observed.length; pixel++) observed[pixel] = (observed[pixel] - lowest) / step;
  const range = rangeOf(observed);
  const offered: TileProblem['offered'] =
    range.lowest > range.highest ? [0, 0] : [Math.floor(range.lowest), Math.min(Math.ceil(range.highest), count - 1)];
  const guess = observed.slice();
  for (const [pixel, around] of settings.specks ? findSpecks(observed, box, scalesOf(task).unit) : [])
    [observed[pixel], guess[pixel]] = [NaN, around];
  return { ...box, observed, guess, offered, cue: brightness && cropValues(brightness.values, brightness, box) };
}

function edgesOf({ cue, guess, ...size }: TileProblem, threshold: number): Edges {
  const weigh: EdgeWeight = cue
    ? contrastCue(cue, 1, { threshold, similar: FULL_WEIGHT, different: 1 })
    : () => FULL_WEIGHT;
  return gridEdges(size, (pixel, neighbour, distance) =>
    Number.isNaN(guess[pixel] + guess[neighbour]) ? 0 : weigh(pixel, neighbour, distance),
  );
}

function* oneByOne(tiles: Tile[], task: Task, monitor: Monitor): Generator<Solved> {
  for (const [index, { outer }] of tiles.entries()) {
    const report = during(monitor, index / tiles.length, (index + 1) / tiles.length);
    const tile = problemIn(outer, task);
    const [first, last] = tile.offered;
    const edges = edgesOf(tile, cueThreshold(task));
    const [observed, guess] = [tile.observed, tile.guess].map((plane) => plane.map((value) => value - first));
    const problem = { ...scalesOf(task), levels: last - first + 1, observed, guess, edges };
    const { labelling, ...descent } = solveChannel(problem, task.settings, report);
    const values = task.settings.blend ? blendLevels(labelling, observed, edges, BLENDING, report) : labelling;
    yield { ...descent, values: values.map((value) => value + first) };
  }
}

function* sideBySide(tiles: Tile[], task: Task, monitor: Monitor): Generator<Solved> {
  const { settings } = task;
  using arena = new Arena();
  // From the noisy picture itself, one cycle of expansion leaves next to nothing for a second to gain.
  const expansion = new TileExpansion(arena, scalesOf(task), { ...settings, cycles: settings.cycles ?? 1 });
  const blending = settings.blend ? BLENDING : { ...BLENDING, rounds: 0 };
  for (let first = 0; first < tiles.length; first += expansion.room) {
    monitor(first / tiles.length);
    const problems = tiles.slice(first, first + expansion.room).map(({ outer }) => problemIn(outer, task));
    for (const solved of expansion.solve(problems, cueThreshold(task), blending))
      yield settings.cycles ? solved : { ...solved, stopReason: 'completed' };
  }
}

/** Replaces the channel's values. A colour is given the restored `brightness`, at whose edges it changes more cheaply. */
export function denoise(
  channel: NoisyChannel,
  brightness: NoisyChannel | undefined,
  settings: Settings,
  monitor: Monitor,
): RestoredPart {
  const { name, noise, levels } = channel;
  const restored = new Float32Array(channel.values.length);
  const tiles = tilesOf(channel, settings.method);
  const solveAll = settings.method === 'expansion' ? sideBySide : oneByOne;
  const descents: Descent[] = [];
  for (const { values, ...descent } of solveAll(tiles, { channel, brightness, settings }, monitor)) {
    const { inner, outer } = tiles[descents.length];
    for (let y = inner.y; y < inner.y + inner.height; y++) {
      const [from, to] = [(y - outer.y) * outer.width + inner.x - outer.x, y * channel.width + inner.x];
      for (let x = 0; x < inner.width; x++) restored[to + x] = levels.lowest + levels.step * values[from + x];
    }
    descents.push(descent);
  }
  channel.values = restored;
  return { task: 'denoise', channel: name, noise, levels: levels.count, ...together(descents) };
}
