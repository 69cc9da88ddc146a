// The loops of local expansion that are spread over the threads. Each takes a view and `stereoMoveBytes` of scratch.
import { Grid } from '../../graphcut/kernels/grid';
import { fourAt, intAt, offset, setDouble, setFour } from '../../imaging/kernels/lanes';
import { filterBilateral } from './bilateral';
import { filterGuided } from './guided';
import { Move } from './move';
import { offerConsensus, offerRandom, perturb, randomPlace, seedProposers } from './proposers';
import { writeRawCosts } from './raw-costs';
import { cutRegion, penalties } from './region-cut';
import { PIXEL, View } from './view';

/** The slope along the rows from which a plane pays the whole of `slantCost`. */
const FULL_SLANT = PIXEL / 10;

function price(view: View, move: Move): void {
  writeRawCosts(view, move);
  if (view.guide) filterGuided(view, move);
  else filterBilateral(view, move);
  const surcharge = i32x4.splat((view.slantCost * min(abs(move.slopeX), FULL_SLANT)) / FULL_SLANT);
  for (let at = 0; at < move.width * move.height; at += 4)
    setFour(move.costs, at, i32x4.add(fourAt(move.costs, at), surcharge));
}

function isHeldThroughout(view: View, move: Move): bool {
  for (let row = 0; row < move.height; row++) {
    const first = view.index(move.left, move.top + row);
    for (let column = 0; column < move.width; column++) if (!move.isHeldAt(view, first + column)) return false;
  }
  return true;
}

function expand(view: View, move: Move): void {
  if (isHeldThroughout(view, move)) return;
  price(view, move);
  cutRegion(view, move);
}

/** One expansion of a given plane, in fixed point, over a given square. */
export function expandPlane(
  memory: usize,
  left: i32,
  top: i32,
  side: i32,
  slopeX: i32,
  slopeY: i32,
  origin: i32,
  scratch: usize,
): void {
  const view = View.at(memory);
  const move = Move.start(scratch, side, view.radius);
  move.cover(view, left, top, side);
  move.offer(slopeX, slopeY, origin);
  expand(view, move);
}

/**
 * Algorithm 1, for the cells of one of the 16 groups, of which each row has `columns`. Their regions of 3 × 3 cells
 * lie a cell apart. The first perturbation is of size `scale`, and each of the others is half the last.
 */
export function expandCells(
  begin: i32,
  end: i32,
  memory: usize,
  side: i32,
  group: i32,
  columns: i32,
  propagations: i32,
  consensus: bool,
  perturbations: i32,
  scale: f32,
  seed: i32,
  scratch: usize,
): void {
  const view = View.at(memory);
  const move = Move.start(scratch, 3 * side, view.radius);
  for (let cell = begin; cell < end; cell++) {
    const left = side * (4 * (cell % columns) + (group & 3));
    const top = side * (4 * (cell / columns) + (group >> 2));
    const width = min(side, view.width - left);
    const height = min(side, view.height - top);
    seedProposers(seed, cell);
    move.cover(view, left - side, top - side, 3 * side);
    for (let round = 0; round < propagations; round++) {
      const index = view.index(randomPlace(left, width), randomPlace(top, height));
      // The same expansion twice running can gain nothing.
      if (round > 0 && move.isHeldAt(view, index)) continue;
      move.offerPlaneOf(view, index);
      expand(view, move);
    }
    if (consensus) {
      offerConsensus(view, move, left, top, width, height);
      expand(view, move);
    }
    for (let round = 0; round < perturbations; round++) {
      const x = randomPlace(left, width);
      const y = randomPlace(top, height);
      move.offerPlaneOf(view, view.index(x, y));
      perturb(view, move, x, y, scale / <f32>(1 << round));
      expand(view, move);
    }
  }
}

/** The paper's start: a random plane for each pixel of some rows from `top`. */
export function startAtRandom(begin: i32, end: i32, top: i32, memory: usize, seed: i32, scratch: usize): void {
  const view = View.at(memory);
  const move = Move.start(scratch, 1, view.radius);
  for (let y = top + begin; y < top + end; y++) {
    seedProposers(seed, y);
    for (let x = 0; x < view.width; x++) {
      move.cover(view, x, y, 1);
      offerRandom(view, move, x, y);
      price(view, move);
      move.grant(view, 0, 0);
    }
  }
}

/** Gives each pixel of some of the tiles in a band the whole disparity that costs it least. */
export function startBySweep(begin: i32, end: i32, memory: usize, top: i32, side: i32, scratch: usize): void {
  const view = View.at(memory);
  const move = Move.start(scratch, side, view.radius);
  for (let tile = begin; tile < end; tile++) {
    move.cover(view, tile * side, top, side);
    for (let disparity = view.least; disparity <= view.most; disparity += PIXEL) {
      move.offer(0, 0, disparity);
      price(view, move);
      for (let row = 0; row < move.height; row++) {
        const held = offset(view.costs, view.index(move.left, top + row));
        const offered = offset(move.costs, row * move.width);
        for (let column = 0; column < move.width; column++)
          if (disparity == view.least || intAt(offered, column) < intAt(held, column)) move.grant(view, column, row);
      }
    }
  }
}

function gapsBetween(channel: usize, index: i32, step: i32): v128 {
  return i32x4.sub(fourAt(channel, index), fourAt(channel, index + step));
}

/** The energy of each of some rows, as doubles. The margin has no costs and no weights, so it adds nothing. */
export function planeEnergies(begin: i32, end: i32, memory: usize, energies: usize): void {
  const view = View.at(memory);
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
        sum = i32x4.add(sum, penalties(here, i32x4.add(here, onward), weights));
      }
      total = i64x2.add(total, i64x2.add(i64x2.extend_low_i32x4_s(sum), i64x2.extend_high_i32x4_s(sum)));
    }
    setDouble(energies, y, <f64>(i64x2.extract_lane(total, 0) + i64x2.extract_lane(total, 1)));
  }
}
