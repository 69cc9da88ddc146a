// Opacity along a mask's boundary, from where each pixel's colour lies between the subject's and the background's.
import { addProduct, sumLanes } from '../../imaging/kernels/lanes';
import { rgbAt } from './pyramid';

/** Each pixel looks at this many samples to either side, which together span twice the band's width. */
const SAMPLES = 6;
/** What a sample counts for on the boundary itself; outside the band it counts for 1. Thin parts have no others. */
const LEAST_TRUST: f32 = 0.002;
/** In squared levels: two sides whose colours differ by less than this, or by less than their spread, keep the mask. */
const NOISE: f32 = 60;
/** Opacities this near to 0 or 1 are noise. */
const SNAP: f32 = 0.06;

@unmanaged
class MatteBand {
  width: i32;
  height: i32;
  radius: i32;
  image: usize;
  mask: usize;
  closeness: usize;
  opacity: usize;
}

function colourAt(image: usize, pixel: i32): v128 {
  return f32x4.convert_i32x4_s(v128.and(rgbAt(image, pixel), i32x4(-1, -1, -1, 0)));
}

function dot(a: v128, b: v128): f32 {
  return sumLanes(f32x4.mul(a, b));
}

/** Raises the closeness within the radius of a pixel, to 255 on it and falling evenly to 0, in some rows only. */
function stampCone(band: MatteBand, x: i32, y: i32, top: i32, bottom: i32): void {
  const radius = band.radius;
  for (let row = max(y - radius, top); row < min(y + radius + 1, bottom); row++) {
    for (let column = max(x - radius, 0), last = min(x + radius, band.width - 1); column <= last; column++) {
      const distance = sqrt<f32>(<f32>((row - y) * (row - y) + (column - x) * (column - x)));
      const level = 255 - <i32>((distance * 255) / <f32>radius);
      const at = band.closeness + row * band.width + column;
      if (level > <i32>load<u8>(at)) store<u8>(at, level);
    }
  }
}

function differs(own: v128, address: usize): i32 {
  return i8x16.bitmask(i8x16.ne(own, v128.load(address)));
}

/** Writes each pixel's closeness to the mask's boundary, for a range of the rows from `top` on. */
export function markBand(begin: i32, end: i32, band: MatteBand, top: i32): void {
  const width = band.width;
  for (let y = max(top + begin - band.radius, 0); y < min(top + end + band.radius, band.height); y++) {
    for (let x = 0, at = band.mask + y * width; x < width; x += 16, at += 16) {
      const own = v128.load(at);
      const inRow = (1 << min(16, width - x)) - 1;
      let boundary = differs(own, at - 1) & (x == 0 ? ~1 : -1);
      boundary |= differs(own, at + 1) & (width - x > 16 ? -1 : inRow >> 1);
      if (y > 0) boundary |= differs(own, at - width);
      if (y < band.height - 1) boundary |= differs(own, at + width);
      for (boundary &= inRow; boundary; boundary &= boundary - 1)
        stampCone(band, x + ctz(boundary), y, top + begin, top + end);
    }
  }
}

/** Lists the pixels whose byte is not 0. */
export function listNonzero(bytes: usize, count: i32, pixels: usize): void {
  for (let first = 0; first < count; first += 16) {
    let bits = differs(i32x4.splat(0), bytes + first) & ((1 << min(16, count - first)) - 1);
    for (; bits; bits &= bits - 1, pixels += 4) store<i32>(pixels, first + ctz(bits));
  }
}

/**
 * For the listed pixels, writes the opacity and, as four floats, what to add to the colour to take the background
 * out of it: the subject's colour less the background's, times the transparency.
 */
export function mattePixels(begin: i32, end: i32, band: MatteBand, pixels: usize, corrections: usize): void {
  const width = band.width;
  const radius = band.radius;
  const image = band.image;
  const mask = band.mask;
  const closeness = band.closeness;
  const step = (2 * radius + SAMPLES - 1) / SAMPLES;
  const reach = ((2 * radius) / step) * step;
  for (let index = begin; index < end; index++) {
    const pixel = load<i32>(pixels + (index << 2));
    const x = pixel % width;
    const y = pixel / width;
    const colour = colourAt(image, pixel);
    // Sums of weight × (the offset from this pixel's colour, 1), and of weight × its square.
    let subject = f32x4.splat(0);
    let background = f32x4.splat(0);
    let subjectSquares: f32 = 0;
    let backgroundSquares: f32 = 0;
    for (let row = y - reach; row <= y + reach; row += step) {
      for (let column = x - reach; column <= x + reach; column += step) {
        if (<u32>row >= <u32>band.height || <u32>column >= <u32>width) continue;
        const sample = row * width + column;
        const depth: f32 = 1 - <f32>load<u8>(closeness + sample) / 255;
        const distance = <f32>((row - y) * (row - y) + (column - x) * (column - x) + radius * radius);
        const weight = (LEAST_TRUST + depth * depth * depth * depth) / (distance * distance);
        const gap = f32x4.sub(colourAt(image, sample), colour);
        const entry = f32x4.replace_lane(gap, 3, 1);
        if (load<u8>(mask + sample)) {
          subject = addProduct(subject, f32x4.splat(weight), entry);
          subjectSquares += weight * dot(gap, gap);
        } else {
          background = addProduct(background, f32x4.splat(weight), entry);
          backgroundSquares += weight * dot(gap, gap);
        }
      }
    }
    const subjectWeight = f32x4.extract_lane(subject, 3);
    const backgroundWeight = f32x4.extract_lane(background, 3);
    if (subjectWeight == 0 || backgroundWeight == 0) continue;
    subject = f32x4.replace_lane(f32x4.div(subject, f32x4.splat(subjectWeight)), 3, 0);
    background = f32x4.replace_lane(f32x4.div(background, f32x4.splat(backgroundWeight)), 3, 0);
    const spread =
      subjectSquares / subjectWeight -
      dot(subject, subject) +
      backgroundSquares / backgroundWeight -
      dot(background, background);
    const contrast = f32x4.sub(subject, background);
    const inside = load<u8>(mask + pixel) != 0;
    // The mask counts for more the farther the pixel is from the boundary, so that the band ends without a step.
    const caution = ((NOISE + spread) * 255) / <f32>load<u8>(closeness + pixel);
    const mixed = ((inside ? caution : 0) - dot(background, contrast)) / (dot(contrast, contrast) + caution);
    const alpha = min<f32>(max<f32>((mixed - SNAP) / (1 - 2 * SNAP), inside ? 0.502 : 0), inside ? 1 : 0.498);
    store<u8>(band.opacity + pixel, <u8>(255 * alpha + 0.5));
    v128.store(corrections + ((<usize>index) << 4), f32x4.mul(contrast, f32x4.splat(1 - alpha)));
  }
}
