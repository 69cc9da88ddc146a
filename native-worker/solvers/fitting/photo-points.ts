// The points that photographs offer for fitting: matches between two, or the edges of one.
import { type Point, type Size, sizeWithin } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { filter, gaussianTaps } from '../imaging/filter.ts';
import { type Plane, type Raster, toPlane } from '../imaging/raster.ts';
import { shrinkRaster } from '../imaging/resize.ts';
import { detectSift, type SiftFeatures } from '../matching/sift.ts';
import { matchFeatures } from '../matching/match.ts';
import type { Monitor } from '../monitor.ts';
import { quantile } from '../statistics.ts';
import type { Prior } from './fit-models.ts';
import { type Points, pointsOf } from './points.ts';

export interface Observations {
  points: Points;
  prior?: Prior;
}

/** The grey levels of the photograph, shrunk to at most that many pixels. */
export const greyWithin = (arena: Arena, photo: Raster, pixels: number): Plane =>
  toPlane(arena, shrinkRaster(arena, photo, sizeWithin(photo, pixels)));

const enlarged = ([x, y]: Point, small: Size, full: Size): Point => [
  ((x + 0.5) * full.width) / small.width - 0.5,
  ((y + 0.5) * full.height) / small.height - 0.5,
];

const MATCHED_PIXELS = 1_500_000;
const KEYPOINTS = 5000;
/** In pixels of the size that was searched. Smaller misfits are the lens's doing, and no sign of another plane. */
const LEAST_MATCH_NOISE = 0.25;
const MOST_MATCH_NOISE = 1;

function featuresOf(photo: Raster, pixels: number): SiftFeatures {
  using arena = new Arena();
  const grey = greyWithin(arena, photo, pixels);
  const { keypoints, descriptors } = detectSift(grey, KEYPOINTS);
  return {
    descriptors,
    keypoints: keypoints.map((key) => ({ ...key, position: enlarged(key.position, grey, photo) })),
  };
}

export function matchPhotos(first: Raster, second: Raster, monitor: Monitor, pixels = MATCHED_PIXELS): Observations {
  const [from, to] = [first, second].map((photo, index) => {
    monitor(0.45 * index);
    return featuresOf(photo, pixels);
  });
  monitor(0.9);
  const rows = matchFeatures(from, to).map((match) => [...match.from, ...match.to]);
  const pixel = second.width / sizeWithin(second, pixels).width;
  return {
    points: pointsOf(rows, 4),
    prior: { leastNoise: LEAST_MATCH_NOISE * pixel, mostNoise: MOST_MATCH_NOISE * pixel },
  };
}

const EDGE_PIXELS = 500_000;
const EDGE_BLUR = 1.4;
/** Each square of this side gives at most one point. */
const CELL = 3;
const MOST_EDGE_POINTS = 5000;
/** An edge is at least this steep, in grey levels per pixel, and this share of the picture's steep ones. */
const [FAINTEST, FAINTEST_SHARE] = [0.5, 0.15];

interface EdgePoint {
  position: Point;
  normal: Point;
  strength: number;
}

/** Canny's edges: the steepest point across each, placed between pixels by a parabola. */
function edgesOf(arena: Arena, grey: Plane): EdgePoint[] {
  const { width, height } = grey;
  const smooth = gaussianTaps(EDGE_BLUR);
  const slope = smooth.map((tap, i) => (tap * (i - (smooth.length - 1) / 2)) / EDGE_BLUR ** 2);
  const [dx, dy] = [filter(arena, grey, slope, smooth).data, filter(arena, grey, smooth, slope).data];
  const steepness = dx.map((across, pixel) => Math.sqrt(across * across + dy[pixel] * dy[pixel]));
  const strongest = new Map<number, EdgePoint>();
  for (let y = 2; y < height - 2; y++) {
    for (let x = 2, pixel = y * width + x; x < width - 2; x++, pixel++) {
      const strength = steepness[pixel];
      const step = Math.abs(dx[pixel]) > Math.abs(dy[pixel]) ? 1 : width;
      const before = steepness[pixel - step];
      const after = steepness[pixel + step];
      if (!(strength >= FAINTEST && strength > before && strength >= after)) continue;
      const cell = Math.floor(y / CELL) * width + Math.floor(x / CELL);
      if (strength <= (strongest.get(cell)?.strength ?? 0)) continue;
      const shift = (after - before) / (2 * (2 * strength - before - after));
      const position: Point = step === 1 ? [x + shift, y] : [x, y + shift];
      strongest.set(cell, { position, normal: [dx[pixel] / strength, dy[pixel] / strength], strength });
    }
  }
  return [...strongest.values()];
}

export function findEdgePoints(photo: Raster): Observations {
  using arena = new Arena();
  const grey = greyWithin(arena, photo, EDGE_PIXELS);
  const found = edgesOf(arena, grey).sort((a, b) => b.strength - a.strength);
  const steep = quantile(
    found.map(({ strength }) => strength),
    0.98,
  );
  const kept = found.slice(0, MOST_EDGE_POINTS).filter(({ strength }) => strength >= FAINTEST_SHARE * steep);
  const rows = kept.map(({ position }) => enlarged(position, grey, photo));
  const { width, height } = photo;
  const pixel = width / grey.width;
  return {
    points: { ...pointsOf(rows, 2), normals: Float64Array.from(kept.flatMap(({ normal }) => normal)) },
    // The errors of neighbouring points are alike, so each is less evidence than an independent point would be.
    prior: { width, height, leastNoise: 0.3 * pixel, mostNoise: 1.5 * pixel, labelCost: 35, smoothness: 0.3 },
  };
}
