import { floatAt, fourAt, intAt, offset, setFloat, setFour } from './lanes';

/** Adds the weight of each pixel's owner to the pixel's bin, and divides the histogram by its sum. */
export function countColours(
  pixels: i32,
  bins: usize,
  owners: usize,
  ownerBytes: i32,
  weights: usize,
  histogram: usize,
  binCount: i32,
): void {
  let total: f64 = 0;
  for (let pixel = 0; pixel < pixels; pixel++) {
    const weight = floatAt(weights, ownerBytes == 1 ? <i32>load<u8>(owners + pixel) : intAt(owners, pixel));
    const bin = <i32>load<u16>(bins + 2 * pixel);
    if (weight != 0) setFloat(histogram, bin, floatAt(histogram, bin) + weight);
    total += weight;
  }
  const gain = f32x4.splat(total > 0 ? <f32>(1 / total) : 0);
  for (let bin = 0; bin < binCount; bin += 4) setFour(histogram, bin, f32x4.mul(fourAt(histogram, bin), gain));
}

function third(before: v128, own: v128, after: v128): v128 {
  return f32x4.div(f32x4.add(f32x4.add(before, own), after), f32x4.splat(3));
}

function averageInRow(row: usize, side: i32, border: v128): void {
  let before = f32x4.mul(v128.load32_splat(row), border);
  for (let at = 0; at < side; at += 4) {
    const own = fourAt(row, at);
    const after = at + 4 < side ? fourAt(row, at + 4) : f32x4.mul(v128.shuffle<f32>(own, own, 3, 3, 3, 3), border);
    setFour(row, at, third(v128.shuffle<f32>(before, own, 3, 4, 5, 6), own, v128.shuffle<f32>(own, after, 1, 2, 3, 4)));
    before = own;
  }
}

/**
 * Averages each bin of a cubic histogram with its two neighbours along one axis, whose bins lie `stride` apart.
 * `side` is a multiple of 4. Beyond each end lies `borderShare` of the last bin.
 */
export function smoothHistogram(counts: usize, side: i32, stride: i32, borderShare: f32): void {
  const border = f32x4.splat(borderShare);
  for (let block = 0; block < side * side * side; block += side * stride) {
    if (stride == 1) averageInRow(offset(counts, block), side, border);
    for (let first = block; first + 4 <= block + stride; first += 4) {
      let before = f32x4.mul(fourAt(counts, first), border);
      for (let at = first, last = first + (side - 1) * stride; at <= last; at += stride) {
        const own = fourAt(counts, at);
        setFour(counts, at, third(before, own, at < last ? fourAt(counts, at + stride) : f32x4.mul(own, border)));
        before = own;
      }
    }
  }
}
