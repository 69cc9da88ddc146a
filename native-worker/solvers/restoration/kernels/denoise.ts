// Denoising by α-expansion, a tile to a thread.
import { floatAt, fourAt, intAt, offset, setDouble, setFour, setInt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { blend } from './blend';
import { expand } from './expand';
import { Tile } from './tile';

function edgeWeight(guess: usize, cue: usize, threshold: f32, pixel: i32, neighbour: i32): i32 {
  if (isNaN(floatAt(guess, pixel) + floatAt(guess, neighbour))) return 0;
  return abs(floatAt(cue, pixel) - floatAt(cue, neighbour)) <= threshold ? 2 : 1;
}

function writeProblem(tile: Tile, observed: usize, guess: usize, cue: usize, threshold: f32): void {
  const width = tile.width;
  const kindsPerLevel = <f64>((tile.kindCount - 1) / tile.levels);
  for (let pixel = 0, x = 0; pixel < tile.count; pixel++, x = x + 1 == width ? 0 : x + 1) {
    const seen = <f64>floatAt(observed, pixel);
    const start = <f64>floatAt(guess, pixel);
    setInt(tile.kinds, pixel, isNaN(seen) ? tile.kindCount - 1 : <i32>(seen * kindsPerLevel + 0.5));
    setInt(tile.labels, pixel, isNaN(start) ? 0 : <i32>(start + 0.5));
    setInt(tile.held, pixel, tile.cost(pixel, intAt(tile.labels, pixel)));
    if (x + 1 < width) setInt(tile.across, pixel, edgeWeight(guess, cue, threshold, pixel, pixel + 1));
    if (pixel + width < tile.count) setInt(tile.down, pixel, edgeWeight(guess, cue, threshold, pixel, pixel + width));
    let total = 0;
    for (let arc = 0; arc < 4; arc++) total += tile.weight(pixel, arc);
    setInt(tile.totalWeight, pixel, total);
  }
}

/**
 * Each tile has four numbers in `shapes`: its width and height, and its first and last label. In `planes` it has three
 * of `side` squared: what was observed, in levels or NaN; the guess, which is NaN for a pixel that takes no part, and is
 * replaced by the answer; and a cue, across whose steps of over `threshold` an edge weighs 1 and not 2. In `energies` it
 * gets the start's and each cycle's, until one gains no more than `tolerance`.
 */
export function denoiseTiles(
  begin: i32,
  end: i32,
  side: i32,
  shapes: usize,
  planes: usize,
  threshold: f32,
  levels: i32,
  kindCount: i32,
  costs: usize,
  penalty: usize,
  order: usize,
  cycles: i32,
  tolerance: f64,
  blendRounds: i32,
  blendReach: i32,
  blendTrust: f32,
  energies: usize,
  scratch: usize,
): void {
  for (let index = begin; index < end; index++) {
    const shape = offset(shapes, 4 * index);
    const observed = offset(planes, 3 * index * side * side);
    const guess = offset(observed, side * side);
    const tile = Tile.start(threadScratch(scratch), side, intAt(shape, 0), intAt(shape, 1));
    tile.levels = levels;
    tile.kindCount = kindCount;
    tile.costs = costs;
    tile.penalty = penalty;
    writeProblem(tile, observed, guess, offset(guess, side * side), threshold);

    let energy = tile.energy();
    setDouble(energies, index * (cycles + 1), energy);
    for (let cycle = 1; cycle <= cycles; cycle++) {
      for (let place = 0; place < levels; place++) {
        const label = intAt(order, place);
        if (label >= intAt(shape, 2) && label <= intAt(shape, 3)) expand(tile, label);
      }
      const before = energy;
      energy = tile.energy();
      setDouble(energies, index * (cycles + 1) + cycle, energy);
      if (before - energy <= tolerance * energy) break;
    }
    const values = blend(tile, observed, blendRounds, blendReach, blendTrust);
    for (let pixel = 0; pixel < tile.count; pixel += 4) setFour(guess, pixel, fourAt(values, pixel));
  }
}
