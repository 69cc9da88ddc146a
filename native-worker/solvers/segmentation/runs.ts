import type { LabelRuns } from '../../tools/segment/api/segment.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import type { LabelMap } from '../imaging/resize.ts';

/** The result is in ordinary memory, so that it can be sent to another process. */
export function toRuns({ width, height, data }: LabelMap): LabelRuns {
  using scratch = new Arena();
  const places = scratch.i32(height);
  const rows = [height, 4 * rowsPerChunk(width), scratch.share(data), width, places] as const;
  parallel.findRuns(...rows, null);
  let total = 0;
  places.forEach((count, row) => {
    places[row] = total;
    total += count;
  });
  const runs = scratch.i32(total);
  parallel.findRuns(...rows, runs);
  return { width, height, runs: new Uint32Array(runs) };
}

/** `shade` gives the byte to write for each label. */
export function fromRuns({ width, height, runs }: LabelRuns, shade = (label: number): number => label): LabelMap {
  const data = new Uint8Array(width * height);
  let [row, column] = [0, 0];
  for (const run of runs) {
    const value = shade(run & 255);
    if (value !== 0) data.fill(value, row + column, row + (run >>> 8));
    column = (run >>> 8) % width;
    if (column === 0) row += width;
  }
  return { width, height, data };
}
