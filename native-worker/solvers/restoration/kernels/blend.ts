// `blendLevels` of solvers/restoration/levels.ts, on a tile.
import { addProduct, fourAt, known, setFour } from '../../imaging/kernels/lanes';
import { TileGraph } from './tile';

/** All bits set for those of four pixels whose neighbour, `step` away, is joined to it and within `reach` levels. */
function isBlended(tile: TileGraph, pixel: i32, step: i32, weights: v128, reach: i32): v128 {
  const gaps = i32x4.abs(i32x4.sub(fourAt(tile.labels, pixel), fourAt(tile.labels, pixel + step)));
  return v128.and(i32x4.le_s(gaps, i32x4.splat(reach)), i32x4.gt_s(weights, i32x4.splat(0)));
}

/** Returns the array that holds the values, in levels. */
export function blend(tile: TileGraph, observed: usize, rounds: i32, reach: i32, trust: f32): usize {
  let values = tile.margin;
  let next = tile.spare;
  const one = f32x4.splat(1);
  const half = f32x4.splat(0.5);
  for (let pixel = 0; pixel < tile.count; pixel += 4)
    setFour(values, pixel, f32x4.convert_i32x4_s(fourAt(tile.labels, pixel)));
  for (let round = 0; round < rounds; round++) {
    for (let pixel = 0; pixel < tile.count; pixel += 4) {
      const seen = fourAt(observed, pixel);
      const trusts = v128.and(f32x4.splat(trust), known(seen));
      let sums = addProduct(fourAt(values, pixel), trusts, v128.and(seen, known(seen)));
      let counts = f32x4.add(one, trusts);
      for (let arc = 0; arc < 4; arc++) {
        const step = tile.neighbour(0, arc);
        const weights = fourAt(arc < 2 ? tile.across : tile.down, pixel + min(step, 0));
        const counted = isBlended(tile, pixel, step, weights, reach);
        sums = f32x4.add(sums, v128.and(fourAt(values, pixel + step), counted));
        counts = f32x4.add(counts, v128.and(one, counted));
      }
      const labels = f32x4.convert_i32x4_s(fourAt(tile.labels, pixel));
      const means = f32x4.div(sums, counts);
      setFour(next, pixel, f32x4.pmin(f32x4.pmax(means, f32x4.sub(labels, half)), f32x4.add(labels, half)));
    }
    const last = values;
    values = next;
    next = last;
  }
  return values;
}
