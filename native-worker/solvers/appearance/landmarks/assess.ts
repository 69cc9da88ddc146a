// How far to trust a fit, and what it took for covered.
import { spanning } from '../../../api/boxes.ts';
import { type Point, project } from '../../../api/geometry.ts';
import type { Assessment, OcclusionMap } from '../../../tools/landmarks/api/landmarks.ts';
import { cornersIn, scanPolygon, triangleMap } from '../../../tools/landmarks/api/mesh.ts';
import { percent } from '../../../api/words.ts';
import { Arena, kernels } from '../../../parallel/index.ts';
import { boxAround, wholeOf } from '../../motion/models.ts';
import { quantile } from '../../statistics.ts';
import type { PixelDomain } from '../linear/domain.ts';
import type { Residual } from '../linear/residual.ts';
import { projections, ImageStack } from '../linear/stack.ts';
import { withRim } from './mesh.ts';
import type { MeshGrid } from './mesh-warp.ts';
import type { LandmarkModel } from './model.ts';
import { pointsAt, type ShapePose } from './shape-model.ts';

/** The direction of the edges in an image's brightness, as one image of two channels. */
export function edgesOf(arena: Arena, domain: PixelDomain, image: ImageStack): ImageStack {
  const { data } = domain.gradient(arena, new ImageStack(domain.stride, 1, 1, image.channel(0)));
  const edges = new ImageStack(domain.stride, 2, 1, data);
  const [across, down] = [edges.channel(0), edges.channel(1)];
  const lengths: number[] = [];
  for (let pixel = 0; pixel < domain.count; pixel += 7) lengths.push(Math.hypot(across[pixel], down[pixel]));
  kernels.saturateEdges(domain.stride, across, down, Math.max(quantile(lengths, 0.5), 0.01), 1);
  return edges;
}

/** The correlation of the picture's edges with those of the model's instance. What is not seen counts against it. */
export function edgeCorrelation({ model: { domain }, instance, error, visible }: Residual): number {
  using scratch = new Arena();
  const expected = edgesOf(scratch, domain, instance);
  const found = edgesOf(scratch, domain, instance.like(scratch).assign(instance).add(error, [1]));
  const [energy, foundEnergy] = [expected, found].map((edges) => projections(edges, edges, domain.ones)[0]);
  return Math.max(projections(expected, found, visible)[0] / Math.sqrt(energy * foundEnergy) || 0, 0);
}

/** A pixel whose smoothed weight is under the first is covered, and over the second is in plain view. */
const COVERED = [0.07, 0.17];
/** This many passes for each pixel blur by a fortieth of the model's size. */
const SMOOTHING = 0.0008;

/** Tells how far a place on the grid is covered, from 0 to 1, judged by the weights round it. */
function coverOf({ model: { domain }, weights, visible }: Residual): (at: Point) => number {
  using scratch = new Arena();
  const smoothed = scratch.copy(weights);
  kernels.listProduct(domain.stride, smoothed, visible);
  domain.smooth(smoothed, Math.ceil(SMOOTHING * domain.count));
  const { width, height } = domain.size;
  const cover = new Float32Array(width * height);
  domain.forEach((pixel) => {
    const share = (COVERED[1] - smoothed[pixel]) / (COVERED[1] - COVERED[0]);
    cover[domain.y[pixel] * width + domain.x[pixel]] = Math.min(Math.max(share, 0), 1);
  });
  return ([x, y]) => cover[Math.round(y) * width + Math.round(x)] ?? 0;
}

const MAP_SIDE = 64;

function occlusionMap(
  { mesh }: LandmarkModel,
  grid: MeshGrid,
  vertices: Point[],
  coverAt: (at: Point) => number,
): OcclusionMap {
  const { x, y, width, height } = boxAround(vertices);
  const box = spanning(x, y, x + width, y + height);
  const [columns, rows] = [box.width, box.height].map((side) =>
    Math.ceil((side * MAP_SIDE) / Math.max(box.width, box.height)),
  );
  const inCells = vertices.map(([x, y]): Point => [
    ((x + 0.5 - box.x) * columns) / box.width - 0.5,
    ((y + 0.5 - box.y) * rows) / box.height - 0.5,
  ]);
  const cells = Array.from({ length: rows }, () => new Uint8Array(columns));
  for (const triangle of mesh.triangles) {
    const toGrid = triangleMap(inCells, grid.vertices, triangle);
    scanPolygon(cornersIn(inCells, triangle), wholeOf({ width: columns, height: rows }), (row, left, right) => {
      for (let column = left; column < right; column++)
        cells[row][column] = Math.round(9 * coverAt(project(toGrid, [column, row])));
    });
  }
  return { box, rows: cells.map((row) => row.join('')) };
}

const SCORES = { chance: 0.3, convincing: 0.5 };
const MOST_COVERED = 0.35;
/** It limits the shape's Mahalanobis distance from the mean, as a root mean square over the modes. */
const MOST_MAHALANOBIS = 3;

/** Few examples leave some modes with hardly any variance, so each point gets this deviation, in radii of the shape. */
const VARIANCE_FLOOR = 0.005;

function judge(score: number, covered: number, mahalanobis: number): Pick<Assessment, 'verdict' | 'reason'> {
  if (score < SCORES.chance)
    return {
      verdict: 'failed',
      reason: 'Nothing here looks like the examples. Give it a box, or place the points and retrain.',
    };
  const doubtful = (reason: string) => ({ verdict: 'doubtful' as const, reason });
  if (covered > MOST_COVERED) return doubtful(`${percent(covered)} of it is covered, so the points there are guesses.`);
  if (score < SCORES.convincing)
    return doubtful('It looks only a little like the examples. Correct the points and retrain.');
  if (mahalanobis > MOST_MAHALANOBIS) return doubtful('Its shape is far from those of the examples.');
  return {
    verdict: 'fitted',
    reason: `It looks like the examples${covered >= 0.05 ? `, with ${percent(covered)} covered` : ''}.`,
  };
}

/** `pose` is in the photograph, and `residual` is of the level that has `grid`. */
export function assess(
  model: LandmarkModel,
  grid: MeshGrid,
  pose: ShapePose,
  residual: Residual,
): Pick<Assessment, 'verdict' | 'reason' | 'score' | 'covered' | 'occlusion'> & { hidden: number[] } {
  const { domain } = residual.model;
  const coverAt = coverOf(residual);
  let covered = 0;
  domain.forEach((pixel) => (covered += coverAt([domain.x[pixel], domain.y[pixel]]) / domain.count));
  const score = edgeCorrelation(residual);
  const { variances, mean } = model.shape;
  const floor = mean.length * VARIANCE_FLOOR ** 2;
  const mahalanobis = Math.sqrt(
    pose.coefficients.reduce(
      (sum, coefficient, k) => sum + coefficient ** 2 / (variances[k] + floor) / variances.length,
      0,
    ),
  );
  return {
    ...judge(score, covered, mahalanobis),
    score,
    covered,
    occlusion: occlusionMap(model, grid, pointsAt(withRim(model.shape, model.mesh), pose), coverAt),
    hidden: mean.flatMap((_, point) => (coverAt(grid.vertices[point]) > 0.5 ? point : [])),
  };
}
