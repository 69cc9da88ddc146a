import { doubleAt, setDouble } from './lanes';

/** Hoare's quickselect: the value that would stand at `rank` if the doubles were sorted. It reorders them. */
export function selectRank(values: usize, count: i32, rank: i32): f64 {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = doubleAt(values, rank);
    let left = low;
    let right = high;
    while (left <= right) {
      while (doubleAt(values, left) < pivot) left++;
      while (doubleAt(values, right) > pivot) right--;
      if (left > right) break;
      const swapped = doubleAt(values, left);
      setDouble(values, left++, doubleAt(values, right));
      setDouble(values, right--, swapped);
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return doubleAt(values, rank);
}

export function countFinite(values: usize, count: i32): i32 {
  let finite = 0;
  for (let i = 0; i < count; i++) finite += <i32>isFinite(doubleAt(values, i));
  return finite;
}
