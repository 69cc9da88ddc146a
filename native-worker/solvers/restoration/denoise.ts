import type { Box, Size } from '../../api/geometry.ts';
import { type EnergyTrace, type RestoredPart, together } from '../../tools/restore/api/restore.ts';
import { Arena, threadCount } from '../../parallel/index.ts';
import type { Edges } from '../graphcut/energy.ts';
import { contrastCue, type EdgeWeight, gridEdges } from '../graphcut/grid-edges.ts';
import { MAX_ORDERED_LABELS } from '../graphcut/memory-efficient-flow.ts';
import { during, type Monitor } from '../monitor.ts';
import type { OpponentChannel } from './channels.ts';
import { expandTiles, type TileProblem } from './expand-tiles.ts';
import { blendLevels, type Levels, levelsFor, rangeOf } from './levels.ts';
import { type LevelScales, type RestoreSettings, solveChannel } from './solve-channel.ts';
import { findSpecks } from './specks.ts';
import { cropValues, type OverlappingTile, tilesOf } from './tiles.ts';

/** A channel whose painted pixels are NaN. */
export interface NoisyChannel extends Size, Pick<OpponentChannel, 'name'> {
  values: Float32Array;
  noise: number;
  levels: Levels;
}

/** Levels are this many deviations of the noise apart. Blending afterwards makes up for their coarseness. */
const LEVEL_STEP = 0.7;
/** What neighbours pay for differing by twice the noise, in nats. Colour has less detail to lose. */
const SMOOTHNESS = { brightness: 0.9, colour: 2.4 };
const FULL_WEIGHT = 2;
/** Threads seldom wait for each other with this many, and a cancellation is still soon heard. */
const TILES_PER_THREAD = 6;
const BLENDING = { rounds: 6, reach: 1, trust: 0.5 };

export const levelsToDenoise = (values: Float32Array, noise: number, { levels }: RestoreSettings): Levels =>
  levelsFor(values, { count: levels, step: LEVEL_STEP * noise, most: MAX_ORDERED_LABELS });

/** A channel, with the restored brightness if it is a colour. */
interface DenoiseProblem {
  channel: NoisyChannel;
  brightness?: NoisyChannel;
  settings: RestoreSettings;
}

/** The values are in levels. */
type SolvedTile = EnergyTrace & { values: Float32Array | Int32Array };

const cueThreshold = ({ brightness }: DenoiseProblem): number => 2 * (brightness?.noise ?? 0);

function scalesOf({ channel: { noise, levels }, brightness, settings }: DenoiseProblem): LevelScales {
  const smoothness = (settings.strength * (brightness ? SMOOTHNESS.colour : SMOOTHNESS.brightness)) / FULL_WEIGHT;
  return { levels: levels.count, unit: noise / levels.step, noise: noise / levels.step, smoothness };
}

function problemIn(box: Box, problem: DenoiseProblem): TileProblem {
  const { channel, brightness, settings } = problem;
  const { lowest, step, count } = channel.levels;
  const observed = cropValues(channel.values, channel, box);
  for (let pixel = 0; pixel < observed.length; pixel++) observed[pixel] = (observed[pixel] - lowest) / step;
  const range = rangeOf(observed);
  const offered: TileProblem['offered'] =
    range.lowest > range.highest ? [0, 0] : [Math.floor(range.lowest), Math.min(Math.ceil(range.highest), count - 1)];
  const guess = observed.slice();
  for (const [pixel, around] of settings.specks ? findSpecks(observed, box, scalesOf(problem).unit) : [])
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

function* oneByOne(tiles: OverlappingTile[], problem: DenoiseProblem, monitor: Monitor): Generator<SolvedTile> {
  for (const [index, { outer }] of tiles.entries()) {
    const report = during(monitor, index / tiles.length, (index + 1) / tiles.length);
    const tile = problemIn(outer, problem);
    const [first, last] = tile.offered;
    const edges = edgesOf(tile, cueThreshold(problem));
    const [observed, guess] = [tile.observed, tile.guess].map((plane) => plane.map((value) => value - first));
    const labelled = { ...scalesOf(problem), levels: last - first + 1, observed, guess, edges };
    const { labelling, ...trace } = solveChannel(labelled, problem.settings, report);
    const values = problem.settings.blend ? blendLevels(labelling, observed, edges, BLENDING, report) : labelling;
    yield { ...trace, values: values.map((value) => value + first) };
  }
}

function* sideBySide(tiles: OverlappingTile[], problem: DenoiseProblem, monitor: Monitor): Generator<SolvedTile> {
  const { settings } = problem;
  const blending = settings.blend ? BLENDING : { ...BLENDING, rounds: 0 };
  // From the noisy picture itself, one cycle of expansion leaves next to nothing for a second to gain.
  const expansion = { ...settings, cycles: settings.cycles ?? 1, cueThreshold: cueThreshold(problem), blending };
  const atOnce = TILES_PER_THREAD * threadCount();
  for (let first = 0; first < tiles.length; first += atOnce) {
    monitor(first / tiles.length);
    using arena = new Arena();
    const problems = tiles.slice(first, first + atOnce).map(({ outer }) => problemIn(outer, problem));
    for (const solved of expandTiles(arena, problems, scalesOf(problem), expansion))
      yield settings.cycles ? solved : { ...solved, stopReason: 'completed' };
  }
}

/** Replaces the channel's values. A colour is given the restored `brightness`, at whose edges it changes more cheaply. */
export function denoise(
  channel: NoisyChannel,
  brightness: NoisyChannel | undefined,
  settings: RestoreSettings,
  monitor: Monitor,
): RestoredPart {
  const { name, noise, levels } = channel;
  const restored = new Float32Array(channel.values.length);
  const tiles = tilesOf(channel, settings.method);
  const solveAll = settings.method === 'expansion' ? sideBySide : oneByOne;
  const traces: EnergyTrace[] = [];
  for (const { values, ...trace } of solveAll(tiles, { channel, brightness, settings }, monitor)) {
    const { inner, outer } = tiles[traces.length];
    for (let y = inner.y; y < inner.y + inner.height; y++) {
      const [from, to] = [(y - outer.y) * outer.width + inner.x - outer.x, y * channel.width + inner.x];
      for (let x = 0; x < inner.width; x++) restored[to + x] = levels.lowest + levels.step * values[from + x];
    }
    traces.push(trace);
  }
  channel.values = restored;
  return { task: 'denoise', channel: name, noise, levels: levels.count, ...together(traces) };
}
