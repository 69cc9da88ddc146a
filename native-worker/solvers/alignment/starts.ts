// Rough motions from which the direct solver can start, cheapest first.
import { compose, type Matrix3, multiply, type Point, scaling, translation } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { levelWithin } from '../imaging/pyramid.ts';
import type { Plane } from '../imaging/raster.ts';
import { warpPlane } from '../imaging/warp.ts';
import { matchConstellations } from '../matching/constellations.ts';
import { detectSift, detectStars } from '../matching/sift.ts';
import { matchFeatures, oneToOne } from '../matching/match.ts';
import { phaseCorrelate, type Whitening } from '../matching/phase-correlation.ts';
import { tiltedFeatures, TILT_DIRECTIONS } from '../matching/asift.ts';
import type { Monitor } from '../monitor.ts';
import { ransac } from '../motion/ransac.ts';
import type { Correspondence } from '../motion/fit.ts';
import type { Random } from '../random.ts';
import { inRegion, type PicturePair } from './pair.ts';
import { greyOf, type Picture } from './picture.ts';

export interface MotionStart {
  matrix: Matrix3;
  /** It is already within a pixel or two on the judging level. Coarser levels could only lead it astray. */
  close: boolean;
}

const longSide = ({ width, height }: Picture): number => Math.max(width, height);

/** A copy of a level of the reference with NaN outside the region. */
export function regionOnly(arena: Arena, { reference, region }: PicturePair, level: number): Plane {
  const plane = greyOf(reference).at(level);
  if (!region) return plane;
  const data = arena.copy(plane.data);
  for (let i = 0; i < data.length; i++) {
    if (!inRegion(region, [(i % plane.width) * 2 ** level, Math.floor(i / plane.width) * 2 ** level])) data[i] = NaN;
  }
  return { ...plane, data };
}

const CLEAR_PEAK = 6;
/** A repeat is at least this share of the strongest peak. */
const RIVAL = 0.3;

/** The shifts that phase correlation finds with the pictures within `side` pixels, strongest first. */
export function shiftsWithin(pair: PicturePair, side: number, whitening?: Whitening): Matrix3[] {
  using arena = new Arena();
  const level = levelWithin(Math.max(longSide(pair.reference), longSide(pair.frame)), side);
  const peaks = phaseCorrelate(regionOnly(arena, pair, level), greyOf(pair.frame).at(level), whitening);
  const least = whitening === 'half' ? RIVAL * peaks[0]?.strength : CLEAR_PEAK;
  const clear = peaks.filter(({ strength }, rank) => rank === 0 || strength > least);
  return clear.map(({ shift: [x, y] }) => translation(x * 2 ** level, y * 2 ** level));
}

interface KeypointImage {
  plane: Plane;
  /** A pixel of the plane is this many full-size ones. */
  pixelSize: number;
}

const FEATURE_SIDE = 1280;
const FEATURE_COUNT = 2500;

function keypointImage(arena: Arena, picture: Picture): KeypointImage {
  const level = levelWithin(longSide(picture), FEATURE_SIDE);
  const plane = greyOf(picture).at(level);
  if (2 * longSide(picture) > FEATURE_SIDE) return { plane, pixelSize: 2 ** level };
  // A small picture has most of its keypoints below the detector's finest scale.
  return {
    plane: warpPlane(arena, plane, scaling(0.5), { width: 2 * plane.width - 1, height: 2 * plane.height - 1 }),
    pixelSize: 0.5,
  };
}

/** This is in pixels of a `KeypointImage`. */
const INLIER_DISTANCE = 3;
const FEWEST_INLIERS = { homography: 8, similarity: 5 };

function* ransacStarts(
  matches: Correspondence[],
  [reference, frame]: KeypointImage[],
  random: Random,
): Generator<MotionStart> {
  for (const model of ['homography', 'similarity'] as const) {
    const found = ransac(matches, model, INLIER_DISTANCE, random);
    if (!found || found.inliers.length < FEWEST_INLIERS[model]) continue;
    const matrix = compose(scaling(frame.pixelSize), found.matrix, scaling(1 / reference.pixelSize));
    yield { matrix, close: model === 'homography' };
  }
}

const STAR_COUNT = 80;

function matchStars(views: KeypointImage[], allowed: (point: Point) => boolean): Correspondence[] {
  const [first, second] = views.map(({ plane }) => detectStars(plane, 8 * STAR_COUNT).map(({ position }) => position));
  return matchConstellations(first.filter(allowed).slice(0, STAR_COUNT), second.slice(0, STAR_COUNT));
}

/** Yields starts from SIFT, for any rotation and zoom, and while `thorough()` holds from constellations and ASIFT. */
export function* matchedStarts(
  pair: PicturePair,
  random: Random,
  monitor: Monitor,
  thorough: () => boolean,
): Generator<MotionStart> {
  using arena = new Arena();
  const views = [keypointImage(arena, pair.reference), keypointImage(arena, pair.frame)];
  const { region } = pair;
  const allowed = ([x, y]: Point): boolean =>
    !region || inRegion(region, [x * views[0].pixelSize, y * views[0].pixelSize]);
  const reference = detectSift(views[0].plane, FEATURE_COUNT, allowed);
  monitor(0.1);
  const frame = detectSift(views[1].plane, FEATURE_COUNT);
  const matches = matchFeatures(reference, frame);
  yield* ransacStarts(matches, views, random);
  if (!thorough()) return;
  yield* ransacStarts(matchStars(views, allowed), views, random);
  if (!thorough()) return;

  for (const [done, direction] of TILT_DIRECTIONS.entries()) {
    monitor(0.3 + (0.7 * done) / TILT_DIRECTIONS.length);
    const tilted = matchFeatures(tiltedFeatures(views[0].plane, direction), frame).filter(({ from }) => allowed(from));
    matches.push(...tilted, ...matchFeatures(reference, tiltedFeatures(views[1].plane, direction)));
  }
  yield* ransacStarts(oneToOne(matches.sort((a, b) => a.ratio - b.ratio)), views, random);
}

/** The frame fitted over the reference: right for a resized copy, and the identity if the sizes are equal. */
export function sameFraming({ reference, frame }: PicturePair): Matrix3 {
  const scale = Math.hypot(frame.width, frame.height) / Math.hypot(reference.width, reference.height);
  const [x, y] = [
    (frame.width - 1 - scale * (reference.width - 1)) / 2,
    (frame.height - 1 - scale * (reference.height - 1)) / 2,
  ];
  return multiply(translation(x, y), scaling(scale));
}
