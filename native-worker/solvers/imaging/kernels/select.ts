import { doubleAt } from './lanes';

/** The value that would have this rank if they were sorted, by Hoare's selection. It reorders them. */
function selectAmong<T>(values: usize, count: i32, rank: i32): T {
  const wanted = values + <usize>rank * sizeof<T>();
  for (let first = values, last = values + <usize>max(count - 1, 0) * sizeof<T>(); first < last;) {
    const pivot = load<T>(wanted);
    let low = first;
    let high = last;
    while (low <= high) {
      while (load<T>(low) < pivot) low += sizeof<T>();
      while (pivot < load<T>(high)) high -= sizeof<T>();
      if (low > high) break;
      const swapped = load<T>(low);
      store<T>(low, load<T>(high));
      store<T>(high, swapped);
      low += sizeof<T>();
      high -= sizeof<T>();
    }
    if (high < wanted) first = low;
    if (wanted < low) last = high;
  }
  return load<T>(wanted);
}

export function selectRank(floats: usize, count: i32, rank: i32): f32 {
  return selectAmong<f32>(floats, count, rank);
}

export function selectRankOfDoubles(doubles: usize, count: i32, rank: i32): f64 {
  return selectAmong<f64>(doubles, count, rank);
}

export function countFinite(doubles: usize, count: i32): i32 {
  let finite = 0;
  for (let i = 0; i < count; i++) finite += <i32>isFinite(doubleAt(doubles, i));
  return finite;
}
