// Gives each pixel of the first view the plane under which it looks most like the second, by α-expansion.
import type { FitResult } from '../../../tools/structures/api/fit.ts';
import { compose, invert, project, resizing, type Size, sizeWithin } from '../../../api/geometry.ts';
import { NO_REGION } from '../../../tools/structures/api/regions.ts';
import { Arena } from '../../../parallel/index.ts';
import { enlargeLabels } from '../../segmentation/enlarge.ts';
import { gridEdges } from '../../graphcut/grid-edges.ts';
import { minimise } from '../../graphcut/move-making.ts';
import { potts } from '../../graphcut/penalties.ts';
import { blur } from '../../imaging/filter.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';
import { warpPlane } from '../../imaging/warp.ts';
import { during, type Monitor } from '../../monitor.ts';
import { greyWithin } from '../photo-points.ts';
import type { RegionLabelling } from './coarse-to-fine.ts';
import { UNITS } from './models.ts';
import { alongEdges, type BytePicture, shrinkPicture } from './pictures.ts';

const WORKING_PIXELS = 200_000;
/** The views are compared in a Gaussian window of this deviation, in working pixels. */
const WINDOW = 1.5;
/** A variance, in grey levels. Texture fainter than this favours no plane. */
const FAINT = 6;
/** Costs, in nats: of wholly unrelated texture, of lying on no plane, of having no match of the plane near. */
const [UNRELATED, NO_PLANE, UNSUPPORTED] = [4, 2.4, 0.6];
/** Where the pictures say nothing, a plane beats no plane only near its matches. */
const NO_EVIDENCE = NO_PLANE - UNSUPPORTED / 2;
const BOUNDARY = 12;
/** A match lends support this far, as a share of the picture's side. */
const REACH = 0.04;

/** For each pixel, from 0 where the two have the same texture up to UNRELATED. `second` is NaN outside its view. */
function mismatchCosts(arena: Arena, first: Plane, second: Plane): Float32Array {
  const localMean = (valueAt: (pixel: number) => number): Float32Array => {
    const plane = newPlane(arena, first);
    for (let pixel = 0; pixel < plane.data.length; pixel++) plane.data[pixel] = valueAt(pixel);
    return blur(arena, plane, WINDOW).data;
  };
  const [a, b] = [first.data, second.data];
  const [meanA, meanB] = [first, second].map((plane) => blur(arena, plane, WINDOW).data);
  const squares = localMean((pixel) => a[pixel] ** 2 + b[pixel] ** 2);
  const products = localMean((pixel) => a[pixel] * b[pixel]);
  return squares.map((sum, pixel) => {
    const variances = sum - meanA[pixel] ** 2 - meanB[pixel] ** 2;
    const difference = variances - 2 * (products[pixel] - meanA[pixel] * meanB[pixel]);
    const cost = (UNRELATED * difference + NO_EVIDENCE * FAINT) / (variances + FAINT);
    return Number.isNaN(cost) ? NO_EVIDENCE : Math.min(cost, UNRELATED);
  });
}

/** Near 1 close to any of the points, and 0 far from all. */
function supportFrom(arena: Arena, size: Size, points: number[][]): Float32Array {
  const spots = newPlane(arena, size);
  const reach = REACH * Math.sqrt(size.width * size.height);
  for (const [x, y] of points) spots.data[Math.round(y) * size.width + Math.round(x)] += 2 * Math.PI * reach ** 2;
  return blur(arena, spots, reach).data.map((density) => density / (density + 0.3));
}

/** Labels each pixel with one of the fitted homographies, or `NO_REGION`. Energies are in nats. */
export function planeRegions(
  [first, second]: BytePicture[],
  { models, points, labels: matchLabels }: FitResult,
  coherence: number,
  monitor: Monitor,
): RegionLabelling {
  using arena = new Arena();
  const [near, far] = [first, second].map((picture) => greyWithin(arena, picture, WORKING_PIXELS));
  const [shrink, shrinkSecond] = [resizing(first, near), resizing(second, far)];
  const [sites, labels] = [near.data.length, models.length + 1];
  const costs = new Int32Array(sites * labels).fill(UNITS * NO_PLANE);
  for (const model of models) {
    monitor((0.3 * model.label) / labels);
    if (model.kind !== 'homography') continue;
    using scratch = new Arena();
    const seen = warpPlane(scratch, far, compose(shrinkSecond, model.matrix, invert(shrink)), near);
    const own = points.filter((_, row) => matchLabels[row] === model.label).map(([x, y]) => project(shrink, [x, y]));
    const support = supportFrom(scratch, near, own);
    mismatchCosts(scratch, near, seen).forEach((evidence, pixel) => {
      costs[model.label * sites + pixel] = Math.round(UNITS * (evidence + UNSUPPORTED * (1 - support[pixel])));
    });
  }
  const small = shrinkPicture(first, sizeWithin(first, WORKING_PIXELS));
  const edges = gridEdges(small, alongEdges(small, UNITS * BOUNDARY * coherence), 8);
  const { labelling, trace, stop } = minimise(
    { sites, labels, data: { costs }, edges, penalty: potts(labels) },
    { maxCycles: 4, tolerance: 2e-3, monitor: during(monitor, 0.3, 0.8) },
  );
  const coarse = { ...small, data: Uint8Array.from(labelling, (label) => label || NO_REGION) };
  return {
    labels: enlargeLabels(first, coarse, during(monitor, 0.8, 1)),
    energies: trace.map((energy) => energy / UNITS),
    stopReason: stop === 'cycles' ? 'iteration-limit' : 'converged',
  };
}
