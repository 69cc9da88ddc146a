// One local expansion: the cut that decides which pixels of a region take the proposed plane. The source's side does.
//
// The network is first built as plain arrays, four pixels at a time, over the region and a ring of pinned pixels round
// it. Most planes are refused, which a few sweeps of pushes over those arrays prove. Only otherwise is what is left
// copied into a `Grid` and searched.
import { ExpansionEdge } from '../../graphcut/kernels/expansion-edge';
import { plantRoot } from '../../graphcut/kernels/fresh-flow';
import { Grid, initGridFlow } from '../../graphcut/kernels/grid';
import { advance } from '../../graphcut/kernels/search';
import { fourAt, intAt, offset, setFour } from '../../imaging/kernels/lanes';
import { PlaneMove } from './move';
import { PaddedView, PIXEL } from './view';

/** No neighbour can outweigh this gain, so a pixel that has it stays. */
const PINNED = -(1 << 29);
const SWEEPS = 6;

// These number the cut's arrays. Where each of the four directions has its own, they follow the one named.
/** A pixel's excess is its capacity from the source less its capacity to the sink. */
const EXCESS = 0;
/** The proposed plane less a pixel's own is a plane too. This holds its value at the pixel. */
const DIFFERENCES = 1;
/** This holds how much that difference changes in one step towards a neighbour. */
const DIFFERENCE_STEPS = 2;
/** These hold the capacities from a pixel to its neighbour in a direction, and to its neighbour against it. */
const FORWARD = 6;
const BACKWARD = 10;
/** An edge's share for its second pixel waits here, since adding it at once would overlap the next four pixels. */
const SHARES = 14;

function arrayOf(move: PlaneMove, array: i32): usize {
  return move.cutArrays + <usize>array * move.cutArrayBytes;
}

/** Rows hold the region and its ring, in whole vectors. At least two keep a vector clear of its diagonal neighbours. */
function pitchOf(move: PlaneMove): i32 {
  return max((move.width + 5) & ~3, 8);
}

function stepOf(direction: i32, pitch: i32): i32 {
  return Grid.stepY(direction) * pitch + Grid.stepX(direction);
}

/**
 * The smoothness term of equations 10 and 12, given how far apart two planes are at a pixel and at its neighbour.
 * Rounding up keeps the triangle inequality, and so every move submodular.
 */
export function smoothnessCosts(differencesHere: v128, differencesThere: v128, weights: v128): v128 {
  const distances = i32x4.min_u(i32x4.add(i32x4.abs(differencesHere), i32x4.abs(differencesThere)), i32x4.splat(PIXEL));
  return i32x4.shr_u(i32x4.add(i32x4.mul(distances, weights), i32x4.splat(PIXEL - 1)), 16);
}

/** Writes the data term and the differences. A pixel is pinned if it has the plane, or would leave the range with it. */
function writeDataTerm(view: PaddedView, move: PlaneMove, pitch: i32): void {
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
      const proposed = i32x4.add(i32x4.add(i32x4.mul(slopeX, x), i32x4.mul(slopeY, y)), origin);
      const across = i32x4.sub(slopeX, fourAt(view.slopesX, index));
      const down = i32x4.sub(slopeY, fourAt(view.slopesY, index));
      const atOrigin = i32x4.sub(origin, fourAt(view.origins, index));
      setFour(arrayOf(move, DIFFERENCES), at, i32x4.add(i32x4.add(i32x4.mul(across, x), i32x4.mul(down, y)), atOrigin));
      setFour(arrayOf(move, DIFFERENCE_STEPS), at, across);
      setFour(arrayOf(move, DIFFERENCE_STEPS + 1), at, down);
      setFour(arrayOf(move, DIFFERENCE_STEPS + 2), at, i32x4.add(down, across));
      setFour(arrayOf(move, DIFFERENCE_STEPS + 3), at, i32x4.sub(down, across));

      const inRegion = i32x4.lt_u(i32x4.add(i32x4.splat(column), lanes), columns);
      const inRange = i32x4.le_u(i32x4.sub(proposed, i32x4.splat(view.least)), i32x4.splat(view.most - view.least));
      const isCurrent = i32x4.eq(v128.or(v128.or(across, down), atOrigin), i32x4.splat(0));
      const excess = i32x4.sub(fourAt(view.costs, index), fourAt(move.costs, row * move.width + column));
      const isFree = v128.andnot(v128.and(inRegion, inRange), isCurrent);
      setFour(arrayOf(move, EXCESS), at, v128.bitselect(excess, i32x4.splat(PINNED), isFree));
    }
  }
}

/** Adds the smoothness term of one direction. "Here" is at the pixel, and "there" at its neighbour. */
function addSmoothnessTerm(view: PaddedView, move: PlaneMove, pitch: i32, direction: i32): void {
  const step = stepOf(direction, pitch);
  const excess = arrayOf(move, EXCESS);
  const differences = arrayOf(move, DIFFERENCES);
  const differenceSteps = arrayOf(move, DIFFERENCE_STEPS + direction);
  const forward = arrayOf(move, FORWARD + direction);
  const backward = offset(arrayOf(move, BACKWARD + direction), step);
  const shares = arrayOf(move, SHARES);
  const count = pitch * (move.height + 1);
  for (let at = 0, y = move.top - 1; at < count; y++) {
    const rowWeights = offset(view.weights, direction * view.area + view.index(move.left - 1, y) - at);
    for (const end = at + pitch; at < end; at += 4) {
      const weights = fourAt(rowWeights, at);
      const ownHere = fourAt(differences, at);
      const ownThere = i32x4.add(ownHere, fourAt(differenceSteps, at));
      const neighboursThere = fourAt(differences, at + step);
      const neighboursHere = i32x4.sub(neighboursThere, fourAt(differenceSteps, at + step));
      const neither = smoothnessCosts(
        i32x4.sub(ownHere, neighboursHere),
        i32x4.sub(ownThere, neighboursThere),
        weights,
      );
      const onlyPixel = smoothnessCosts(neighboursHere, neighboursThere, weights);
      const onlyNeighbour = smoothnessCosts(ownHere, ownThere, weights);
      const share = ExpansionEdge.share(neither, onlyPixel, onlyNeighbour);
      setFour(forward, at, ExpansionEdge.forward(onlyPixel, share));
      setFour(backward, at, ExpansionEdge.backward(neither, onlyNeighbour, share));
      setFour(excess, at, i32x4.add(fourAt(excess, at), i32x4.sub(neither, share)));
      setFour(shares, at, share);
    }
  }
  for (let at = 0; at < count; at += 4)
    setFour(excess, at + step, i32x4.add(fourAt(excess, at + step), fourAt(shares, at)));
}

/** Pushes excess along arcs as far as those have room, four pixels at a time, from byte `first` up to byte `end`. */
function pushExcess(from: usize, to: usize, arcs: usize, sisters: usize, first: isize, end: isize): void {
  const step: isize = first < end ? 16 : -16;
  for (let at = first; at != end; at += step) {
    const excess = v128.load(from + at);
    const residual = v128.load(arcs + at);
    const flow = i32x4.min_s(i32x4.max_s(excess, i32x4.splat(0)), residual);
    v128.store(from + at, i32x4.sub(excess, flow));
    v128.store(arcs + at, i32x4.sub(residual, flow));
    v128.store(sisters + at, i32x4.add(v128.load(sisters + at), flow));
    v128.store(to + at, i32x4.add(v128.load(to + at), flow));
  }
}

/** Pushes excess down the rows and back up, in one direction, and returns whether any is left. */
function sweepExcess(move: PlaneMove, pitch: i32, direction: i32): bool {
  const here = arrayOf(move, EXCESS);
  const there = offset(here, stepOf(direction, pitch));
  const forward = arrayOf(move, FORWARD + direction);
  const backward = offset(arrayOf(move, BACKWARD + direction), stepOf(direction, pitch));
  const first = <isize>(4 * pitch);
  const end = first * (move.height + 1);
  pushExcess(here, there, forward, backward, first, end);
  pushExcess(there, here, backward, forward, end - first - 16, -16);
  let most = i32x4.splat(0);
  for (let at = first; at < end; at += 16) most = i32x4.max_s(most, v128.load(here + at));
  return v128.any_true(most);
}

/** Copies the residual network into a grid, and completes the maximum flow. */
function finishFlow(move: PlaneMove, pitch: i32): Grid {
  initGridFlow(move.grid, pitch, move.height + 2, 8);
  const grid = Grid.at(move.grid);
  const excess = arrayOf(move, EXCESS);
  const forward = arrayOf(move, FORWARD);
  const backward = arrayOf(move, BACKWARD);
  const arrayBytes = move.cutArrayBytes;
  for (let at = 0, count = grid.nodeCount; at < count; at++) {
    const node = grid.node(at);
    const gain = intAt(excess, at);
    plantRoot(grid, node, gain);
    if (gain < PINNED / 2) continue;
    for (let direction: usize = 0; direction < 4; direction++) {
      store<i32>(grid.firstArc(node) + 8 * direction, intAt(forward + direction * arrayBytes, at));
      store<i32>(grid.firstArc(node) + 8 * direction, intAt(backward + direction * arrayBytes, at), 4);
    }
  }
  advance(grid, i32.MAX_VALUE);
  return grid;
}

/** Makes the best expansion, given `move.costs`. */
export function cutLocally(view: PaddedView, move: PlaneMove): void {
  const pitch = pitchOf(move);
  writeDataTerm(view, move, pitch);
  for (let direction = 0; direction < 4; direction++) addSmoothnessTerm(view, move, pitch, direction);
  // Pushes along a row would overlap within a vector, so sweeps use only the three directions that go down.
  for (let sweep = 0; sweep < SWEEPS; sweep++) if (!sweepExcess(move, pitch, 1 + (sweep % 3))) return;
  const grid = finishFlow(move, pitch);
  for (let row = 0; row < move.height; row++) {
    for (let column = 0; column < move.width; column++)
      if (grid.onSourceSide((row + 1) * pitch + column + 1)) move.assign(view, column, row);
  }
}
