// Photographs brought onto the mean of their landmarks.
import { padded } from '../../../api/boxes.ts';
import { centreOf, type Point, project, type Size, translation } from '../../../api/geometry.ts';
import type { WriteOptions } from '../../../tools/landmarks/api/landmarks.ts';
import { cornersIn, scanPolygon, triangleMap } from '../../../tools/landmarks/api/mesh.ts';
import type { Arena } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import { boxAround } from '../../motion/models.ts';
import { type Resampler, resampler } from '../../resampling/resampler.ts';
import { quantile } from '../../statistics.ts';
import { rimAround, triangulate } from './mesh.ts';
import { completeMean, type PartialShape, scaleOf, similarity, similarityBetween } from './procrustes.ts';

export interface MorphCanvas {
  size: Size;
  /** The mean shape, in its pixels. */
  mean: Point[];
  radius: number;
}

/** In radii of the shape: how far round the points a crop reaches, and over how far a warp fades out. */
const CROP_MARGIN = 0.6;
const FADE = 1;

/** Puts the mean shape where it typically lies, at its typical size, on a canvas of `size` or cropped round it. */
export function commonCanvas(shapes: PartialShape[], size: Size, crop: boolean): MorphCanvas {
  const unit = completeMean(shapes);
  const placements = shapes.map((shape) => similarityBetween(unit, shape));
  const radius = quantile(placements.map(scaleOf), 0.5);
  const [x, y] = [2, 5].map((entry) =>
    quantile(
      placements.map((placement) => placement[entry]),
      0.5,
    ),
  );
  // Photographs of other sizes may have the subject where this one has no pixels.
  const centre: Point = x < size.width && y < size.height ? [x, y] : centreOf(size);
  const mean = unit.map((at) => project(similarity(0, radius, centre), at));
  if (!crop) return { size, mean, radius };
  const box = padded(boxAround(mean), CROP_MARGIN * radius);
  const cropped = mean.map((at) => project(translation(-box.x, -box.y), at));
  return { size: { width: box.width, height: box.height }, mean: cropped, radius };
}

/** The points, with each that is missing put where the mean shape has it. */
export function completed(points: PartialShape, mean: Point[]): Point[] {
  const placement = similarityBetween(mean, points);
  return points.map((at, index) => at ?? project(placement, mean[index]));
}

/** Resamples a photograph onto the canvas. A warp moves each point onto the mean's, and fades out around them. */
export function morpher(
  arena: Arena,
  photo: Raster,
  points: Point[],
  canvas: MorphCanvas,
  kind: WriteOptions['aligned'],
): Resampler {
  const shared = { ...photo, data: arena.share(photo.data) };
  const matrix = similarityBetween(canvas.mean, points, { scales: kind !== 'rigid' });
  const whole = resampler(arena, shared, { matrix }, canvas.size, 'bicubic');
  if (kind !== 'warped') return whole;

  const rim = rimAround(canvas.mean, FADE * canvas.radius).map(({ at }) => at);
  const [from, to] = [
    [...canvas.mean, ...rim],
    [...points, ...rim.map((at) => project(matrix, at))],
  ];
  const pieces = triangulate(from).map((triangle) => ({
    corners: cornersIn(from, triangle),
    resample: resampler(arena, shared, { matrix: triangleMap(from, to, triangle) }, canvas.size, 'bicubic'),
  }));
  return (area, channels, target) => {
    whole(area, channels, target);
    for (const { corners, resample } of pieces) {
      scanPolygon(corners, area, (y, left, right) => {
        const start = ((y - area.y) * area.width + left - area.x) * channels;
        resample({ x: left, y, width: right - left, height: 1 }, channels, target.subarray(start));
      });
    }
  };
}
