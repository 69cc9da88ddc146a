// Inpainting: painted pixels have no data cost, so the prior alone carries the values round them inwards.
import { intersect, padded, spanning } from '../../api/boxes.ts';
import type { Box, Size } from '../../api/geometry.ts';
import { defineTask } from '../../parallel/index.ts';
import type { RestoredPart } from '../../tools/restore/api/restore.ts';
import { Arena } from '../../parallel/index.ts';
import { adjacencyOf, type Edges } from '../graphcut/energy.ts';
import { gridEdges } from '../graphcut/grid-edges.ts';
import type { Monitor } from '../monitor.ts';
import type { OpponentChannel } from './channels.ts';
import { blendLevels, levelsFor } from './levels.ts';
import { type RestoreSettings, solveChannel } from './solve-channel.ts';

/** The painted pixels and their neighbours, as a graph. */
export interface Hole {
  box: Box;
  /** For each pixel of the box. */
  painted: Uint8Array;
  /** Each site's pixel in the box. */
  pixels: Int32Array;
  edges: Edges;
}

export const FILL_LEVELS = 32;
const LEAST_STEP = 2;
/** A fill has no noise to measure edges by, so this stands in for it, on a scale of 0 to 255. */
const UNIT = 20;
/** With diagonal neighbours, an edge can cross the hole at a slant. */
const WEIGHT = 7;
/** With noise of so few levels, the rim holds all but still. */
const RIM_NOISE = 0.1;
const BLENDING = { rounds: 40, reach: 2, trust: 100 };

/** The box round the painted pixels and their neighbours. */
export function paintedBox(painted: Uint8Array, size: Size): Box {
  let [left, top, right, bottom] = [size.width, size.height, 0, 0];
  for (let y = 0; y < size.height; y++) {
    const row = painted.subarray(y * size.width, (y + 1) * size.width);
    if (!row.includes(1)) continue;
    [left, right] = [Math.min(left, row.indexOf(1)), Math.max(right, row.lastIndexOf(1) + 1)];
    [top, bottom] = [Math.min(top, y), y + 1];
  }
  return intersect(padded(spanning(left, top, right, bottom), 1), { x: 0, y: 0, ...size });
}

export function holeOf(painted: Uint8Array, box: Box): Hole {
  const grid = gridEdges(
    box,
    (pixel, neighbour, distance) => (painted[pixel] || painted[neighbour] ? WEIGHT / distance : 0),
    8,
  );
  const siteOf = new Int32Array(painted.length).fill(-1);
  const pixels: number[] = [];
  const ends = grid.ends.map((pixel) => (siteOf[pixel] < 0 ? (siteOf[pixel] = pixels.push(pixel) - 1) : siteOf[pixel]));
  return { box, painted, pixels: Int32Array.from(pixels), edges: { ends, weights: grid.weights } };
}

/** Works inwards from the rim, giving each site the mean of the neighbours that have a value by then. */
function growInwards(observed: Float32Array, edges: Edges): Float32Array {
  using arena = new Arena();
  const { first, neighbours } = adjacencyOf(arena, observed.length, edges);
  const values = observed.slice();
  const queued = Uint8Array.from(observed, (value) => Number(!Number.isNaN(value)));
  const queue = [...queued.keys()].filter((site) => queued[site]);
  for (const site of queue) {
    let [sum, count] = [0, 0];
    for (const neighbour of neighbours.subarray(first[site], first[site + 1])) {
      if (!Number.isNaN(values[neighbour])) [sum, count] = [sum + values[neighbour], count + 1];
      if (!queued[neighbour]) queue.push(neighbour);
      queued[neighbour] = 1;
    }
    if (Number.isNaN(values[site])) values[site] = sum / count;
  }
  return values;
}

/** Fills the painted ones among the values of the hole's box, in place. */
function fill(
  channel: OpponentChannel,
  values: Float32Array,
  hole: Hole,
  settings: RestoreSettings,
  monitor: Monitor,
): RestoredPart {
  const { painted, pixels, edges } = hole;
  const rim = Float32Array.from(pixels, (pixel) => (painted[pixel] ? NaN : values[pixel]));
  const levels = levelsFor(rim, { count: settings.levels, step: LEAST_STEP, most: FILL_LEVELS });
  const observed = rim.map((value) => (value - levels.lowest) / levels.step);
  const guess = growInwards(observed, edges);
  const scales = { unit: UNIT / levels.step, noise: RIM_NOISE, smoothness: 1 / WEIGHT };
  const { labelling, ...summary } = solveChannel(
    { levels: levels.count, observed, guess, edges, ...scales },
    settings,
    monitor,
  );
  const filled = settings.blend ? blendLevels(labelling, observed, edges, BLENDING, monitor) : labelling;
  pixels.forEach((pixel, site) => (values[pixel] = levels.lowest + levels.step * filled[site]));
  return { task: 'fill', channel: channel.name, ...summary };
}

/** Fills one channel, whose values are in shared memory. */
export const fillTask = defineTask(
  'fillChannel',
  ({ hole, settings }: { hole: Hole; settings: RestoreSettings }) =>
    ({ channel, values }: { channel: OpponentChannel; values: Float32Array }, { monitor }) =>
      fill(channel, values, hole, settings, monitor),
);
