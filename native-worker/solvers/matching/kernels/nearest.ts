import { setDouble, setInt } from '../../imaging/kernels/lanes';

const DESCRIPTOR_BYTES: usize = 256;

function squaredDistance(first: usize, second: usize): i32 {
  let sum = i32x4.splat(0);
  for (let at: usize = 0; at < DESCRIPTOR_BYTES; at += 32) {
    const low = i16x8.sub(v128.load(first + at), v128.load(second + at));
    const high = i16x8.sub(v128.load(first + at, 16), v128.load(second + at, 16));
    sum = i32x4.add(sum, i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high)));
  }
  sum = i32x4.add(sum, v128.shuffle<i32>(sum, sum, 2, 3, 0, 1));
  return i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1);
}

/** Writes each query's nearest candidate, and as a double the ratio of its distance to that of the second nearest. */
export function nearestDescriptors(
  begin: i32,
  end: i32,
  queries: usize,
  candidates: usize,
  count: i32,
  nearest: usize,
  ratios: usize,
): void {
  for (let query = begin; query < end; query++) {
    let winner = -1;
    let best = i32.MAX_VALUE;
    let second = i32.MAX_VALUE;
    for (let candidate = 0; candidate < count; candidate++) {
      const distance = squaredDistance(
        queries + <usize>query * DESCRIPTOR_BYTES,
        candidates + <usize>candidate * DESCRIPTOR_BYTES,
      );
      if (distance >= second) continue;
      second = max(distance, best);
      if (distance < best) winner = candidate;
      best = min(distance, best);
    }
    setInt(nearest, query, winner);
    setDouble(ratios, query, sqrt(<f64>best / <f64>second));
  }
}
