import { fourAt, offset, setFour } from '../../../imaging/kernels/lanes';

function third(before: v128, own: v128, after: v128): v128 {
  return f32x4.div(f32x4.add(f32x4.add(before, own), after), f32x4.splat(3));
}

function averageInRow(row: usize, side: i32): void {
  let before = v128.load32_splat(row);
  for (let at = 0; at < side; at += 4) {
    const own = fourAt(row, at);
    const after = at + 4 < side ? fourAt(row, at + 4) : v128.shuffle<f32>(own, own, 3, 3, 3, 3);
    setFour(row, at, third(v128.shuffle<f32>(before, own, 3, 4, 5, 6), own, v128.shuffle<f32>(own, after, 1, 2, 3, 4)));
    before = own;
  }
}

/**
 * Averages each cell of some cubic histograms with its two neighbours along one axis, whose cells lie `stride` apart.
 * `side` is a multiple of 4.
 */
export function averageHistograms(begin: i32, end: i32, counts: usize, side: i32, stride: i32): void {
  const cells = side * side * side;
  for (let block = begin * cells; block < end * cells; block += side * stride) {
    if (stride == 1) averageInRow(offset(counts, block), side);
    for (let first = block; first + 4 <= block + stride; first += 4) {
      let before = fourAt(counts, first);
      for (let at = first, last = first + (side - 1) * stride; at <= last; at += stride) {
        const own = fourAt(counts, at);
        setFour(counts, at, third(before, own, at < last ? fourAt(counts, at + stride) : own));
        before = own;
      }
    }
  }
}
