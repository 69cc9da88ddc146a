// Zero-mean normalised correlation (ZNCC) of a template with an image under a similarity, and its local maximum.
import { nth } from '../../../parallel/kernels/struct';
import { threadScratch } from '../../../parallel/kernels/thread';
import {
  addProduct,
  clamp,
  floatAt,
  fourAt,
  intAt,
  offset,
  setFloat,
  setInt,
  sumLanes,
} from '../../imaging/kernels/lanes';
import { FloatPlane } from '../../imaging/kernels/plane';

/** The template's centre lies at (x, y) in the image. `rotation` is in radians. */
@unmanaged
export class PoseEstimate {
  x: f64;
  y: f64;
  rotation: f64;
  scale: f64;
  score: f64 = 0;
}

/** Every `step`-th pixel of a template, listed block by block. Each block is padded with NaN to a multiple of four. */
@unmanaged
export class TemplateSamples {
  step: i32;
  centreX: f32;
  centreY: f32;
  /** Places are measured from the centre, and values from the centre's. */
  x: usize;
  y: usize;
  values: usize;
  /** It says where each block's samples end. */
  ends: usize;
  count: i32 = 0;
}

@unmanaged
export class PoseSearch {
  samples: TemplateSamples;
  image: FloatPlane;
  /** This many of the template's 16 blocks may be left out. */
  occludedBlocks: i32;
  /** A pose scores -1 if less than this share of the template is in the image. */
  minVisible: f32;
  rounds: i32;
  minScale: f64;
  maxScale: f64;
  /** A pose that is still under this score after two rounds is left where it is. */
  abandonBelow: f64;
}

/** The template has this many blocks along each side. */
const GRID = 4;
/** A block's sums are three pairs of doubles: of both images' values, of their squares, and of products and pixels. */
const BLOCK_BYTES: usize = 48;

/** The sums were made in single precision, so an energy under a hundred-thousandth of the squares counts as flat. */
function correlationOf(values: v128, squares: v128, joint: v128): f64 {
  const pixels = f64x2.extract_lane(joint, 1);
  const energies = f64x2.sub(squares, f64x2.div(f64x2.mul(values, values), f64x2.splat(pixels)));
  const textured = f64x2.gt(energies, f64x2.add(f64x2.mul(squares, f64x2.splat(1e-5)), f64x2.splat(1e-8 * pixels)));
  if (!i64x2.all_true(textured)) return 0;
  const product =
    f64x2.extract_lane(joint, 0) - (f64x2.extract_lane(values, 0) * f64x2.extract_lane(values, 1)) / pixels;
  return min(product / sqrt(f64x2.extract_lane(energies, 0) * f64x2.extract_lane(energies, 1)), 1);
}

/** The correlation over the whole, less one block. */
function correlationWithout(whole: usize, block: usize): f64 {
  return correlationOf(
    f64x2.sub(v128.load(whole), v128.load(block)),
    f64x2.sub(v128.load(whole, 16), v128.load(block, 16)),
    f64x2.sub(v128.load(whole, 32), v128.load(block, 32)),
  );
}

function addSums(sums: usize, values: v128, squares: v128, joint: v128): void {
  v128.store(sums, f64x2.add(v128.load(sums), values));
  v128.store(sums, f64x2.add(v128.load(sums, 16), squares), 16);
  v128.store(sums, f64x2.add(v128.load(sums, 32), joint), 32);
}

/** Leaves out, one at a time, the blocks whose loss raises the correlation most. */
function correlationOfBest(blocks: usize, hidden: i32): f64 {
  const whole = blocks + <usize>(GRID * GRID) * BLOCK_BYTES;
  for (let block = blocks; block < whole; block += BLOCK_BYTES)
    addSums(whole, v128.load(block), v128.load(block, 16), v128.load(block, 32));
  let best = correlationOf(v128.load(whole), v128.load(whole, 16), v128.load(whole, 32));
  for (let round = 0; round < hidden; round++) {
    let worst: usize = 0;
    for (let block = blocks; block < whole; block += BLOCK_BYTES) {
      const correlation = correlationWithout(whole, block);
      if (correlation <= best) continue;
      best = correlation;
      worst = block;
    }
    if (!worst) break;
    addSums(whole, f64x2.neg(v128.load(worst)), f64x2.neg(v128.load(worst, 16)), f64x2.neg(v128.load(worst, 32)));
    memory.fill(worst, 0, BLOCK_BYTES);
  }
  return best;
}

export function listSamples(template: FloatPlane, samples: TemplateSamples): void {
  const step = samples.step;
  const origin = floatAt(template.data, <i32>samples.centreY * template.width + <i32>samples.centreX);
  let listed = 0;
  for (let block = 0; block < GRID * GRID; block++) {
    for (let row = step >> 1; row < template.height; row += step) {
      if ((row * GRID) / template.height != block / GRID) continue;
      for (let column = step >> 1; column < template.width; column += step) {
        if ((column * GRID) / template.width != block % GRID) continue;
        setFloat(samples.x, listed, <f32>column - samples.centreX);
        setFloat(samples.y, listed, <f32>row - samples.centreY);
        setFloat(samples.values, listed++, floatAt(template.data, row * template.width + column) - origin);
        samples.count++;
      }
    }
    while (listed & 3) setFloat(samples.x, listed++, NaN);
    setInt(samples.ends, block, listed);
  }
}

/** Interpolates along one row at four places, given by their byte offsets and fractions. */
function alongRow(row: usize, offsets: v128, fractions: v128): v128 {
  const front = v128.load64_lane(
    row + <usize>i32x4.extract_lane(offsets, 1),
    v128.load64_zero(row + <usize>i32x4.extract_lane(offsets, 0)),
    1,
  );
  const back = v128.load64_lane(
    row + <usize>i32x4.extract_lane(offsets, 3),
    v128.load64_zero(row + <usize>i32x4.extract_lane(offsets, 2)),
    1,
  );
  const left = v128.shuffle<f32>(front, back, 0, 2, 4, 6);
  return addProduct(left, fractions, f32x4.sub(v128.shuffle<f32>(front, back, 1, 3, 5, 7), left));
}

/** `blocks` is working space for the sums of 17 blocks. */
function scoreOf(search: PoseSearch, pose: PoseEstimate, blocks: usize): f64 {
  const samples = search.samples;
  const image = search.image.data;
  const width = search.image.width;
  const height = search.image.height;
  const cosine = f32x4.splat(<f32>(pose.scale * Math.cos(pose.rotation)));
  const sine = f32x4.splat(<f32>(pose.scale * Math.sin(pose.rotation)));
  const centreX = f32x4.splat(<f32>pose.x);
  const centreY = f32x4.splat(<f32>pose.y);
  const right = f32x4.splat(<f32>(width - 1));
  const bottom = f32x4.splat(<f32>(height - 1));
  const zero = f32x4.splat(0);
  // Measured from a value of their own, bright pixels lose no precision in their squares.
  const origin = f32x4.splat(floatAt(image, clamp(<i32>pose.y, height) * width + clamp(<i32>pose.x, width)));
  memory.fill(blocks, 0, <usize>(GRID * GRID + 1) * BLOCK_BYTES);
  let visible = 0;
  for (let block = 0, i = 0; block < GRID * GRID; block++) {
    let templateSum = zero;
    let imageSum = zero;
    let templateSquares = zero;
    let imageSquares = zero;
    let products = zero;
    let count = 0;
    for (const end = intAt(samples.ends, block); i < end; i += 4) {
      const u = fourAt(samples.x, i);
      const v = fourAt(samples.y, i);
      let x = f32x4.sub(addProduct(centreX, cosine, u), f32x4.mul(sine, v));
      let y = addProduct(addProduct(centreY, sine, u), cosine, v);
      const inside = v128.and(
        v128.and(f32x4.ge(x, zero), f32x4.lt(x, right)),
        v128.and(f32x4.ge(y, zero), f32x4.lt(y, bottom)),
      );
      x = v128.and(x, inside);
      y = v128.and(y, inside);
      const column = f32x4.floor(x);
      const row = f32x4.floor(y);
      const offsets = i32x4.shl(
        i32x4.add(i32x4.mul(i32x4.trunc_sat_f32x4_s(row), i32x4.splat(width)), i32x4.trunc_sat_f32x4_s(column)),
        2,
      );
      const upper = alongRow(image, offsets, f32x4.sub(x, column));
      const lower = alongRow(offset(image, width), offsets, f32x4.sub(x, column));
      const found = v128.and(addProduct(f32x4.sub(upper, origin), f32x4.sub(y, row), f32x4.sub(lower, upper)), inside);
      const expected = v128.and(fourAt(samples.values, i), inside);
      templateSum = f32x4.add(templateSum, expected);
      imageSum = f32x4.add(imageSum, found);
      templateSquares = addProduct(templateSquares, expected, expected);
      imageSquares = addProduct(imageSquares, found, found);
      products = addProduct(products, expected, found);
      count += popcnt(i32x4.bitmask(inside));
    }
    const values = f64x2(sumLanes(templateSum), sumLanes(imageSum));
    const squares = f64x2(sumLanes(templateSquares), sumLanes(imageSquares));
    addSums(blocks + <usize>block * BLOCK_BYTES, values, squares, f64x2(sumLanes(products), count));
    visible += count;
  }
  return <f32>visible / <f32>samples.count < search.minVisible ? -1 : correlationOfBest(blocks, search.occludedBlocks);
}

/** Moves parameter 0 to 3 (x, y, rotation, scale) by about `pixels`, and keeps the move if the score rises. */
function tryMove(search: PoseSearch, pose: PoseEstimate, parameter: i32, pixels: f64, blocks: usize): bool {
  // A rotation or a change of scale moves a typical pixel by this many times its size.
  const lever = 0.7 * Math.hypot(search.samples.centreX, search.samples.centreY);
  const address = changetype<usize>(pose) + 8 * <usize>parameter;
  const before = load<f64>(address);
  if (parameter < 3) store<f64>(address, before + (parameter < 2 ? pixels : pixels / lever));
  else pose.scale = min(max(before * (1 + pixels / lever), search.minScale), search.maxScale);
  const score = scoreOf(search, pose, blocks);
  const rises = score > pose.score;
  if (rises) pose.score = score;
  else store<f64>(address, before);
  return rises;
}

/** Scores a range of poses, and improves each by pattern search: the step is halved whenever no parameter gains by it. */
export function optimisePoses(begin: i32, end: i32, search: PoseSearch, poses: PoseEstimate, scratch: usize): void {
  const blocks = threadScratch(scratch);
  for (let index = begin; index < end; index++) {
    const pose = nth(poses, index);
    pose.score = scoreOf(search, pose, blocks);
    let pixels = <f64>search.samples.step;
    for (let round = 0; round < search.rounds && pixels >= <f64>search.samples.step / 4; round++) {
      if (round >= 2 && pose.score < search.abandonBelow) break;
      let moved = false;
      for (let parameter = 0; parameter < 4; parameter++)
        if (tryMove(search, pose, parameter, pixels, blocks) || tryMove(search, pose, parameter, -pixels, blocks))
          moved = true;
      if (!moved) pixels /= 2;
    }
  }
}
