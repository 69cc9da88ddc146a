// A stack is a run of images, each a run of channels of `stride` floats. The stride is a multiple of four.
import {
  addProduct,
  fourAt,
  intAt,
  lanesBefore,
  offset,
  setFloat,
  setFour,
  sumLanes,
} from '../../imaging/kernels/lanes';

/**
 * For each span of pixels between two `bounds`, writes the weighted inner product of every left image with every
 * right one, row by row. Stacks that are the same give a symmetric matrix, of which half is computed.
 */
export function crossStacks(
  begin: i32,
  end: i32,
  bounds: usize,
  stride: i32,
  channels: i32,
  left: usize,
  rows: i32,
  right: usize,
  columns: i32,
  weights: usize,
  out: usize,
): void {
  const length = channels * stride;
  const symmetric = left == right && rows == columns;
  for (let span = begin; span < end; span++) {
    const first = intAt(bounds, span);
    const last = intAt(bounds, span + 1);
    const products = offset(out, span * rows * columns);
    for (let row = 0; row < rows; row += 4) {
      const image0 = offset(left, row * length);
      const image1 = offset(left, min(row + 1, rows - 1) * length);
      const image2 = offset(left, min(row + 2, rows - 1) * length);
      const image3 = offset(left, min(row + 3, rows - 1) * length);
      for (let column = symmetric ? row : 0; column < columns; column++) {
        const other = offset(right, column * length);
        let sum0 = f32x4.splat(0);
        let sum1 = sum0;
        let sum2 = sum0;
        let sum3 = sum0;
        for (let plane = 0; plane < length; plane += stride) {
          for (let pixel = first; pixel < last; pixel += 4) {
            const at = plane + pixel;
            const weighted = lanesBefore(last, pixel, f32x4.mul(fourAt(other, at), fourAt(weights, pixel)));
            sum0 = addProduct(sum0, weighted, fourAt(image0, at));
            sum1 = addProduct(sum1, weighted, fourAt(image1, at));
            sum2 = addProduct(sum2, weighted, fourAt(image2, at));
            sum3 = addProduct(sum3, weighted, fourAt(image3, at));
          }
        }
        for (let lane = 0; lane < min(4, rows - row); lane++) {
          const product = sumLanes(lane == 0 ? sum0 : lane == 1 ? sum1 : lane == 2 ? sum2 : sum3);
          setFloat(products, (row + lane) * columns + column, product);
          if (symmetric) setFloat(products, column * columns + row + lane, product);
        }
      }
    }
  }
}

/** Adds to `out` a multiple of each image. `amounts` is padded with zeros to a multiple of four. */
export function addStack(
  begin: i32,
  end: i32,
  stack: usize,
  count: i32,
  length: i32,
  amounts: usize,
  out: usize,
): void {
  for (let image = 0; image < count; image += 4) {
    const image0 = offset(stack, image * length);
    const image1 = offset(stack, min(image + 1, count - 1) * length);
    const image2 = offset(stack, min(image + 2, count - 1) * length);
    const image3 = offset(stack, min(image + 3, count - 1) * length);
    const amount0 = v128.load32_splat(offset(amounts, image));
    const amount1 = v128.load32_splat(offset(amounts, image + 1));
    const amount2 = v128.load32_splat(offset(amounts, image + 2));
    const amount3 = v128.load32_splat(offset(amounts, image + 3));
    for (let i = begin; i < end; i += 4) {
      const front = addProduct(f32x4.mul(amount0, fourAt(image0, i)), amount1, fourAt(image1, i));
      const back = addProduct(f32x4.mul(amount2, fourAt(image2, i)), amount3, fourAt(image3, i));
      setFour(out, i, f32x4.add(fourAt(out, i), f32x4.add(front, back)));
    }
  }
}

/** For each parameter, an image's gradient times the flow that the parameter causes: a steepest-descent image. */
export function slopeImages(
  begin: i32,
  end: i32,
  gradientX: usize,
  gradientY: usize,
  stride: i32,
  channels: i32,
  flowX: usize,
  flowY: usize,
  out: usize,
): void {
  for (let parameter = begin; parameter < end; parameter++) {
    const across = offset(flowX, parameter * stride);
    const down = offset(flowY, parameter * stride);
    const slopes = offset(out, parameter * channels * stride);
    for (let plane = 0; plane < channels * stride; plane += stride) {
      for (let pixel = 0; pixel < stride; pixel += 4) {
        const sideways = f32x4.mul(fourAt(gradientX, plane + pixel), fourAt(across, pixel));
        setFour(slopes, plane + pixel, addProduct(sideways, fourAt(gradientY, plane + pixel), fourAt(down, pixel)));
      }
    }
  }
}
