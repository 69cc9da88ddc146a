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

@unmanaged
export class StackPair {
  left: usize;
  rows: i32;
  right: usize;
  columns: i32;
  stride: i32;
  channels: i32;
}

/**
 * For each span of pixels between two `bounds`, writes the weighted inner product of every left image with every
 * right one, row by row. Stacks that are the same give a Gram matrix, of which half is computed.
 */
export function spanInnerProducts(
  begin: i32,
  end: i32,
  bounds: usize,
  pair: StackPair,
  weights: usize,
  out: usize,
): void {
  const left = pair.left;
  const rows = pair.rows;
  const columns = pair.columns;
  const stride = pair.stride;
  const length = pair.channels * stride;
  const symmetric = left == pair.right && rows == columns;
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
        const other = offset(pair.right, column * length);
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

/** Adds to `out` a multiple of each image. `coefficients` is padded with zeros to a multiple of four. */
export function addStack(
  begin: i32,
  end: i32,
  stack: usize,
  count: i32,
  length: i32,
  coefficients: usize,
  out: usize,
): void {
  for (let image = 0; image < count; image += 4) {
    const image0 = offset(stack, image * length);
    const image1 = offset(stack, min(image + 1, count - 1) * length);
    const image2 = offset(stack, min(image + 2, count - 1) * length);
    const image3 = offset(stack, min(image + 3, count - 1) * length);
    const gain0 = v128.load32_splat(offset(coefficients, image));
    const gain1 = v128.load32_splat(offset(coefficients, image + 1));
    const gain2 = v128.load32_splat(offset(coefficients, image + 2));
    const gain3 = v128.load32_splat(offset(coefficients, image + 3));
    for (let i = begin; i < end; i += 4) {
      const front = addProduct(f32x4.mul(gain0, fourAt(image0, i)), gain1, fourAt(image1, i));
      const back = addProduct(f32x4.mul(gain2, fourAt(image2, i)), gain3, fourAt(image3, i));
      setFour(out, i, f32x4.add(fourAt(out, i), f32x4.add(front, back)));
    }
  }
}

/** Writes each parameter's steepest-descent image: the image's gradient times the warp's Jacobian. */
export function multiplyByJacobian(
  begin: i32,
  end: i32,
  gradientX: usize,
  gradientY: usize,
  stride: i32,
  channels: i32,
  jacobianX: usize,
  jacobianY: usize,
  out: usize,
): void {
  for (let parameter = begin; parameter < end; parameter++) {
    const across = offset(jacobianX, parameter * stride);
    const down = offset(jacobianY, parameter * stride);
    const descentImages = offset(out, parameter * channels * stride);
    for (let plane = 0; plane < channels * stride; plane += stride) {
      for (let pixel = 0; pixel < stride; pixel += 4) {
        const sideways = f32x4.mul(fourAt(gradientX, plane + pixel), fourAt(across, pixel));
        setFour(
          descentImages,
          plane + pixel,
          addProduct(sideways, fourAt(gradientY, plane + pixel), fourAt(down, pixel)),
        );
      }
    }
  }
}
