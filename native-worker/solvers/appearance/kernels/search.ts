import { addProduct, fourAt, intAt, known, offset, setFour } from '../../imaging/kernels/lanes';

/**
 * Scores each placement of a sparse template: the sum of its `values` times the picture's samples at its `offsets`,
 * over the root of those samples' energy plus `floor`. NaN counts as zero. Rows of `out` are a multiple of four long.
 */
export function scoreSparseTemplate(
  begin: i32,
  end: i32,
  picture: usize,
  width: i32,
  offsets: usize,
  values: usize,
  count: i32,
  floor: f32,
  out: usize,
  outWidth: i32,
): void {
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < outWidth; x += 4) {
      const corner = offset(picture, y * width + x);
      let product = f32x4.splat(0);
      let energy = f32x4.splat(floor);
      for (let tap = 0; tap < count; tap++) {
        const samples = fourAt(corner, intAt(offsets, tap));
        const usable = v128.and(samples, known(samples));
        product = addProduct(product, usable, v128.load32_splat(offset(values, tap)));
        energy = addProduct(energy, usable, usable);
      }
      setFour(out, y * outWidth + x, f32x4.div(product, f32x4.sqrt(energy)));
    }
  }
}
