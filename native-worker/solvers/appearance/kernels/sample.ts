import { addProduct, doubleAt, floatAt, fourAt, intAt, offset, setFloat, sumLanes } from '../../imaging/kernels/lanes';

/** Keys' weights (a = -0.5) of the samples at -1, 0, 1 and 2. */
function cubicWeights(fraction: f32): v128 {
  const t = f32x4.splat(fraction);
  const square = addProduct(f32x4(1, -2.5, 2, -0.5), f32x4(-0.5, 1.5, -1.5, 0.5), t);
  return addProduct(f32x4(0, 1, 0, 0), addProduct(f32x4(-0.5, 0, 0.5, 0), square, t), t);
}

/** A picture's channels lie one plane after another. */
@unmanaged
export class PlanarPicture {
  data: usize;
  width: i32;
  height: i32;
  channels: i32;
}

/**
 * Samples a picture's planes at a list of pixels, which are moved by a 3 × 3 matrix for each block between two
 * `bounds`. The result is NaN where the bicubic kernel would reach outside.
 */
export function sampleBlocks(
  begin: i32,
  end: i32,
  bounds: usize,
  matrices: usize,
  columns: usize,
  rows: usize,
  picture: PlanarPicture,
  stride: i32,
  out: usize,
): void {
  const width = picture.width;
  const height = picture.height;
  const channels = picture.channels;
  for (let block = begin; block < end; block++) {
    const m = matrices + <usize>(72 * block);
    for (let pixel = intAt(bounds, block); pixel < intAt(bounds, block + 1); pixel++) {
      const column = <f64>floatAt(columns, pixel);
      const row = <f64>floatAt(rows, pixel);
      const inverseDepth = 1 / (doubleAt(m, 6) * column + doubleAt(m, 7) * row + doubleAt(m, 8));
      const x = (doubleAt(m, 0) * column + doubleAt(m, 1) * row + doubleAt(m, 2)) * inverseDepth;
      const y = (doubleAt(m, 3) * column + doubleAt(m, 4) * row + doubleAt(m, 5)) * inverseDepth;
      if (!(x >= 1 && y >= 1 && x < width - 2 && y < height - 2)) {
        for (let channel = 0; channel < channels; channel++) setFloat(out, channel * stride + pixel, NaN);
        continue;
      }
      const across = cubicWeights(<f32>(x - floor(x)));
      const down = cubicWeights(<f32>(y - floor(y)));
      let corner = offset(picture.data, (<i32>y - 1) * width + <i32>x - 1);
      for (let channel = 0; channel < channels; channel++, corner = offset(corner, width * height)) {
        let sum = f32x4.mul(fourAt(corner, 0), v128.shuffle<f32>(down, down, 0, 0, 0, 0));
        sum = addProduct(sum, fourAt(corner, width), v128.shuffle<f32>(down, down, 1, 1, 1, 1));
        sum = addProduct(sum, fourAt(corner, 2 * width), v128.shuffle<f32>(down, down, 2, 2, 2, 2));
        sum = addProduct(sum, fourAt(corner, 3 * width), v128.shuffle<f32>(down, down, 3, 3, 3, 3));
        setFloat(out, channel * stride + pixel, sumLanes(f32x4.mul(sum, across)));
      }
    }
  }
}
