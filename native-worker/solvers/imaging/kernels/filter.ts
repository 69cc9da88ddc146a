import { threadScratch } from '../../../parallel/kernels/thread';
import { addProduct, floatAt, fourAt, mirror, offset, setFloat, setFour } from './lanes';
import { readRow, StoredPlane } from './plane';

function fourSamples<T>(row: usize, x: i32): v128 {
  return isFloat<T>() ? fourAt(row, x) : f32x4.convert_i32x4_s(v128.load16x4_u(row + <usize>(2 * x)));
}

function filterDown<T>(source: usize, width: i32, height: i32, y: i32, taps: usize, radius: i32, row: usize): void {
  memory.fill(row, 0, (<usize>(width + 3)) << 2);
  // Two taps a pass halve the traffic through the row; an odd count leaves the last one unpaired.
  for (let tap = 0; tap <= 2 * radius; tap += 2) {
    const paired = tap < 2 * radius;
    const upper = source + <usize>(mirror(y + tap - radius, height) * width) * sizeof<T>();
    const lower = paired ? source + <usize>(mirror(y + tap + 1 - radius, height) * width) * sizeof<T>() : upper;
    const upperWeight = f32x4.splat(floatAt(taps, tap));
    const lowerWeight = f32x4.splat(paired ? floatAt(taps, tap + 1) : 0);
    for (let x = 0; x < width; x += 4) {
      const sum = addProduct(fourAt(row, x), fourSamples<T>(upper, x), upperWeight);
      setFour(row, x, addProduct(sum, fourSamples<T>(lower, x), lowerWeight));
    }
  }
  for (let i = 1; i <= radius; i++) {
    setFloat(row, -i, floatAt(row, mirror(-i, width)));
    setFloat(row, width - 1 + i, floatAt(row, mirror(width - 1 + i, width)));
  }
}

function filterAcross(row: usize, count: i32, taps: usize, radius: i32, step: i32, out: usize): void {
  for (let x = 0; x < count; x += 8) {
    let left = f32x4.splat(0);
    let right = f32x4.splat(0);
    for (let tap = 0; tap <= 2 * radius; tap++) {
      const weight = v128.load32_splat(offset(taps, tap));
      const at = offset(row, x * step + tap - radius);
      if (step == 1) {
        left = addProduct(left, v128.load(at), weight);
        right = addProduct(right, v128.load(at, 16), weight);
      } else {
        left = addProduct(left, v128.shuffle<f32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6), weight);
        right = addProduct(right, v128.shuffle<f32>(v128.load(at, 32), v128.load(at, 48), 0, 2, 4, 6), weight);
      }
    }
    setFour(out, x, left);
    setFour(out, x + 4, right);
  }
}

@unmanaged
export class SeparableFilter extends StoredPlane {
  /** Each axis has `2 radius + 1` taps. Those going down include `greyPerUnit`. */
  across: usize;
  down: usize;
  radius: i32;
  /** Every pixel is kept if this is 1, and every other one if it is 2. */
  step: i32;
}

/** Writes rows of a separable correlation with mirrored borders. `scratch` holds 2 width + 2 radius + 48 floats. */
export function filterRows(begin: i32, end: i32, filter: SeparableFilter, out: usize, scratch: usize): void {
  const width = filter.width;
  const radius = filter.radius;
  const step = filter.step;
  const outWidth = (width + step - 1) / step;
  const row = offset(threadScratch(scratch), radius);
  const filtered = offset(row, width + radius + 24);
  for (let y = begin; y < end; y++) {
    if (filter.greyPerUnit) filterDown<u16>(filter.data, width, filter.height, y * step, filter.down, radius, row);
    else filterDown<f32>(filter.data, width, filter.height, y * step, filter.down, radius, row);
    filterAcross(row, outWidth, filter.across, radius, step, filtered);
    memory.copy(offset(out, y * outWidth), filtered, (<usize>outWidth) << 2);
  }
}

function fiveTaps(source: usize, stride: usize, count: i32, taps: usize, out: usize): void {
  const first = v128.load32_splat(taps);
  const second = v128.load32_splat(taps, 4);
  const third = v128.load32_splat(taps, 8);
  const fourth = v128.load32_splat(taps, 12);
  const fifth = v128.load32_splat(taps, 16);
  for (const stop = offset(out, count); out < stop; out += 16, source += 16) {
    const sum = addProduct(f32x4.mul(v128.load(source), first), v128.load(source + stride), second);
    const more = addProduct(
      addProduct(sum, v128.load(source + 2 * stride), third),
      v128.load(source + 3 * stride),
      fourth,
    );
    v128.store(out, addProduct(more, v128.load(source + 4 * stride), fifth));
  }
}

/**
 * Correlates a block, whose `columns` are a multiple of four, with five taps across and five down.
 * `scratch` holds (rows + 5) columns + 8 floats.
 */
export function filterBlock(
  plane: StoredPlane,
  left: i32,
  top: i32,
  columns: i32,
  rows: i32,
  across: usize,
  down: usize,
  out: usize,
  scratch: usize,
): void {
  const room = offset(scratch, (rows + 4) * columns);
  for (let y = 0; y < rows + 4; y++)
    fiveTaps(
      readRow(plane, top + y - 2, left - 2, columns + 4, room),
      4,
      columns,
      across,
      offset(scratch, y * columns),
    );
  fiveTaps(scratch, <usize>(4 * columns), rows * columns, down, out);
}
