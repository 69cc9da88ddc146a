// The left-right check, filling and weighted median of Bleyer, Rhemann and Rother's PatchMatch stereo, with which
// Taniai et al. finish.
import { Arena, parallel } from '../../../parallel/index.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { type DisplacementField, OCCLUDED } from '../views.ts';
import type { PlaneView } from './plane-view.ts';

const TOLERANCE = 1;
const ROWS_BETWEEN_CHECKS = 64;

/** The left view's disparities, with those that the right view does not confirm marked as occluded. */
export function crossChecked([left, right]: PlaneView[]): DisplacementField {
  const { width, height } = left.padding.size;
  const [own, other] = [left.disparities(), right.disparities()];
  const occluded = new Uint8Array(own.length);
  for (let row = 0; row < own.length; row += width) {
    for (let x = 0; x < width; x++) {
      const match = Math.round(x - own[row + x]);
      if (match < 0 || match >= width || Math.abs(own[row + x] - other[row + match]) > TOLERANCE)
        occluded[row + x] = OCCLUDED;
    }
  }
  return { width, height, channels: [own], occluded };
}

/** For each pixel, whose plane it takes: its own, or the farther of the nearest confirmed ones in its row. */
function sourcesOf(arena: Arena, view: PlaneView, { width, height, occluded }: DisplacementField): Int32Array {
  const sources = arena.i32(view.padding.area);
  for (let y = 0; y < height; y++) {
    const first = view.padding.index(0, y);
    for (let x = 0, before = -1, after = 0; x < width; x++) {
      if (!occluded[y * width + x]) before = x;
      while (after < width && (after < x || occluded[y * width + after])) after++;
      const behind = before < 0 ? Infinity : view.extrapolate(first + before, x, y);
      const ahead = after === width ? Infinity : view.extrapolate(first + after, x, y);
      sources[first + x] = first + (ahead < behind ? after : before < 0 ? x : before);
    }
  }
  return sources;
}

/** The left view's disparities, with the unconfirmed ones replaced from their surroundings. */
export function filled(views: PlaneView[], monitor: Monitor = unmonitored): DisplacementField {
  const [left] = views;
  const field = crossChecked(views);
  const { width, height } = field;
  const reach = 2 * left.radius;
  using arena = new Arena();
  const sources = sourcesOf(arena, left, field);
  const [occluded, disparities] = [arena.u8(width * height), arena.copy(field.channels[0])];
  occluded.set(field.occluded);
  const scratch = arena.perThread(8 * (2 * reach + 5) * (2 * reach + 1));
  for (let top = 0; top < height; top += ROWS_BETWEEN_CHECKS) {
    monitor(top / height);
    const rows = Math.min(ROWS_BETWEEN_CHECKS, height - top);
    parallel.medianOfPlanes(rows, 2, top, left.handle, occluded, sources, reach, disparities, scratch);
  }
  return { ...field, channels: [disparities.slice()] };
}
