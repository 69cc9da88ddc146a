// The loops of local expansion that are spread over the threads. Each takes a view and `stereoMoveBytes` of scratch.
import { Grid } from '../../graphcut/kernels/grid';
import { fourAt, intAt, offset, setDouble, setFour } from '../../imaging/kernels/lanes';
import { filterBilateral } from './bilateral';
import { filterGuided } from './guided';
import { PlaneMove } from './move';
import { offerRansacPlane, offerRandom, perturb, randomPlace, seedProposers } from './proposers';
import { writeRawCosts } from './raw-costs';
import { cutLocally, smoothnessCosts } from './local-cut';
import { PIXEL, PaddedView } from './view';

/** The slope along the rows from which a plane pays the whole of `slantCost`. */
const FULL_SLANT = PIXEL / 10;

function aggregateCosts(view: PaddedView, move: PlaneMove): void {
  writeRawCosts(view, move);
  if (view.guide) filterGuided(view, move);
  else filterBilateral(view, move);
  const slantCosts = i32x4.splat((view.slantCost * min(abs(move.slopeX), FULL_SLANT)) / FULL_SLANT);
  for (let at = 0; at < move.width * move.height; at += 4)
    setFour(move.costs, at, i32x4.add(fourAt(move.costs, at), slantCosts));
}

function isCurrentThroughout(view: PaddedView, move: PlaneMove): bool {
  for (let row = 0; row < move.height; row++) {
    const first = view.index(move.left, move.top + row);
    for (let column = 0; column < move.width; column++) if (!move.isCurrentAt(view, first + column)) return false;
  }
  return true;
}

function expand(view: PaddedView, move: PlaneMove): void {
  if (isCurrentThroughout(view, move)) return;
  aggregateCosts(view, move);
  cutLocally(view, move);
}

/** One expansion of a given plane, in fixed point, over a given square. */
export function expandPlane(
  view: PaddedView,
  left: i32,
  top: i32,
  side: i32,
  slopeX: i32,
  slopeY: i32,
  origin: i32,
  scratch: usize,
): void {
  const move = PlaneMove.start(scratch, side, view.radius);
  move.cover(view, left, top, side);
  move.offer(slopeX, slopeY, origin);
  expand(view, move);
}

/** One visit to the cells of one of the 16 groups. Their regions of 3 × 3 cells lie a cell apart. */
@unmanaged
class CellGroup {
  side: i32;
  group: i32;
  /** Each row of the group has this many cells. */
  columns: i32;
  /** Each cell proposes so many of its own planes, then perhaps one by RANSAC, then so many perturbed ones. */
  propagations: i32;
  ransac: bool;
  perturbations: i32;
  /** This is the size of the first perturbation, and each of the others is half the last. */
  scale: f32;
  seed: i32;
}

/** Runs algorithm 1 on some cells of a group. */
export function expandCells(begin: i32, end: i32, view: PaddedView, cells: CellGroup, scratch: usize): void {
  const side = cells.side;
  const move = PlaneMove.start(scratch, 3 * side, view.radius);
  for (let cell = begin; cell < end; cell++) {
    const left = side * (4 * (cell % cells.columns) + (cells.group & 3));
    const top = side * (4 * (cell / cells.columns) + (cells.group >> 2));
    const width = min(side, view.width - left);
    const height = min(side, view.height - top);
    seedProposers(cells.seed, cell);
    move.cover(view, left - side, top - side, 3 * side);
    for (let round = 0; round < cells.propagations; round++) {
      const index = view.index(randomPlace(left, width), randomPlace(top, height));
      // The same expansion twice running can gain nothing.
      if (round > 0 && move.isCurrentAt(view, index)) continue;
      move.offerPlaneOf(view, index);
      expand(view, move);
    }
    if (cells.ransac) {
      offerRansacPlane(view, move, left, top, width, height);
      expand(view, move);
    }
    for (let round = 0; round < cells.perturbations; round++) {
      const x = randomPlace(left, width);
      const y = randomPlace(top, height);
      move.offerPlaneOf(view, view.index(x, y));
      perturb(view, move, x, y, cells.scale / <f32>(1 << round));
      expand(view, move);
    }
  }
}

/** The paper's start: a random plane for each pixel of some rows from `top`. */
export function startAtRandom(begin: i32, end: i32, top: i32, view: PaddedView, seed: i32, scratch: usize): void {
  const move = PlaneMove.start(scratch, 1, view.radius);
  for (let y = top + begin; y < top + end; y++) {
    seedProposers(seed, y);
    for (let x = 0; x < view.width; x++) {
      move.cover(view, x, y, 1);
      offerRandom(view, move, x, y);
      aggregateCosts(view, move);
      move.assign(view, 0, 0);
    }
  }
}

/** Gives each pixel of some of the tiles in a band the whole disparity that costs it least. */
export function startBySweep(begin: i32, end: i32, view: PaddedView, top: i32, side: i32, scratch: usize): void {
  const move = PlaneMove.start(scratch, side, view.radius);
  for (let tile = begin; tile < end; tile++) {
    move.cover(view, tile * side, top, side);
    for (let disparity = view.least; disparity <= view.most; disparity += PIXEL) {
      move.offer(0, 0, disparity);
      aggregateCosts(view, move);
      for (let row = 0; row < move.height; row++) {
        const current = offset(view.costs, view.index(move.left, top + row));
        const offered = offset(move.costs, row * move.width);
        for (let column = 0; column < move.width; column++)
          if (disparity == view.least || intAt(offered, column) < intAt(current, column))
            move.assign(view, column, row);
      }
    }
  }
}

function gapsBetween(channel: usize, index: i32, step: i32): v128 {
  return i32x4.sub(fourAt(channel, index), fourAt(channel, index + step));
}

/** The energy of each of some rows, as doubles. The margin has no costs and no weights, so it adds nothing. */
export function planeEnergies(begin: i32, end: i32, view: PaddedView, energies: usize): void {
  for (let y = begin; y < end; y++) {
    let total = i64x2.splat(0);
    for (let x = 0; x < view.width; x += 4) {
      const index = view.index(x, y);
      const columns = i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3));
      let sum = fourAt(view.costs, index);
      for (let direction = 0; direction < 4; direction++) {
        const step = Grid.stepY(direction) * view.pitch + Grid.stepX(direction);
        const across = gapsBetween(view.slopesX, index, step);
        const down = gapsBetween(view.slopesY, index, step);
        const slant = i32x4.add(i32x4.mul(across, columns), i32x4.mul(down, i32x4.splat(y)));
        const here = i32x4.add(slant, gapsBetween(view.origins, index, step));
        const onward = i32x4.add(
          i32x4.mul(across, i32x4.splat(Grid.stepX(direction))),
          i32x4.mul(down, i32x4.splat(Grid.stepY(direction))),
        );
        const weights = fourAt(view.weights, direction * view.area + index);
        sum = i32x4.add(sum, smoothnessCosts(here, i32x4.add(here, onward), weights));
      }
      total = i64x2.add(total, i64x2.add(i64x2.extend_low_i32x4_s(sum), i64x2.extend_high_i32x4_s(sum)));
    }
    setDouble(energies, y, <f64>(i64x2.extract_lane(total, 0) + i64x2.extract_lane(total, 1)));
  }
}
