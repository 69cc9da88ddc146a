import type { FindOptions } from '../../../tools/find/api/find.ts';
import { centreOf, type Point } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { levelWithin } from '../../imaging/pyramid.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import type { HeatMap } from '../heat-map.ts';
import { type ScoredPlacement, type Selection, sharedArea } from '../matches.ts';
import type { Searchable } from '../searchable.ts';
import { type NeighbourField, nearestNeighbours } from './field.ts';
import { type Tolerances, windowScores } from './scores.ts';

export type DeformableOptions = Selection & Pick<FindOptions, 'measure' | 'tolerant'>;

/** Images are halved until the template's area is within this square, or they are within WORKING_IMAGE and it is small. */
const WORKING_TEMPLATE = 160;
const WORKING_IMAGE = 1200;
const SMALL_TEMPLATE = 32;

function workingLevel(image: Searchable, template: Searchable): number {
  const [imageSide, templateSide] = [image, template].map(({ width, height }) => Math.sqrt(width * height));
  const spare = Math.floor(Math.log2(Math.min(template.width, template.height) / SMALL_TEMPLATE));
  return Math.max(levelWithin(templateSide, WORKING_TEMPLATE), Math.min(levelWithin(imageSide, WORKING_IMAGE), spare));
}

function fieldAt(
  arena: Arena,
  image: Searchable,
  template: Searchable,
  level: number,
  monitor: Monitor,
): NeighbourField {
  using scratch = new Arena();
  return nearestNeighbours(arena, image.colours(scratch, level), template.colours(scratch, level), monitor);
}

/**
 * The paper's e^-popularity leaves a small template only its few rarest patches, and e^-pixels hardly any bending.
 * The 0.3 and the 16 were chosen on 54 BBS pairs and 100 KTM pairs. The best window is then right in 42 of the 54,
 * against 34 with the paper's weights.
 */
function tolerancesFor({ width, height, template }: NeighbourField): Tolerances {
  const patches = template.width * template.height;
  return {
    popularity: Math.max((0.3 * width * height) / patches, 1),
    displacement: Math.max(Math.sqrt(patches) / 16, 1),
  };
}

/** The windows' scores as shares of the best. */
function relativeScores(arena: Arena, field: NeighbourField, scores: Float64Array): Plane {
  const { width, height, template } = field;
  const map = newPlane(arena, { width: width - template.width + 1, height: height - template.height + 1 });
  const narrow = (gain: number): void =>
    parallel.scoresToFloats(map.height, rowsPerChunk(width), scores, width, map.width, gain, map.data);
  narrow(1);
  const best = map.data[kernels.indexOfGreatest(map.data, map.data.length)];
  if (best > 0) narrow(1 / best);
  return map;
}

/** How many of a window's choices land within a quarter of the template's sides of the right place by chance. */
const CHANCE = 0.2;

/**
 * The share of the template's patches that a pixel of the window has chosen from near the right place,
 * beyond those that chance would have put there: about 0 for an unrelated window, and 1 for a copy.
 */
function coverage({ data, width: stride, template: { width, height } }: NeighbourField, [left, top]: Point): number {
  const [chosen, placed] = [new Uint8Array(width * height), new Uint8Array(width * height)];
  let sum = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const patch = data[(top + y) * stride + left + x];
      if (!chosen[patch]) sum -= CHANCE;
      chosen[patch] = 1;
      if (Math.abs((patch % width) - x) > width / 4 || Math.abs(patch / width - y) > height / 4) continue;
      if (!placed[patch]) sum += 1;
      placed[patch] = 1;
    }
  }
  return Math.min(sum / (1 - CHANCE) / chosen.length, 1);
}

/** Clears the windows that overlap the one at a peak by more than `overlap`, and the peak itself. */
function clearAround(
  { data, width, height }: Plane,
  [x, y]: Point,
  { template }: NeighbourField,
  overlap: number,
): void {
  data[y * width + x] = -Infinity;
  for (let row = Math.max(y - template.height, 0); row < Math.min(y + template.height, height); row++) {
    const reach = Math.ceil(template.width * (1 - overlap / sharedArea(template, 0, row - y))) - 1;
    if (reach >= 0)
      data.fill(-Infinity, row * width + Math.max(x - reach, 0), row * width + Math.min(x + reach + 1, width));
  }
}

/**
 * Finds a bent or partly hidden copy of the template, which must fit in the image. Each patch of the image picks its
 * nearest neighbour in the template, and `measure` rates every window from those. The default is DIWU, the sum over
 * the window of exp(-popularity) (exp(-|dx|) + exp(-|dy|)), where (dx, dy) is a patch's displacement in pixels from
 * its neighbour. `tolerant` scales both exponents to the template's size.
 *
 * The window scores rank the peaks, but their size depends on the whole image,
 * so a match's score is its `coverage`, held down to that of the match before it.
 */
export function searchDeformable(
  image: Searchable,
  template: Searchable,
  { count, minScore, overlap, measure, tolerant }: DeformableOptions,
  heat?: HeatMap,
  monitor: Monitor = unmonitored,
): ScoredPlacement[] {
  const level = workingLevel(image, template);
  const pixel = 2 ** level;
  using arena = new Arena();
  const field = fieldAt(arena, image, template, level, during(monitor, 0, 0.7));
  const tolerances = tolerant ? tolerancesFor(field) : undefined;
  const map = relativeScores(arena, field, windowScores(arena, field, measure, tolerances, during(monitor, 0.7, 0.95)));
  heat?.raise(map, centreOf(template), pixel);

  const { width, height } = template;
  const matches: ScoredPlacement[] = [];
  while (matches.length < count) {
    monitor(0.95);
    const best = kernels.indexOfGreatest(map.data, map.data.length);
    const peak: Point = [best % map.width, Math.floor(best / map.width)];
    const score = Math.min(coverage(field, peak), matches.at(-1)?.score ?? 1);
    if (map.data[best] === -Infinity || score < minScore) break;
    const [x, y] = [Math.min(peak[0] * pixel, image.width - width), Math.min(peak[1] * pixel, image.height - height)];
    matches.push({ x, y, width, height, angle: 0, scale: 1, score });
    clearAround(map, peak, field, overlap);
  }
  return matches;
}
