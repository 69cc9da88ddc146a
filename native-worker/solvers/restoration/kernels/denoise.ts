// Denoising by α-expansion, a tile to a thread.
import { floatAt, fourAt, intAt, setDouble, setFour, setInt } from '../../imaging/kernels/lanes';
import { blend } from './blend';
import { expand } from './expand';
import { TileGraph } from './tile';

function edgeWeight(guess: usize, cue: usize, threshold: f32, pixel: i32, neighbour: i32): i32 {
  if (isNaN(floatAt(guess, pixel) + floatAt(guess, neighbour))) return 0;
  return !cue || abs(floatAt(cue, pixel) - floatAt(cue, neighbour)) <= threshold ? 2 : 1;
}

function writeProblem(tile: TileGraph, observed: usize, guess: usize, cue: usize, threshold: f32): void {
  const width = tile.width;
  const kindsPerLevel = <f64>((tile.kindCount - 1) / tile.levels);
  for (let pixel = 0, x = 0; pixel < tile.count; pixel++, x = x + 1 == width ? 0 : x + 1) {
    const seen = <f64>floatAt(observed, pixel);
    const start = <f64>floatAt(guess, pixel);
    setInt(tile.kinds, pixel, isNaN(seen) ? tile.kindCount - 1 : <i32>(seen * kindsPerLevel + 0.5));
    setInt(tile.labels, pixel, isNaN(start) ? 0 : <i32>(start + 0.5));
    setInt(tile.unary, pixel, tile.cost(pixel, intAt(tile.labels, pixel)));
    if (x + 1 < width) setInt(tile.across, pixel, edgeWeight(guess, cue, threshold, pixel, pixel + 1));
    if (pixel + width < tile.count) setInt(tile.down, pixel, edgeWeight(guess, cue, threshold, pixel, pixel + width));
    let total = 0;
    for (let arc = 0; arc < 4; arc++) total += tile.weight(pixel, arc);
    setInt(tile.totalWeight, pixel, total);
  }
}

/** What all tiles of a channel share. */
@unmanaged
export class DenoiseModel {
  /** No tile is wider or taller. */
  side: i32;
  levels: i32;
  /** The unary costs are by label and kind of pixel, and the smoothness term by two labels. */
  kindCount: i32;
  costs: usize;
  penalty: usize;
  /** The labels are expanded in this order. */
  order: usize;
  /** An edge weighs 2, or 1 where the cue steps by more than this. */
  threshold: f32;
  cycles: i32;
  /** A cycle that gains no more than this share of the energy is the last. */
  tolerance: f64;
  blendRounds: i32;
  blendReach: i32;
  blendTrust: f32;
}

@unmanaged
export class NoisyTile {
  width: i32;
  height: i32;
  firstLabel: i32;
  lastLabel: i32;
  /** It is in levels, or NaN. */
  observed: usize;
  /** It is NaN for a pixel that takes no part, and is replaced by the answer. */
  guess: usize;
  cue: usize;
  /** It gets the energy at the start and after each cycle. */
  energies: usize;
}

/** `scratch` holds `restoredTileBytes`. */
export function denoiseTile(model: DenoiseModel, noisy: NoisyTile, scratch: usize): void {
  const tile = TileGraph.start(scratch, model.side, noisy.width, noisy.height);
  tile.levels = model.levels;
  tile.kindCount = model.kindCount;
  tile.costs = model.costs;
  tile.penalty = model.penalty;
  writeProblem(tile, noisy.observed, noisy.guess, noisy.cue, model.threshold);

  let energy = tile.energy();
  setDouble(noisy.energies, 0, energy);
  for (let cycle = 1; cycle <= model.cycles; cycle++) {
    for (let place = 0; place < model.levels; place++) {
      const label = intAt(model.order, place);
      if (label >= noisy.firstLabel && label <= noisy.lastLabel) expand(tile, label);
    }
    const before = energy;
    energy = tile.energy();
    setDouble(noisy.energies, cycle, energy);
    if (before - energy <= model.tolerance * energy) break;
  }
  const values = blend(tile, noisy.observed, model.blendRounds, model.blendReach, model.blendTrust);
  for (let pixel = 0; pixel < tile.count; pixel += 4) setFour(noisy.guess, pixel, fourAt(values, pixel));
}
