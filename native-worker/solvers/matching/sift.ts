// Scale-space keypoints after Lowe, "Distinctive Image Features from Scale-Invariant Keypoints" (2004).
// Departures: gradients come from a resampled patch, histograms are square-rooted, and the strongest points of
// each part of the picture are kept in place of a fixed contrast threshold.
import type { Point } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { blend, blur, filter, rowsPerChunk } from '../imaging/filter.ts';
import { newPlane, type Plane } from '../imaging/raster.ts';

export interface Blob {
  position: Point;
  /** The blur at which it stands out most, as a standard deviation in pixels. */
  scale: number;
  /** Positive if it is brighter than its surroundings. */
  contrast: number;
}

export interface Keypoint extends Blob {
  /** In radians, clockwise on screen. */
  angle: number;
}

export interface SiftFeatures {
  keypoints: Keypoint[];
  /** DESCRIPTOR_LENGTH values for each keypoint. */
  descriptors: Int16Array;
}

export const DESCRIPTOR_LENGTH = 128;

const LAYERS = 3;
const BASE_BLUR = 1.4;
const CAMERA_BLUR = 0.6;
const BORDER = 4;
const SMALLEST_OCTAVE = 16;
/** In grey levels: only what rounding alone could cause is dropped. */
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
  parallel.findExtrema(
    height,
    rowsPerChunk(width),
    below.data,
    middle.data,
    above.data,
    width,
    height,
    BORDER,
    LEAST_CONTRAST,
    capacity,
    counts,
    records,
  );
  const blobs: Blob[] = [];
  counts.forEach((count, row) => {
    for (let at = 4 * row * capacity; count > 0; count--, at += 4) {
      const position: Point = [records[at] * pixelSize, records[at + 1] * pixelSize];
      blobs.push({ position, scale: blurOf(layer + records[at + 2]) * pixelSize, contrast: records[at + 3] });
    }
  });
  return blobs;
}

function searchScales(arena: Arena, plane: Plane): ScaleLayer[] {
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

/** Zones take turns, so that a bright or busy corner can't use up the limit. */
function strongestEverywhere(blobs: Blob[], { width, height }: Plane, limit: number): Set<Blob> {
  const taken = new Int32Array(ZONES * ZONES);
  const ranked = blobs.sort(byContrast).map((blob, overall) => {
    const [x, y] = blob.position;
    const zone = Math.floor((y / height) * ZONES) * ZONES + Math.floor((x / width) * ZONES);
    return { blob, rank: Math.min(overall, ZONES * ZONES * taken[zone]++) };
  });
  ranked.sort((a, b) => a.rank - b.rank);
  return new Set(ranked.slice(0, limit).map(({ blob }) => blob));
}

const SPOTS_PER_CHUNK = 16;

function describe({ plane, pixelSize }: ScaleLayer, blobs: Blob[]): SiftFeatures {
  using arena = new Arena();
  const { data, width, height } = plane;
  const scratch = arena.perThread(4096);
  const pack = (spots: (Blob & { angle?: number })[]): Float32Array => {
    const values = spots.flatMap(({ position: [x, y], scale, angle = 0 }) => [
      x / pixelSize,
      y / pixelSize,
      scale / pixelSize,
      angle,
    ]);
    return arena.copy(Float32Array.from(values));
  };
  const angles = arena.f32(2 * blobs.length);
  parallel.orientSpots(blobs.length, SPOTS_PER_CHUNK, data, width, height, pack(blobs), angles, scratch);
  const keypoints = [...angles].flatMap((angle, i) => (Number.isNaN(angle) ? [] : { ...blobs[i >> 1], angle }));
  const descriptors = arena.i16(keypoints.length * DESCRIPTOR_LENGTH);
  parallel.describeSpots(keypoints.length, SPOTS_PER_CHUNK, data, width, height, pack(keypoints), descriptors, scratch);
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
 * Up to `limit` places that can be recognised at another scale, angle and exposure, in a picture on a scale of 0 to 255.
 * A place with two plausible angles appears twice.
 */
export function detectSift(
  plane: Plane,
  limit: number,
  allowed: (position: Point) => boolean = () => true,
): SiftFeatures {
  using arena = new Arena();
  const layers = searchScales(arena, plane);
  const candidates = layers.flatMap(({ blobs }) => blobs).filter(({ position }) => allowed(position));
  const kept = strongestEverywhere(candidates, plane, limit);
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
