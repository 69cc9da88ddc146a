import { doubleAt, floatAt, offset } from '../imaging/lanes';

/** Parts along each side of the template. */
const GRID = 4;
/** A part's sums are three pairs of doubles: of both images' values, of their squares, and of products and pixels. */
const PART_BYTES: usize = 48;

function correlationOf(values: v128, squares: v128, joint: v128): f64 {
  const pixels = f64x2.extract_lane(joint, 1);
  const energies = f64x2.sub(squares, f64x2.div(f64x2.mul(values, values), f64x2.splat(pixels)));
  const textured = f64x2.gt(energies, f64x2.add(f64x2.mul(squares, f64x2.splat(1e-9)), f64x2.splat(1e-8 * pixels)));
  if (!i64x2.all_true(textured)) return 0;
  const product =
    f64x2.extract_lane(joint, 0) - (f64x2.extract_lane(values, 0) * f64x2.extract_lane(values, 1)) / pixels;
  return min(product / sqrt(f64x2.extract_lane(energies, 0) * f64x2.extract_lane(energies, 1)), 1);
}

/** The correlation over the whole, less one part. */
function correlationWithout(whole: usize, part: usize): f64 {
  return correlationOf(
    f64x2.sub(v128.load(whole), v128.load(part)),
    f64x2.sub(v128.load(whole, 16), v128.load(part, 16)),
    f64x2.sub(v128.load(whole, 32), v128.load(part, 32)),
  );
}

function addSums(sums: usize, values: v128, squares: v128, joint: v128): void {
  v128.store(sums, f64x2.add(v128.load(sums), values));
  v128.store(sums, f64x2.add(v128.load(sums, 16), squares), 16);
  v128.store(sums, f64x2.add(v128.load(sums, 32), joint), 32);
}

/** Leaves out, one at a time, the parts whose loss raises the correlation most. */
function correlationOfBest(parts: usize, hidden: i32): f64 {
  const whole = parts + <usize>(GRID * GRID) * PART_BYTES;
  for (let part = parts; part < whole; part += PART_BYTES)
    addSums(whole, v128.load(part), v128.load(part, 16), v128.load(part, 32));
  let best = correlationOf(v128.load(whole), v128.load(whole, 16), v128.load(whole, 32));
  for (let round = 0; round < hidden; round++) {
    let worst: usize = 0;
    for (let part = parts; part < whole; part += PART_BYTES) {
      const correlation = correlationWithout(whole, part);
      if (correlation <= best) continue;
      best = correlation;
      worst = part;
    }
    if (!worst) break;
    addSums(whole, f64x2.neg(v128.load(worst)), f64x2.neg(v128.load(worst, 16)), f64x2.neg(v128.load(worst, 32)));
    memory.fill(worst, 0, PART_BYTES);
  }
  return best;
}

function bilinear(plane: usize, width: i32, x: f32, y: f32): f32 {
  const at = offset(plane, <i32>y * width + <i32>x);
  const across = x - floor(x);
  const upper = floatAt(at, 0) + across * (floatAt(at, 1) - floatAt(at, 0));
  const lower = floatAt(at, width) + across * (floatAt(at, width + 1) - floatAt(at, width));
  return upper + (y - floor(y)) * (lower - upper);
}

/**
 * The zero-mean correlation of every `step`-th pixel of a template with the image under a similarity, given as its
 * cosine, sine and shift. `hidden` of the template's 16 parts may be left out. It is -1 if less than `leastSeen`
 * of the template lands in the image. `parts` has room for 102 doubles.
 */
export function poseCorrelation(
  template: usize,
  templateWidth: i32,
  templateHeight: i32,
  step: i32,
  image: usize,
  width: i32,
  height: i32,
  similarity: usize,
  hidden: i32,
  leastSeen: f32,
  parts: usize,
): f64 {
  const cosine = <f32>doubleAt(similarity, 0);
  const sine = <f32>doubleAt(similarity, 1);
  const partsPerColumn = <f32>GRID / <f32>templateWidth;
  memory.fill(parts, 0, <usize>(GRID * GRID + 1) * PART_BYTES);
  let tried = 0;
  let seen = 0;
  for (let row = step >> 1; row < templateHeight; row += step) {
    const rowParts = parts + <usize>((row * GRID) / templateHeight) * GRID * PART_BYTES;
    const rowX = <f32>doubleAt(similarity, 2) - sine * <f32>row;
    const rowY = <f32>doubleAt(similarity, 3) + cosine * <f32>row;
    for (let column = step >> 1; column < templateWidth; column += step, tried++) {
      const x = rowX + cosine * <f32>column;
      const y = rowY + sine * <f32>column;
      if (!(x >= 0 && y >= 0 && x < <f32>(width - 1) && y < <f32>(height - 1))) continue;
      const wanted = <f64>floatAt(template, row * templateWidth + column);
      const found = <f64>bilinear(image, width, x, y);
      const values = f64x2(wanted, found);
      const part = rowParts + <usize>(<i32>(<f32>column * partsPerColumn)) * PART_BYTES;
      addSums(part, values, f64x2.mul(values, values), f64x2(wanted * found, 1));
      seen++;
    }
  }
  return <f32>seen < leastSeen * <f32>tried ? -1 : correlationOfBest(parts, hidden);
}
