// SIFT: Lowe, "Distinctive Image Features from Scale-Invariant Keypoints" (2004).
// Departures: gradients come from a resampled patch, histograms are square-rooted, and the strongest points of
// each part of the picture are kept in place of a fixed contrast threshold.
import type { Point } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { blend, blur, filter, rowsPerChunk } from '../imaging/filter.ts';
import { newPlane, type Plane } from '../imaging/raster.ts';
import { wholeOf } from '../motion/models.ts';
import { bestEverywhere, zoneOf } from './zones.ts';

export interface Blob {
  position: Point;
  /** The blur at which it stands out most, as a standard deviation in pixels. */
  scale: number;
  /** Positive if it is brighter than its surroundings. */
  contrast: number;
}

export interface Keypoint extends Blob {
  /** The angle is in radians, clockwise on screen. */
  angle: number;
}

export interface SiftFeatures {
  keypoints: Keypoint[];
  /** DESCRIPTOR_LENGTH values for each keypoint. */
  descriptors: Int16Array;
}

export const DESCRIPTOR_LENGTH = 128;

/** Lowe's section 3.2 finds three layers to an octave the most repeatable. */
const LAYERS = 3;
const BASE_BLUR = 1.4;
const CAMERA_BLUR = 0.6;
const BORDER = 4;
const SMALLEST_OCTAVE = 16;
/** This contrast, in grey levels, drops only what rounding alone could cause. */
const LEAST_CONTRAST = 0.2;
const ZONES = 6;

interface ScaleLayer {
  plane: Plane;
  pixelSize: number;
  blobs: Blob[];
}

const blurOf = (layer: number): number => BASE_BLUR * 2 ** (layer / LAYERS);

function extremaOf([below, middle, above]: Plane[], layer: number, pixelSize: number): Blob[] {
  using arena = new Arena();
  const { width, height } = middle;
  const capacity = Math.ceil(width / 8);
  const counts = arena.i32(height);
  const records = arena.f32(4 * capacity * height);
  const layers = { below: below.data, layer: middle.data, above: above.data, width, height };
  const search = arena.struct('ExtremaSearch', { ...layers, border: BORDER, threshold: LEAST_CONTRAST, capacity });
  parallel.findExtrema(height, rowsPerChunk(width), search, counts, records);
  const blobs: Blob[] = [];
  counts.forEach((count, row) => {
    for (let at = 4 * row * capacity; count > 0; count--, at += 4) {
      const position: Point = [records[at] * pixelSize, records[at + 1] * pixelSize];
      blobs.push({ position, scale: blurOf(layer + records[at + 2]) * pixelSize, contrast: records[at + 3] });
    }
  });
  return blobs;
}

function scaleSpace(arena: Arena, plane: Plane): ScaleLayer[] {
  const layers: ScaleLayer[] = [];
  let base = blur(arena, plane, Math.sqrt(BASE_BLUR ** 2 - CAMERA_BLUR ** 2));
  for (let pixelSize = 1; Math.min(base.width, base.height) >= SMALLEST_OCTAVE; pixelSize *= 2) {
    using octave = new Arena();
    const blurred = [base];
    const differences: Plane[] = [];
    for (let layer = 1; layer < LAYERS + 3; layer++) {
      const extra = Math.sqrt(blurOf(layer) ** 2 - blurOf(layer - 1) ** 2);
      blurred.push(blur(layer <= LAYERS ? arena : octave, blurred[layer - 1], extra));
      differences.push(newPlane(octave, base));
      blend(differences[layer - 1].data, blurred[layer - 1].data, 1, blurred[layer].data, -1);
    }
    for (let layer = 1; layer <= LAYERS; layer++) {
      layers.push({
        plane: blurred[layer],
        pixelSize,
        blobs: extremaOf(differences.slice(layer - 1), layer, pixelSize),
      });
    }
    base = filter(arena, blurred[LAYERS], [1], [1], 2);
  }
  return layers;
}

const byContrast = (a: Blob, b: Blob): number => Math.abs(b.contrast) - Math.abs(a.contrast);

const KEYPOINTS_PER_CHUNK = 16;

function describe({ plane, pixelSize }: ScaleLayer, blobs: Blob[]): SiftFeatures {
  using arena = new Arena();
  const [source, scratch] = [arena.struct('FloatPlane', plane), arena.perThread(4096)];
  const onLayer = (list: (Blob & { angle?: number })[]) =>
    arena.struct(
      'SiftKeypoint',
      list.map(({ position: [x, y], scale, angle = 0 }) => ({
        x: x / pixelSize,
        y: y / pixelSize,
        scale: scale / pixelSize,
        angle,
      })),
    );
  const angles = arena.f32(2 * blobs.length);
  parallel.orientKeypoints(blobs.length, KEYPOINTS_PER_CHUNK, source, onLayer(blobs), angles, scratch);
  const keypoints = [...angles].flatMap((angle, i) => (Number.isNaN(angle) ? [] : { ...blobs[i >> 1], angle }));
  const descriptors = arena.i16(keypoints.length * DESCRIPTOR_LENGTH);
  parallel.describeKeypoints(keypoints.length, KEYPOINTS_PER_CHUNK, source, onLayer(keypoints), descriptors, scratch);
  return { keypoints, descriptors: descriptors.slice() };
}

export function joinFeatures(parts: SiftFeatures[]): SiftFeatures {
  const keypoints = parts.flatMap((part) => part.keypoints);
  const descriptors = new Int16Array(keypoints.length * DESCRIPTOR_LENGTH);
  let filled = 0;
  for (const part of parts) {
    descriptors.set(part.descriptors, filled);
    filled += part.descriptors.length;
  }
  return { keypoints, descriptors };
}

/**
 * Detects SIFT keypoints, the extrema of differences of Gaussians, in a plane on a scale of 0 to 255, and describes
 * them. It keeps up to `limit` of the places that are `allowed`. A place with two plausible angles appears twice.
 */
export function detectSift(
  plane: Plane,
  limit: number,
  allowed: (position: Point) => boolean = () => true,
): SiftFeatures {
  using arena = new Arena();
  const layers = scaleSpace(arena, plane);
  const candidates = layers.flatMap(({ blobs }) => blobs).filter(({ position }) => allowed(position));
  const kept = new Set(
    bestEverywhere(
      candidates.sort(byContrast),
      ({ position }) => zoneOf(position, wholeOf(plane), ZONES),
      ZONES,
      limit,
    ),
  );
  return joinFeatures(
    layers.map((layer) =>
      describe(
        layer,
        layer.blobs.filter((blob) => kept.has(blob)),
      ),
    ),
  );
}

/** The brightest points of light, brightest first. They are too small to have a scale of their own. */
export function detectStars(plane: Plane, limit: number): Blob[] {
  using arena = new Arena();
  const [sharp, flat] = [blur(arena, plane, 1), newPlane(arena, plane)];
  blend(sharp.data, sharp.data, 1, blur(arena, sharp, 2).data, -1);
  const peaks = extremaOf([flat, sharp, flat], 0, 1).filter(({ contrast }) => contrast > 0);
  return peaks.sort(byContrast).slice(0, limit);
}
