// One local expansion: the cut that decides which pixels of a region take the plane on offer. The network covers the
// region and a ring of pinned pixels round it. The source's side moves.
import { ExpansionEdge } from '../../graphcut/kernels/expansion-edge';
import { plantRoot } from '../../graphcut/kernels/fresh-flow';
import { Grid, initGridFlow } from '../../graphcut/kernels/grid';
import { advance } from '../../graphcut/kernels/search';
import { fourAt, intAt, offset, setFour } from '../../imaging/kernels/lanes';
import { Move } from './move';
import { PIXEL, View } from './view';

const PINNED = -(1 << 29);

// The cut's arrays. Those of which each direction has one begin at the number given.
/** What a pixel gains by moving alone, once its edges have been made symmetric. */
const GAINS = 0;
/** The offered disparity less the pixel's own, and how that changes towards its neighbour. */
const RISES = 1;
const RISE_STEPS = 2;
/** The capacity from a pixel to its neighbour in a direction, and to its neighbour against it. */
const AHEAD = 6;
const BEHIND = 10;
const SPILL = 14;

function arrayOf(move: Move, array: i32): usize {
  return move.cutArrays + <usize>array * move.cutArrayBytes;
}

function pitchOf(move: Move): i32 {
  return max((move.width + 5) & ~3, 8);
}

function stepOf(direction: i32, pitch: i32): i32 {
  return Grid.stepY(direction) * pitch + Grid.stepX(direction);
}

/** Equations 10 and 12. Rounding up keeps the triangle inequality, and so every move submodular. */
export function penalties(gapsHere: v128, gapsThere: v128, weights: v128): v128 {
  const gaps = i32x4.min_u(i32x4.add(i32x4.abs(gapsHere), i32x4.abs(gapsThere)), i32x4.splat(PIXEL));
  return i32x4.shr_u(i32x4.add(i32x4.mul(gaps, weights), i32x4.splat(PIXEL - 1)), 16);
}

/** Compares the plane with those that the pixels have. A pixel may not take a disparity outside the range. */
function compareWithHeld(view: View, move: Move, pitch: i32): void {
  const slopeX = i32x4.splat(move.slopeX);
  const slopeY = i32x4.splat(move.slopeY);
  const origin = i32x4.splat(move.origin);
  const lanes = i32x4(0, 1, 2, 3);
  for (let row = -1, at = 0; row <= move.height; row++) {
    const y = i32x4.splat(move.top + row);
    const columns = i32x4.splat(<u32>row < <u32>move.height ? move.width : 0);
    for (let column = -1; column < pitch - 1; column += 4, at += 4) {
      const index = view.index(move.left + column, move.top + row);
      const x = i32x4.add(i32x4.splat(move.left + column), lanes);
      const offered = i32x4.add(i32x4.add(i32x4.mul(slopeX, x), i32x4.mul(slopeY, y)), origin);
      const across = i32x4.sub(slopeX, fourAt(view.slopesX, index));
      const down = i32x4.sub(slopeY, fourAt(view.slopesY, index));
      const atOrigin = i32x4.sub(origin, fourAt(view.origins, index));
      setFour(arrayOf(move, RISES), at, i32x4.add(i32x4.add(i32x4.mul(across, x), i32x4.mul(down, y)), atOrigin));
      setFour(arrayOf(move, RISE_STEPS), at, across);
      setFour(arrayOf(move, RISE_STEPS + 1), at, down);
      setFour(arrayOf(move, RISE_STEPS + 2), at, i32x4.add(down, across));
      setFour(arrayOf(move, RISE_STEPS + 3), at, i32x4.sub(down, across));

      const inRegion = i32x4.lt_u(i32x4.add(i32x4.splat(column), lanes), columns);
      const inRange = i32x4.le_u(i32x4.sub(offered, i32x4.splat(view.least)), i32x4.splat(view.most - view.least));
      const isHeld = i32x4.eq(v128.or(v128.or(across, down), atOrigin), i32x4.splat(0));
      const gains = i32x4.sub(fourAt(view.costs, index), fourAt(move.costs, row * move.width + column));
      const isFree = v128.andnot(v128.and(inRegion, inRange), isHeld);
      setFour(arrayOf(move, GAINS), at, v128.bitselect(gains, i32x4.splat(PINNED), isFree));
    }
  }
}

/** Writes one direction's capacities. What two neighbours gain by both moving is split as evenly as they allow. */
function addEdges(view: View, move: Move, pitch: i32, direction: i32): void {
  const step = stepOf(direction, pitch);
  const gains = arrayOf(move, GAINS);
  const rises = arrayOf(move, RISES);
  const riseSteps = arrayOf(move, RISE_STEPS + direction);
  const ahead = arrayOf(move, AHEAD + direction);
  const behind = offset(arrayOf(move, BEHIND + direction), step);
  const spill = arrayOf(move, SPILL);
  const count = pitch * (move.height + 1);
  for (let at = 0, y = move.top - 1; at < count; y++) {
    const rowWeights = offset(view.weights, direction * view.area + view.index(move.left - 1, y) - at);
    for (const end = at + pitch; at < end; at += 4) {
      const weights = fourAt(rowWeights, at);
      const ownHere = fourAt(rises, at);
      const ownThere = i32x4.add(ownHere, fourAt(riseSteps, at));
      const otherThere = fourAt(rises, at + step);
      const otherHere = i32x4.sub(otherThere, fourAt(riseSteps, at + step));
      const neither = penalties(i32x4.sub(ownHere, otherHere), i32x4.sub(ownThere, otherThere), weights);
      const onlyPixel = penalties(otherHere, otherThere, weights);
      const onlyNeighbour = penalties(ownHere, ownThere, weights);
      const share = ExpansionEdge.share(neither, onlyPixel, onlyNeighbour);
      setFour(ahead, at, ExpansionEdge.forward(onlyPixel, share));
      setFour(behind, at, ExpansionEdge.backward(neither, onlyNeighbour, share));
      setFour(gains, at, i32x4.add(fourAt(gains, at), i32x4.sub(neither, share)));
      setFour(spill, at, share);
    }
  }
  for (let at = 0; at < count; at += 4)
    setFour(gains, at + step, i32x4.add(fourAt(gains, at + step), fourAt(spill, at)));
}

/** Pushes gains along arcs as far as those have room, four pixels at a time, from byte `first` up to byte `end`. */
function pushGains(from: usize, to: usize, arcs: usize, sisters: usize, first: isize, end: isize): void {
  const step: isize = first < end ? 16 : -16;
  for (let at = first; at != end; at += step) {
    const gains = v128.load(from + at);
    const room = v128.load(arcs + at);
    const flow = i32x4.min_s(i32x4.max_s(gains, i32x4.splat(0)), room);
    v128.store(from + at, i32x4.sub(gains, flow));
    v128.store(arcs + at, i32x4.sub(room, flow));
    v128.store(sisters + at, i32x4.add(v128.load(sisters + at), flow));
    v128.store(to + at, i32x4.add(v128.load(to + at), flow));
  }
}

/** Sweeps gains down the rows and back up, in one direction, and returns whether any are left. */
function sweepGains(move: Move, pitch: i32, direction: i32): bool {
  const here = arrayOf(move, GAINS);
  const there = offset(here, stepOf(direction, pitch));
  const ahead = arrayOf(move, AHEAD + direction);
  const behind = offset(arrayOf(move, BEHIND + direction), stepOf(direction, pitch));
  const first = <isize>(4 * pitch);
  const end = first * (move.height + 1);
  pushGains(here, there, ahead, behind, first, end);
  pushGains(there, here, behind, ahead, end - first - 16, -16);
  let most = i32x4.splat(0);
  for (let at = first; at < end; at += 16) most = i32x4.max_s(most, v128.load(here + at));
  return v128.any_true(most);
}

function finishFlow(move: Move, pitch: i32): Grid {
  initGridFlow(move.grid, pitch, move.height + 2, 8);
  const grid = Grid.at(move.grid);
  const gains = arrayOf(move, GAINS);
  const ahead = arrayOf(move, AHEAD);
  const behind = arrayOf(move, BEHIND);
  const arrayBytes = move.cutArrayBytes;
  for (let at = 0, count = grid.nodeCount; at < count; at++) {
    const node = grid.node(at);
    const gain = intAt(gains, at);
    plantRoot(grid, node, gain);
    if (gain < PINNED / 2) continue;
    for (let direction: usize = 0; direction < 4; direction++) {
      store<i32>(grid.firstArc(node) + 8 * direction, intAt(ahead + direction * arrayBytes, at));
      store<i32>(grid.firstArc(node) + 8 * direction, intAt(behind + direction * arrayBytes, at), 4);
    }
  }
  advance(grid, i32.MAX_VALUE);
  return grid;
}

const SWEEPS = 6;

/** Makes the best expansion, given `move.costs`. */
export function cutRegion(view: View, move: Move): void {
  const pitch = pitchOf(move);
  compareWithHeld(view, move, pitch);
  for (let direction = 0; direction < 4; direction++) addEdges(view, move, pitch, direction);
  // Most planes are refused. Sweeps prove that cheaply, and otherwise leave few paths to search for.
  for (let sweep = 0; sweep < SWEEPS; sweep++) if (!sweepGains(move, pitch, 1 + (sweep % 3))) return;
  const grid = finishFlow(move, pitch);
  for (let row = 0; row < move.height; row++) {
    for (let column = 0; column < move.width; column++)
      if (grid.onSourceSide((row + 1) * pitch + column + 1)) move.grant(view, column, row);
  }
}
