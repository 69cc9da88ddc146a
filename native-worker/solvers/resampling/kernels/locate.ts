// Where pixels of the reference lie in a frame, as `toFrame` in api/geometry.ts has it. They are doubles, because floats
// are a thousandth of a pixel apart at the far side of a large photograph.
import { intAt, offset } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';

/** An image's radial distortion. */
@unmanaged
export class RadialLens {
  centreX: f64;
  centreY: f64;
  /** The coefficient is per square pixel. */
  coefficient: f64;
}

@unmanaged
export class FrameMapping {
  /** Nine doubles, row by row. */
  matrix: usize;
  referenceLens: RadialLens;
  frameLens: RadialLens;
  /** This is the frame's size. */
  width: i32;
  height: i32;
}

/** Positions are fixed-point numbers with this many bits of fraction. */
export const PHASE_BITS = 10;
export const UNCOVERED = i32.MIN_VALUE;

function both(mapping: FrameMapping, index: i32): v128 {
  return v128.load64_splat(mapping.matrix + ((<usize>index) << 3));
}

function matrixRow(mapping: FrameMapping, row: i32, x: v128, y: v128): v128 {
  const sum = f64x2.add(f64x2.mul(both(mapping, 3 * row), x), f64x2.mul(both(mapping, 3 * row + 1), y));
  return f64x2.add(sum, both(mapping, 3 * row + 2));
}

/** The share by which a lens lengthens the way from its centre to a point. */
function distortion(lens: RadialLens, x: v128, y: v128): v128 {
  const dx = f64x2.sub(x, f64x2.splat(lens.centreX));
  const dy = f64x2.sub(y, f64x2.splat(lens.centreY));
  return f64x2.mul(f64x2.splat(lens.coefficient), f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)));
}

function distort(coordinate: v128, centre: f64, share: v128): v128 {
  return f64x2.add(coordinate, f64x2.mul(f64x2.sub(coordinate, f64x2.splat(centre)), share));
}

/** Farther out, a barrel distortion folds back and would show the picture a second time. */
function beforeFold(share: v128): v128 {
  return f64x2.gt(share, f64x2.splat(-1.0 / 3));
}

/** A pixel reaches half way to its neighbours. */
function within(coordinate: v128, size: v128): v128 {
  const fromEdge = f64x2.add(coordinate, f64x2.splat(0.5));
  return v128.and(f64x2.ge(fromEdge, f64x2.splat(0)), f64x2.lt(fromEdge, size));
}

/** Adding 1.5 × 2⁴² leaves the rounded fixed-point number in a double's low word. */
function fixedPoint(coordinate: v128): v128 {
  return f64x2.add(coordinate, f64x2.splat(1.5 * <f64>((<i64>1) << (52 - PHASE_BITS))));
}

function storePositions(positions: usize, u: v128, v: v128, possible: v128, width: v128, height: v128): void {
  const covered = v128.and(possible, v128.and(within(u, width), within(v, height)));
  const pairs = v128.shuffle<i32>(fixedPoint(u), fixedPoint(v), 0, 4, 2, 6);
  v128.store(positions, v128.bitselect(pairs, i32x4.splat(UNCOVERED), covered));
}

function locateThroughLenses(mapping: FrameMapping, columns: v128, row: v128, count: i32, positions: usize): void {
  for (let i = 0; i < count; i += 2, columns = f64x2.add(columns, f64x2(2, 2))) {
    const first = distortion(mapping.referenceLens, columns, row);
    const x = distort(columns, mapping.referenceLens.centreX, first);
    const y = distort(row, mapping.referenceLens.centreY, first);
    const inverseDepth = f64x2.div(f64x2(1, 1), matrixRow(mapping, 2, x, y));
    const u = f64x2.mul(matrixRow(mapping, 0, x, y), inverseDepth);
    const v = f64x2.mul(matrixRow(mapping, 1, x, y), inverseDepth);
    const second = distortion(mapping.frameLens, u, v);
    storePositions(
      offset(positions, 2 * i),
      distort(u, mapping.frameLens.centreX, second),
      distort(v, mapping.frameLens.centreY, second),
      v128.and(f64x2.gt(inverseDepth, f64x2(0, 0)), v128.and(beforeFold(first), beforeFold(second))),
      f64x2.splat(mapping.width),
      f64x2.splat(mapping.height),
    );
  }
}

/** Writes x and y in the frame, or UNCOVERED for both, for `count` pixels of a row, rounded up to an even number. */
export function locateSpan(mapping: FrameMapping, left: i32, row: i32, count: i32, positions: usize): void {
  let x = f64x2.add(f64x2.splat(left), f64x2(0, 1));
  const y = f64x2.splat(row);
  if (mapping.referenceLens.coefficient != 0 || mapping.frameLens.coefficient != 0) {
    locateThroughLenses(mapping, x, y, count, positions);
    return;
  }
  const zero = f64x2(0, 0);
  const uStart = matrixRow(mapping, 0, zero, y);
  const vStart = matrixRow(mapping, 1, zero, y);
  const depthStart = matrixRow(mapping, 2, zero, y);
  const uStep = both(mapping, 0);
  const vStep = both(mapping, 3);
  const depthStep = both(mapping, 6);
  const width = f64x2.splat(mapping.width);
  const height = f64x2.splat(mapping.height);
  for (const end = offset(positions, 2 * count); positions < end; positions += 16, x = f64x2.add(x, f64x2(2, 2))) {
    const inverseDepth = f64x2.div(f64x2(1, 1), f64x2.add(depthStart, f64x2.mul(depthStep, x)));
    const u = f64x2.mul(f64x2.add(uStart, f64x2.mul(uStep, x)), inverseDepth);
    const v = f64x2.mul(f64x2.add(vStart, f64x2.mul(vStep, x)), inverseDepth);
    storePositions(positions, u, v, f64x2.gt(inverseDepth, zero), width, height);
  }
}

/**
 * Narrows each row's span of columns, a start and an end, to the longest run in it that the frame covers.
 * A thread's scratch holds two integers for each column, and two more.
 */
export function narrowToCovered(begin: i32, end: i32, mapping: FrameMapping, spans: usize, scratch: usize): void {
  const positions = threadScratch(scratch);
  for (let row = begin; row < end; row++) {
    const left = intAt(spans, 2 * row);
    const count = intAt(spans, 2 * row + 1) - left;
    locateSpan(mapping, left, row, count, positions);
    let longest = 0;
    let longestEnd = 0;
    for (let i = 0, run = 0; i < count; i++) {
      run = intAt(positions, 2 * i) == UNCOVERED ? 0 : run + 1;
      if (run <= longest) continue;
      longest = run;
      longestEnd = i + 1;
    }
    store<i32>(offset(spans, 2 * row), left + longestEnd - longest);
    store<i32>(offset(spans, 2 * row + 1), left + longestEnd);
  }
}
