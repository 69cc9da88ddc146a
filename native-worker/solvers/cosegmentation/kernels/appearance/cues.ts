// The pixel loops that describe a miniature. A field's planes are `stride` bytes apart.
import { floatAt, setFloat, setInt } from '../../../imaging/kernels/lanes';

/** These sums of red, green and blue are a middling colour's, and that of one so dark that its chroma is mostly noise. */
const MIDDLE: f64 = 400;
const DARK: f64 = 150;
/** The chroma that lies half way from grey to the strongest. */
const HALF_STRENGTH: f64 = 0.4;

/** Takes the sum of the channels and two opponent differences to the range from -1 to 1, in place. */
export function compressOpponents(begin: i32, end: i32, colours: usize, stride: i32): void {
  const redGreen = colours + <usize>stride;
  const yellowBlue = redGreen + <usize>stride;
  for (let pixel = begin; pixel < end; pixel++) {
    const sum = <f64>floatAt(colours, pixel);
    const gain = sqrt((MIDDLE + DARK) / (sum + DARK)) / 255;
    const red = gain * floatAt(redGreen, pixel);
    const yellow = (gain * floatAt(yellowBlue, pixel)) / sqrt<f64>(3);
    // Faint chroma tells things apart as well as strong chroma does, so the strong is compressed.
    const spread = 1.0 / (HALF_STRENGTH + sqrt(red * red + yellow * yellow));
    const root = sqrt(sum / 765);
    setFloat(colours, pixel, <f32>(2 * root * sqrt(root) - 1));
    setFloat(redGreen, pixel, <f32>(red * spread));
    setFloat(yellowBlue, pixel, <f32>(yellow * spread));
  }
}

/** Writes each pixel's bin, in 16 bits, with `levels` along each of the three axes. */
export function binOpponents(begin: i32, end: i32, colours: usize, stride: i32, levels: i32, bins: usize): void {
  for (let pixel = begin; pixel < end; pixel++) {
    let bin = 0;
    for (let axis = 0; axis < 3; axis++) {
      const value = <f64>floatAt(colours + <usize>(axis * stride), pixel);
      bin = levels * bin + min(<i32>floor(((value + 1) * levels) / 2), levels - 1);
    }
    store<u16>(bins + 2 * <usize>pixel, bin);
  }
}

function gap(plane: usize, first: i32, second: i32): f64 {
  return abs(<f64>floatAt(plane, first) - floatAt(plane, second));
}

/** Writes, for some rows, the magnitudes of the gradient of brightness across and down, and of chroma. */
export function gradientMagnitudes(
  begin: i32,
  end: i32,
  width: i32,
  height: i32,
  colours: usize,
  stride: i32,
  out: usize,
): void {
  const plane = <usize>stride;
  for (let y = begin, pixel = begin * width; y < end; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const beside = x > 0 ? pixel - 1 : pixel + <i32>(width > 1);
      const above = y > 0 ? pixel - width : pixel + width * <i32>(height > 1);
      setFloat(out, pixel, <f32>gap(colours, pixel, beside));
      setFloat(out + plane, pixel, <f32>gap(colours, pixel, above));
      const tint = gap(colours + plane, beside, above) + gap(colours + 2 * plane, beside, above);
      setFloat(out + 2 * plane, pixel, <f32>tint);
    }
  }
}

/** Divides by `top`, and stops at 1. */
export function saturateAt(begin: i32, end: i32, values: usize, top: f64): void {
  for (let i = begin; i < end; i++) setFloat(values, i, <f32>min<f64>(floatAt(values, i) / top, 1));
}

/** Writes the second largest of four planes. */
export function secondLargest(begin: i32, end: i32, a: usize, b: usize, c: usize, d: usize, out: usize): void {
  for (let i = begin; i < end; i++) {
    const lesserWinner = min(max(floatAt(a, i), floatAt(b, i)), max(floatAt(c, i), floatAt(d, i)));
    const greaterLoser = max(min(floatAt(a, i), floatAt(b, i)), min(floatAt(c, i), floatAt(d, i)));
    setFloat(out, i, max(lesserWinner, greaterLoser));
  }
}

/** Lists about `most` of the patches that have the label, and returns how many. */
export function thinPatches(labels: usize, count: i32, label: i32, most: i32, chosen: usize): i32 {
  let members = 0;
  for (let patch = 0; patch < count; patch++) members += <i32>(load<u8>(labels + <usize>patch) == label);
  let kept = 0;
  for (let patch = 0, member = 0; patch < count; patch++) {
    if (load<u8>(labels + <usize>patch) != label) continue;
    // The golden ratio thins them without leaving columns.
    const turns = f64(member++) * 0.618034;
    if (turns - floor(turns) < <f64>most / members) setInt(chosen, kept++, patch);
  }
  return kept;
}
