// The points that photographs offer for fitting: matches between two, or the edges of one.
import { type Point, type Size, sizeWithin } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { type EdgePixel, edgePixels } from '../imaging/canny.ts';
import { type Plane, type Raster, toPlane } from '../imaging/raster.ts';
import { shrinkRaster } from '../imaging/resize.ts';
import { detectSift, type SiftFeatures } from '../matching/sift.ts';
import { matchFeatures } from '../matching/match.ts';
import type { Monitor } from '../monitor.ts';
import { quantile } from '../statistics.ts';
import type { PointPrior } from './fit-models.ts';
import { type Points, pointsOf } from './points.ts';

export interface Observations {
  points: Points;
  prior?: PointPrior;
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
/** This is in pixels of the size that was searched. Smaller errors are the lens's doing, and no sign of another plane. */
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

function strongestInEachCell(grey: Plane): EdgePixel[] {
  const strongest = new Map<number, EdgePixel>();
  for (const edge of edgePixels(grey, EDGE_BLUR, FAINTEST, 2)) {
    const cell = Math.floor(edge.y / CELL) * grey.width + Math.floor(edge.x / CELL);
    if (edge.magnitude > (strongest.get(cell)?.magnitude ?? 0)) strongest.set(cell, edge);
  }
  return [...strongest.values()];
}

const positionOf = ({ x, y, dx, dy, offset }: EdgePixel): Point =>
  Math.abs(dx) > Math.abs(dy) ? [x + offset, y] : [x, y + offset];

export function findEdgePoints(photo: Raster): Observations {
  using arena = new Arena();
  const grey = greyWithin(arena, photo, EDGE_PIXELS);
  const found = strongestInEachCell(grey).sort((a, b) => b.magnitude - a.magnitude);
  const steep = quantile(
    found.map(({ magnitude }) => magnitude),
    0.98,
  );
  const kept = found.slice(0, MOST_EDGE_POINTS).filter(({ magnitude }) => magnitude >= FAINTEST_SHARE * steep);
  const rows = kept.map((edge) => enlarged(positionOf(edge), grey, photo));
  const normals = kept.flatMap(({ dx, dy, magnitude }) => [dx / magnitude, dy / magnitude]);
  const { width, height } = photo;
  const pixel = width / grey.width;
  return {
    points: { ...pointsOf(rows, 2), normals: Float64Array.from(normals) },
    // The errors of neighbouring points are alike, so each is less evidence than an independent point would be.
    prior: { width, height, leastNoise: 0.3 * pixel, mostNoise: 1.5 * pixel, labelCost: 35, smoothness: 0.3 },
  };
}
