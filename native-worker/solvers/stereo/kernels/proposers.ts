// The planes that a cell offers: Taniai et al.'s algorithm 1 and section 3.4.
import { mixBits, randomBits, seedRandom } from '../../kernels/random';
import { PlaneMove } from './move';
import { PIXEL, PaddedView } from './view';

/** A surface that gains more disparity than this with each pixel is edge-on to one of the cameras. */
const STEEPEST: f32 = 2;

/** Each cell has its own random numbers, so the order of the cells does not matter. */
export function seedProposers(seed: i32, cell: i32): void {
  seedRandom(mixBits(mixBits(seed) + cell));
}

function uniform(): f32 {
  return <f32>(randomBits() >> 8) / <f32>(1 << 24);
}

function signed(): f32 {
  return 2 * uniform() - 1;
}

export function randomPlace(first: i32, count: i32): i32 {
  return first + min(<i32>(uniform() * <f32>count), count - 1);
}

function toSlope(value: f32): i32 {
  return <i32>nearest(min(max(value, -STEEPEST), STEEPEST) * <f32>PIXEL);
}

function offerThrough(move: PlaneMove, x: i32, y: i32, disparity: i32, slopeX: f32, slopeY: f32): void {
  move.offer(toSlope(slopeX), toSlope(slopeY), disparity - toSlope(slopeX) * x - toSlope(slopeY) * y);
}

/**
 * Shifts the plane on offer at (x, y) by up to `scale` times half the range, and adds to its unit normal a random
 * vector of length `scale`.
 */
export function perturb(view: PaddedView, move: PlaneMove, x: i32, y: i32, scale: f32): void {
  const reach = <i32>(min<f32>(scale, 1) * <f32>((view.most - view.least) / 2));
  const least = max(move.disparity(x, y) - reach, view.least);
  const disparity = randomPlace(least, min(move.disparity(x, y) + reach, view.most) - least + 1);

  let towardsX: f32, towardsY: f32, towardsZ: f32, square: f32;
  do {
    towardsX = signed();
    towardsY = signed();
    towardsZ = signed();
    square = towardsX * towardsX + towardsY * towardsY + towardsZ * towardsZ;
  } while (square > 1 || square < 1e-4);
  const slopeX = <f32>move.slopeX / <f32>PIXEL;
  const slopeY = <f32>move.slopeY / <f32>PIXEL;
  const length = scale * sqrt<f32>((1 + slopeX * slopeX + slopeY * slopeY) / square);
  const facing = <f32>1 + length * towardsZ;
  const steadied = copysign(max<f32>(abs(facing), 1e-3), facing);
  offerThrough(move, x, y, disparity, (slopeX + length * towardsX) / steadied, (slopeY + length * towardsY) / steadied);
}

/** Any disparity in the range at (x, y), and any normal. */
export function offerRandom(view: PaddedView, move: PlaneMove, x: i32, y: i32): void {
  move.offer(0, 0, view.least + (view.most - view.least) / 2);
  perturb(view, move, x, y, 1e4);
}

const TRIALS = 12;
/** Just enough for a slope that has been rounded to whole pixels. More would let a ramp pass for a small step. */
const INLIER_THRESHOLD = (PIXEL * 9) / 16;
/** At most this many pixels of each row and column of a cell are consulted. */
const SAMPLED_SIDE = 10;

/** Sums for a least-squares plane, about a corner of the cell. It lies in the move's cut arrays, which are idle. */
@unmanaged
class PlaneFit {
  count: f64;
  x: f64;
  y: f64;
  d: f64;
  xx: f64;
  xy: f64;
  yy: f64;
  xd: f64;
  yd: f64;

  @inline clear(): void {
    this.count = this.x = this.y = this.d = this.xx = this.xy = this.yy = this.xd = this.yd = 0;
  }

  @inline add(x: f64, y: f64, disparity: i32): void {
    const d = <f64>disparity / PIXEL;
    this.count++;
    this.x += x;
    this.y += y;
    this.d += d;
    this.xx += x * x;
    this.xy += x * y;
    this.yy += y * y;
    this.xd += x * d;
    this.yd += y * d;
  }

  /** Offers the plane. Along a direction in which the points have no extent, it is level. */
  offer(move: PlaneMove, left: i32, top: i32): void {
    const x = this.x / this.count;
    const y = this.y / this.count;
    const xx = this.xx - x * this.x + 1e-6;
    const xy = this.xy - x * this.y;
    const yy = this.yy - y * this.y + 1e-6;
    const xd = this.xd - x * this.d;
    const yd = this.yd - y * this.d;
    const slopeX = (yy * xd - xy * yd) / (xx * yy - xy * xy);
    const slopeY = (xx * yd - xy * xd) / (xx * yy - xy * xy);
    const atCorner = this.d / this.count - slopeX * x - slopeY * y;
    offerThrough(move, left, top, <i32>nearest(atCorner * PIXEL), <f32>slopeX, <f32>slopeY);
  }
}

function gatherInliers(
  view: PaddedView,
  move: PlaneMove,
  fit: PlaneFit,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
): void {
  const step = (max(width, height) + SAMPLED_SIDE - 1) / SAMPLED_SIDE;
  fit.clear();
  for (let row = 0; row < height; row += step) {
    for (let column = 0; column < width; column += step) {
      const disparity = view.disparity(left + column, top + row);
      if (abs(disparity - move.disparity(left + column, top + row)) <= INLIER_THRESHOLD)
        fit.add(column, row, disparity);
    }
  }
}

/** The plane that most of a cell's disparities follow, by RANSAC with each new best refitted to its inliers. */
export function offerRansacPlane(
  view: PaddedView,
  move: PlaneMove,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
): void {
  const fit = changetype<PlaneFit>(move.cutArrays);
  let most: f64 = 0;
  let slopeX = 0;
  let slopeY = 0;
  let origin = view.disparity(left, top);
  for (let trial = 0; trial < TRIALS; trial++) {
    fit.clear();
    for (let point = 0; point < 3; point++) {
      const column = randomPlace(0, width);
      const row = randomPlace(0, height);
      fit.add(column, row, view.disparity(left + column, top + row));
    }
    fit.offer(move, left, top);
    gatherInliers(view, move, fit, left, top, width, height);
    while (fit.count > most) {
      most = fit.count;
      fit.offer(move, left, top);
      slopeX = move.slopeX;
      slopeY = move.slopeY;
      origin = move.origin;
      gatherInliers(view, move, fit, left, top, width, height);
    }
  }
  move.offer(slopeX, slopeY, origin);
}
