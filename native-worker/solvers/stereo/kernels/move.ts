// A plane on offer to a region of a view, at the head of a thread's scratch memory.
import { gridFlowBytes } from '../../graphcut/kernels/grid';
import { intAt, setInt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { PaddedView } from './view';

const HEAD_BYTES: usize = 128;
/** The cut works in this many arrays of the size of a region. */
const CUT_ARRAYS: usize = 15;

/** Room for a square of 4-byte elements with this side, its border, and what SIMD overruns. */
function squareBytes(side: i32): usize {
  return <usize>(((side + 16) * (side + 4) * 4 + 63) & ~63);
}

@unmanaged
export class PlaneMove {
  left: i32;
  top: i32;
  width: i32;
  height: i32;
  slopeX: i32;
  slopeY: i32;
  origin: i32;

  /** What the plane costs at each pixel of the region, in rows of `width`. */
  costs: usize;
  /** What it costs before filtering, over the region and its support, in rows of `rawPitch`. */
  raw: usize;
  rawPitch: i32;
  moments: usize;
  coefficients: usize;
  cutArrays: usize;
  cutArrayBytes: usize;
  grid: usize;

  /** Lays out `stereoMoveBytes` of this thread's scratch, for regions of up to `side` pixels a side. */
  static start(scratch: usize, side: i32, radius: i32): PlaneMove {
    const move = changetype<PlaneMove>(threadScratch(scratch));
    const support = squareBytes(side + 4 * radius);
    move.costs = changetype<usize>(move) + HEAD_BYTES;
    move.raw = move.costs + squareBytes(side);
    move.moments = move.raw + support;
    move.coefficients = move.moments + 4 * support;
    move.cutArrays = move.coefficients + 4 * support;
    move.cutArrayBytes = squareBytes(side);
    move.grid = move.cutArrays + CUT_ARRAYS * move.cutArrayBytes;
    return move;
  }

  /** The part of a square that lies in the view. */
  @inline cover(view: PaddedView, left: i32, top: i32, side: i32): void {
    this.left = max(left, 0);
    this.top = max(top, 0);
    this.width = min(left + side, view.width) - this.left;
    this.height = min(top + side, view.height) - this.top;
  }

  @inline offer(slopeX: i32, slopeY: i32, origin: i32): void {
    this.slopeX = slopeX;
    this.slopeY = slopeY;
    this.origin = origin;
  }

  @inline offerPlaneOf(view: PaddedView, index: i32): void {
    this.offer(intAt(view.slopesX, index), intAt(view.slopesY, index), intAt(view.origins, index));
  }

  @inline disparity(x: i32, y: i32): i32 {
    return this.slopeX * x + this.slopeY * y + this.origin;
  }

  @inline isCurrentAt(view: PaddedView, index: i32): bool {
    return (
      intAt(view.origins, index) == this.origin &&
      intAt(view.slopesX, index) == this.slopeX &&
      intAt(view.slopesY, index) == this.slopeY
    );
  }

  /** Gives the plane to a pixel, counted from the region's corner. */
  @inline assign(view: PaddedView, column: i32, row: i32): void {
    const index = view.index(this.left + column, this.top + row);
    setInt(view.slopesX, index, this.slopeX);
    setInt(view.slopesY, index, this.slopeY);
    setInt(view.origins, index, this.origin);
    setInt(view.costs, index, intAt(this.costs, row * this.width + column));
  }
}

export function stereoMoveBytes(side: i32, radius: i32): f64 {
  const arrays = HEAD_BYTES + (1 + CUT_ARRAYS) * squareBytes(side) + 9 * squareBytes(side + 4 * radius);
  return <f64>arrays + gridFlowBytes(side + 8, side + 2, 8) + 64;
}
