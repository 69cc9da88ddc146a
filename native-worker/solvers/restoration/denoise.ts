// Denoising, a tile to a task: first the brightness of all tiles, then their colours, which follow its edges.
import type { Box } from '../../api/geometry.ts';
import { Arena, defineTask, runTasks, TaskGroup } from '../../parallel/index.ts';
import { type EnergyTrace, type RestoredPart, together } from '../../tools/restore/api/restore.ts';
import { contrastCue, type EdgeWeight, gridEdges } from '../graphcut/grid-edges.ts';
import { MAX_ORDERED_LABELS } from '../graphcut/memory-efficient-flow.ts';
import type { Raster } from '../imaging/raster.ts';
import { during, type Monitor } from '../monitor.ts';
import { type OpponentChannel, readChannel, writeChannels } from './channels.ts';
import { tileExpander, type TileProblem, type TileSolver } from './expand-tiles.ts';
import { blendLevels, type Levels, levelsFor, rangeOf } from './levels.ts';
import { type LevelScales, type RestoreSettings, solveChannel } from './solve-channel.ts';
import { findSpecks } from './specks.ts';
import { cropValues, type OverlappingTile, tilesOf } from './tiles.ts';

export interface NoisyChannel extends OpponentChannel {
  noise: number;
  /** A channel without levels is left as it is. */
  levels?: Levels;
}

/** Its arrays are in shared memory. */
export interface NoisyPicture {
  source: Raster;
  painted?: Uint8Array;
  /** The brightness comes first. */
  channels: NoisyChannel[];
  settings: RestoreSettings;
}

/** Levels are this many deviations of the noise apart. Blending afterwards makes up for their coarseness. */
const LEVEL_STEP = 0.7;
/** What neighbours pay for differing by twice the noise, in nats. Colour has less detail to lose. */
const SMOOTHNESS = { brightness: 0.9, colour: 2.4 };
const FULL_WEIGHT = 2;
const BLENDING = { rounds: 6, reach: 1, trust: 0.5 };

const rangeTask = defineTask(
  'channelRange',
  ({ source, painted }: NoisyPicture) =>
    ({ channel, box }: { channel: OpponentChannel; box: Box }) =>
      rangeOf(readChannel(source, channel, box, painted)),
);

/** Chooses levels that span a channel's values. */
export function levelsToDenoise(noisy: NoisyPicture, channel: NoisyChannel, monitor: Monitor): Levels {
  using arena = new Arena();
  const boxes = tilesOf(noisy.source, 'expansion').map(({ inner }) => ({ channel, box: inner }));
  const ranges = runTasks(arena, rangeTask, noisy, boxes, monitor);
  const ends = ranges.flatMap(({ lowest, highest }) => (lowest <= highest ? [lowest, highest] : []));
  const wanted = { count: noisy.settings.levels, step: LEVEL_STEP * channel.noise, most: MAX_ORDERED_LABELS };
  return levelsFor(Float32Array.from(ends), wanted);
}

/** Solves tiles by any method, through the general optimisers. */
function generalSolver(scales: LevelScales, settings: RestoreSettings, threshold: number): TileSolver {
  return ({ offered: [first, last], cue, ...tile }, monitor) => {
    const weigh: EdgeWeight = cue
      ? contrastCue(cue, 1, { threshold, similar: FULL_WEIGHT, different: 1 })
      : () => FULL_WEIGHT;
    const [observed, guess] = [tile.observed, tile.guess].map((plane) => plane.map((value) => value - first));
    const edges = gridEdges(tile, (pixel, neighbour, distance) =>
      Number.isNaN(guess[pixel] + guess[neighbour]) ? 0 : weigh(pixel, neighbour, distance),
    );
    const problem = { ...scales, levels: last - first + 1, observed, guess, edges };
    const { labelling, ...trace } = solveChannel(problem, settings, monitor);
    const values = settings.blend ? blendLevels(labelling, observed, edges, BLENDING, monitor) : labelling;
    return { ...trace, values: values.map((value) => value + first) };
  };
}

function expansionSolver(
  arena: Arena,
  scales: LevelScales,
  settings: RestoreSettings,
  cueThreshold: number,
): TileSolver {
  const blending = settings.blend ? BLENDING : { ...BLENDING, rounds: 0 };
  // From the noisy picture itself, one cycle of expansion leaves next to nothing for a second to gain.
  const expand = tileExpander(arena, scales, { ...settings, cycles: settings.cycles ?? 1, cueThreshold, blending });
  return settings.cycles ? expand : (tile, monitor) => ({ ...expand(tile, monitor), stopReason: 'completed' });
}

/** Gives the values of a tile's inner box. A colour has the brightness as a `cue`, at whose edges it changes more cheaply. */
type ChannelDenoiser = (
  tile: OverlappingTile,
  cue: Float32Array | undefined,
  monitor: Monitor,
) => { values: Float32Array; trace?: EnergyTrace };

function denoiserOf(
  arena: Arena,
  { source, painted, channels, settings }: NoisyPicture,
  channel: NoisyChannel,
): ChannelDenoiser {
  if (!channel.levels) return ({ inner }) => ({ values: readChannel(source, channel, inner, painted) });
  const { lowest, step, count } = channel.levels;
  const unit = channel.noise / step;
  const smoothness =
    (settings.strength * SMOOTHNESS[channel.name === 'brightness' ? 'brightness' : 'colour']) / FULL_WEIGHT;
  const [scales, threshold] = [{ levels: count, unit, noise: unit, smoothness }, 2 * channels[0].noise];
  const solve =
    settings.method === 'expansion'
      ? expansionSolver(arena, scales, settings, threshold)
      : generalSolver(scales, settings, threshold);

  return ({ inner, outer }, cue, monitor) => {
    const observed = readChannel(source, channel, outer, painted);
    for (let pixel = 0; pixel < observed.length; pixel++) observed[pixel] = (observed[pixel] - lowest) / step;
    const range = rangeOf(observed);
    const offered: TileProblem['offered'] =
      range.lowest > range.highest ? [0, 0] : [Math.floor(range.lowest), Math.min(Math.ceil(range.highest), count - 1)];
    const guess = observed.slice();
    for (const [pixel, around] of settings.specks ? findSpecks(observed, outer, unit) : [])
      [observed[pixel], guess[pixel]] = [NaN, around];
    const { values: solved, energies, stopReason } = solve({ ...outer, observed, guess, offered, cue }, monitor);
    const values = cropValues(new Float32Array(solved), outer, {
      ...inner,
      x: inner.x - outer.x,
      y: inner.y - outer.y,
    });
    for (let pixel = 0; pixel < values.length; pixel++) values[pixel] = lowest + step * values[pixel];
    return { values, trace: { energies, stopReason } };
  };
}

const tileTask = defineTask(
  'denoiseTile',
  ({ brightness, picture, ...noisy }: NoisyPicture & { brightness: Float32Array; picture: Raster }, arena) => {
    const [denoiseBrightness, ...colourDenoisers] = noisy.channels.map((channel) => denoiserOf(arena, noisy, channel));
    return (
      { tile, colours }: { tile: OverlappingTile; colours: boolean },
      { monitor },
    ): (EnergyTrace | undefined)[] => {
      const { inner, outer } = tile;
      if (colours) {
        const cue = cropValues(brightness, picture, outer);
        const solved = colourDenoisers.map((denoise, index) =>
          denoise(tile, cue, during(monitor, index / 2, (index + 1) / 2)),
        );
        writeChannels(picture, inner, [cropValues(brightness, picture, inner), ...solved.map(({ values }) => values)]);
        return solved.map(({ trace }) => trace);
      }
      const { values, trace } = denoiseBrightness(tile, undefined, monitor);
      for (let y = 0; y < inner.height; y++)
        brightness.set(
          values.subarray(y * inner.width, (y + 1) * inner.width),
          (inner.y + y) * picture.width + inner.x,
        );
      return [trace];
    };
  },
);

/** Writes the denoised colours to `picture`, which is in shared memory and has the source's size. */
export function denoise(noisy: NoisyPicture, picture: Raster, monitor: Monitor): RestoredPart[] {
  using arena = new Arena();
  using group = new TaskGroup(tileTask, { ...noisy, picture, brightness: arena.f32(picture.width * picture.height) });
  const tiles = tilesOf(picture, noisy.settings.method);
  const share = 1 / noisy.channels.length;
  const ofBrightness = group.map(
    arena,
    tiles.map((tile) => ({ tile, colours: false })),
    during(monitor, 0, share),
  );
  const ofColours = group.map(
    arena,
    tiles.map((tile) => ({ tile, colours: true })),
    during(monitor, share, 1),
  );
  return noisy.channels.flatMap(({ name, noise, levels }, index) => {
    const traces = tiles.flatMap((_, tile) => [...ofBrightness[tile], ...ofColours[tile]][index] ?? []);
    return levels ? { task: 'denoise', channel: name, noise, levels: levels.count, ...together(traces) } : [];
  });
}
