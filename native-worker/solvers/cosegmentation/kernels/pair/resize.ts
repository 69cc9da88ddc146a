import { addProduct, clamp } from '../../../imaging/kernels/lanes';
import { loadFour, storePixels } from '../../../resampling/kernels/pixels';
import { threadScratch } from '../../../../parallel/kernels/thread';

/**
 * Rows of a picture whose pixels are `step` of the source's across, by a tent filter that widens as the picture
 * shrinks. Borders are repeated. `scratch` holds four floats for each pixel of a source row and of a row of `out`.
 */
export function resizeRgb8(
  begin: i32,
  end: i32,
  source: usize,
  sourceWidth: i32,
  sourceHeight: i32,
  step: f32,
  width: i32,
  out: usize,
  scratch: usize,
): void {
  const radius = max<f32>(step, 1);
  const row = threadScratch(scratch);
  const pixels = row + <usize>sourceWidth * 16;
  for (let y = begin; y < end; y++) {
    memory.fill(row, 0, <usize>sourceWidth * 16);
    const middle = (<f32>y + 0.5) * step - 0.5;
    let rowsWeight: f32 = 0;
    for (let tap = <i32>ceil(middle - radius); <f32>tap < middle + radius; tap++) {
      const weight = radius - abs(<f32>tap - middle);
      const from = source + <usize>(clamp(tap, sourceHeight) * sourceWidth) * 3;
      for (let x: usize = 0; x < <usize>sourceWidth; x++) {
        v128.store(row + x * 16, addProduct(v128.load(row + x * 16), loadFour<u8>(from + x * 3), f32x4.splat(weight)));
      }
      rowsWeight += weight;
    }
    for (let x = 0; x < width; x++) {
      const centre = (<f32>x + 0.5) * step - 0.5;
      let sum = f32x4.splat(0);
      let total: f32 = 0;
      for (let tap = <i32>ceil(centre - radius); <f32>tap < centre + radius; tap++) {
        const weight = radius - abs(<f32>tap - centre);
        sum = addProduct(sum, v128.load(row + <usize>clamp(tap, sourceWidth) * 16), f32x4.splat(weight));
        total += weight;
      }
      v128.store(pixels + <usize>x * 16, f32x4.div(sum, f32x4.splat(total * rowsWeight)));
    }
    storePixels<u8>(pixels, width, 3, out + <usize>(y * width) * 3);
  }
}
