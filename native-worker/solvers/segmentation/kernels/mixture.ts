// Gaussian mixtures over planar features. A component is stored as its constant cost followed, for each dimension d,
// by an offset and d + 1 factors: the row of an affine map that whitens the features and divides them by √2.

import { word } from '../../imaging/kernels/lanes';

/** Lists `wanted` evenly spread points among the `members` that have the label. */
export function spreadMembers(labels: usize, label: i32, members: i32, wanted: i32, points: usize): void {
  let seen = 0;
  for (let index = 0, first = 0; index < wanted; first += 16) {
    let bits = i8x16.bitmask(i8x16.eq(v128.load(labels + first), i8x16.splat(<i8>label)));
    for (const next = seen + popcnt(bits); index < wanted; index++) {
      const rank = <i32>((<f64>index * <f64>members) / <f64>wanted);
      if (rank >= next) {
        seen = next;
        break;
      }
      for (; seen < rank; seen++) bits &= bits - 1;
      store<i32>(points + word(index), first + ctz(bits));
    }
  }
}

/** Writes each point's cost under its cheapest component, and that component's number if `nearest` is given. */
export function mixtureCosts(
  begin: i32,
  end: i32,
  strideBytes: i32,
  dimensions: i32,
  features: usize,
  components: usize,
  componentCount: i32,
  costs: usize,
  nearest: usize,
): void {
  for (let at = (<usize>begin) << 2; at < (<usize>end) << 2; at += 16) {
    let least = f32x4.splat(f32.MAX_VALUE);
    let best = i32x4.splat(0);
    let parameter = components;
    for (let component = 0; component < componentCount; component++) {
      let cost = v128.load32_splat(parameter);
      parameter += 4;
      for (let row = 0; row < dimensions; row++) {
        let whitened = v128.load32_splat(parameter);
        parameter += 4;
        for (let column = 0, plane = features + at; column <= row; column++, plane += strideBytes, parameter += 4) {
          whitened = f32x4.add(whitened, f32x4.mul(v128.load32_splat(parameter), v128.load(plane)));
        }
        cost = f32x4.add(cost, f32x4.mul(whitened, whitened));
      }
      best = v128.bitselect(i32x4.splat(component), best, f32x4.lt(cost, least));
      least = f32x4.pmin(least, cost);
    }
    v128.store(costs + at, least);
    if (nearest) v128.store(nearest + at, best);
  }
}

/** Adds each point to its cluster's moments: the lower triangle, row by row, of the outer product of (1, features). */
export function clusterMoments(
  count: i32,
  strideBytes: i32,
  dimensions: i32,
  features: usize,
  clusters: usize,
  moments: usize,
): void {
  const clusterBytes = <usize>((dimensions + 1) * (dimensions + 2) * 4);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 4) {
    let sum = moments + load<usize>(clusters + at) * clusterBytes;
    store<f64>(sum, load<f64>(sum) + 1);
    for (let row = 0; row < dimensions; row++) {
      const value = <f64>load<f32>(features + at + <usize>(row * strideBytes));
      sum += 8;
      store<f64>(sum, load<f64>(sum) + value);
      for (let column = 0, plane = features + at; column <= row; column++, plane += strideBytes) {
        sum += 8;
        store<f64>(sum, load<f64>(sum) + value * <f64>load<f32>(plane));
      }
    }
  }
}

/** Moves to cluster `to` the points of cluster `from` whose projection on `axis` exceeds `threshold`. */
export function splitCluster(
  count: i32,
  strideBytes: i32,
  dimensions: i32,
  features: usize,
  axis: usize,
  threshold: f32,
  from: i32,
  to: i32,
  clusters: usize,
): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    let projection = f32x4.splat(0);
    for (let d = 0, plane = features + at; d < dimensions; d++, plane += strideBytes) {
      projection = f32x4.add(projection, f32x4.mul(v128.load32_splat(axis + <usize>d * 4), v128.load(plane)));
    }
    const current = v128.load(clusters + at);
    const moves = v128.and(i32x4.eq(current, i32x4.splat(from)), f32x4.gt(projection, f32x4.splat(threshold)));
    v128.store(clusters + at, v128.bitselect(i32x4.splat(to), current, moves));
  }
}
