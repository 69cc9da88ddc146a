// Takes labels up the pyramid by joint bilateral upsampling (Kopf and others, SIGGRAPH 2007) of the boundary band only.
// Doubling level by level lets a boundary move up to two working pixels in all, but by only one pixel at a time, so
// it follows the photograph's edges without breaking up in its noise. The work is in proportion to the boundary.
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import type { LabelMap } from '../imaging/resize.ts';
import type { Monitor } from '../monitor.ts';
import type { ColourPyramid, Patch } from './pyramid.ts';

const VOTERS_ACROSS = 5;
const LEVEL_WORDS = 5;
/** How far a vote carries, in coarse pixels, and the difference in colour, out of 255, at which it has fallen to a quarter. */
const [VOTE_REACH, COLOUR_TOLERANCE] = [1.2, 20];
/** A pixel that wins its vote by two thirds is certain at the next level. */
const FIRMNESS = 1.5;

function nearness(arena: Arena): Float32Array {
  return arena.copy(
    Float32Array.from({ length: 4 * VOTERS_ACROSS ** 2 }, (_, index) => {
      const [voter, child] = [index >> 2, index & 3];
      const dx = (voter % VOTERS_ACROSS) - (VOTERS_ACROSS >> 1) + 0.25 - (child & 1) / 2;
      const dy = Math.floor(voter / VOTERS_ACROSS) - (VOTERS_ACROSS >> 1) + 0.25 - (child >> 1) / 2;
      return Math.exp((-0.5 * (dx * dx + dy * dy)) / VOTE_REACH ** 2);
    }),
  );
}

/** The labels of a patch as a map of the whole of `level`, which is no coarser. The rest is background. */
export function enlarge(
  arena: Arena,
  pyramid: ColourPyramid,
  patch: Patch,
  patchLabels: Uint8Array,
  level: number,
  monitor: Monitor,
): LabelMap {
  using scratch = new Arena();
  const allocate = (at: number) => {
    const { width, height, data: colours } = pyramid.level(at);
    const data = (at === level ? arena : scratch).u8(width * height);
    const certainty = at === level ? null : scratch.u8(width * height);
    const description = scratch.i32(LEVEL_WORDS);
    kernels.describeLevel(description, width, height, colours, data, certainty);
    return { width, height, data, certainty, description };
  };
  let coarse = allocate(patch.level);
  coarse.certainty?.fill(255);
  for (let row = 0; row < patch.height; row++) {
    const labels = patchLabels.subarray(row * patch.width, (row + 1) * patch.width);
    coarse.data.set(labels, (patch.y + row) * coarse.width + patch.x);
  }
  const weights = nearness(scratch);
  for (let at = patch.level - 1; at >= level; at--) {
    monitor(2 ** (level - at) / 2);
    const fine = allocate(at);
    const levels = [coarse.description, fine.description] as const;
    parallel.doubleLabels(coarse.height, rowsPerChunk(coarse.width), ...levels, weights, COLOUR_TOLERANCE, FIRMNESS);
    coarse = fine;
  }
  return { width: coarse.width, height: coarse.height, data: coarse.data };
}
