import { doubleAt, floatAt, offset, setDouble } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';

// The places in a pose, after x and y.
const TURN = 2;
const SCALE = 3;
const SCORE = 4;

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

/** Sums every `step`-th pixel of the template that lands in the image into its part. Returns the share that did. */
function sumParts(
  template: usize,
  templateWidth: i32,
  templateHeight: i32,
  step: i32,
  image: usize,
  width: i32,
  height: i32,
  cosine: f32,
  sine: f32,
  shiftX: f32,
  shiftY: f32,
  parts: usize,
): f32 {
  const partsPerColumn = <f32>GRID / <f32>templateWidth;
  memory.fill(parts, 0, <usize>(GRID * GRID + 1) * PART_BYTES);
  let tried = 0;
  let seen = 0;
  for (let row = step >> 1; row < templateHeight; row += step) {
    const rowParts = parts + <usize>((row * GRID) / templateHeight) * GRID * PART_BYTES;
    const rowX = shiftX - sine * <f32>row;
    const rowY = shiftY + cosine * <f32>row;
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
  return <f32>seen / <f32>tried;
}

/**
 * Scores a range of poses by zero-mean correlation, and for up to `rounds` moves one parameter at a time while that
 * rises, in ever smaller steps. A pose is five doubles: where the template's middle lies, its turn, scale and score.
 * `hidden` of the 16 parts may be left out. The score is -1 if less than `leastSeen` of the template is in the image.
 */
export function climbPoses(
  begin: i32,
  end: i32,
  poses: usize,
  template: usize,
  templateWidth: i32,
  templateHeight: i32,
  middleX: f64,
  middleY: f64,
  step: i32,
  image: usize,
  width: i32,
  height: i32,
  hidden: i32,
  leastSeen: f32,
  rounds: i32,
  minScale: f64,
  maxScale: f64,
  hopeless: f64,
  scratch: usize,
): void {
  const parts = threadScratch(scratch);
  // A turn or a change of scale moves a typical pixel by this many times its size.
  const lever = 0.7 * sqrt(middleX * middleX + middleY * middleY);
  for (let pose = poses + <usize>begin * 40; pose < poses + <usize>end * 40; pose += 40) {
    let best: f64 = -2;
    let pixels = <f64>step;
    let hasRisen = false;
    // Move -1 stays put; then each round tries the four parameters, forwards and backwards.
    for (let move = -1; move < 8 * rounds; move++) {
      const parameter = (move >> 1) & 3;
      const before = doubleAt(pose, parameter);
      const change = move & 1 ? -pixels : pixels;
      let moved = before + (parameter < 2 ? change : change / lever);
      if (parameter == SCALE) moved = move < 0 ? before : min(max(before * (1 + change / lever), minScale), maxScale);
      setDouble(pose, parameter, moved);
      const cosine = doubleAt(pose, SCALE) * Math.cos(doubleAt(pose, TURN));
      const sine = doubleAt(pose, SCALE) * Math.sin(doubleAt(pose, TURN));
      const shiftX = <f32>(doubleAt(pose, 0) - cosine * middleX + sine * middleY);
      const shiftY = <f32>(doubleAt(pose, 1) - sine * middleX - cosine * middleY);
      const seen = sumParts(
        template,
        templateWidth,
        templateHeight,
        step,
        image,
        width,
        height,
        <f32>cosine,
        <f32>sine,
        shiftX,
        shiftY,
        parts,
      );
      const score = seen < leastSeen ? -1 : correlationOfBest(parts, hidden);
      if (score > best) {
        best = score;
        hasRisen = move >= 0;
        move |= 1;
      } else setDouble(pose, parameter, before);
      if (move < 0 || (move & 7) < 7) continue;
      if (!hasRisen) pixels /= 2;
      if (pixels < <f64>step / 4 || (move >= 15 && best < hopeless)) break;
      hasRisen = false;
    }
    setDouble(pose, SCORE, best);
  }
}
