// Zero-mean normalised correlation (ZNCC) of a template with an image under a similarity, and its local maximum.
import { nth } from '../../../parallel/kernels/struct';
import { threadScratch } from '../../../parallel/kernels/thread';
import { floatAt, offset } from '../../imaging/kernels/lanes';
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

@unmanaged
export class PoseSearch {
  template: FloatPlane;
  centreX: f64;
  centreY: f64;
  /** Every `step`-th pixel of the template is compared. */
  step: i32;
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

function correlationOf(values: v128, squares: v128, joint: v128): f64 {
  const pixels = f64x2.extract_lane(joint, 1);
  const energies = f64x2.sub(squares, f64x2.div(f64x2.mul(values, values), f64x2.splat(pixels)));
  const textured = f64x2.gt(energies, f64x2.add(f64x2.mul(squares, f64x2.splat(1e-9)), f64x2.splat(1e-8 * pixels)));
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

function bilinear(plane: usize, width: i32, x: f32, y: f32): f32 {
  const at = offset(plane, <i32>y * width + <i32>x);
  const across = x - floor(x);
  const upper = floatAt(at, 0) + across * (floatAt(at, 1) - floatAt(at, 0));
  const lower = floatAt(at, width) + across * (floatAt(at, width + 1) - floatAt(at, width));
  return upper + (y - floor(y)) * (lower - upper);
}

/** `blocks` is working space for the sums of 17 blocks. */
function scoreOf(search: PoseSearch, pose: PoseEstimate, blocks: usize): f64 {
  const template = search.template;
  const image = search.image;
  const step = search.step;
  const cosine = pose.scale * Math.cos(pose.rotation);
  const sine = pose.scale * Math.sin(pose.rotation);
  const shiftX = <f32>(pose.x - cosine * search.centreX + sine * search.centreY);
  const shiftY = <f32>(pose.y - sine * search.centreX - cosine * search.centreY);
  const blocksPerColumn = <f32>GRID / <f32>template.width;
  memory.fill(blocks, 0, <usize>(GRID * GRID + 1) * BLOCK_BYTES);
  let samples = 0;
  let visible = 0;
  for (let row = step >> 1; row < template.height; row += step) {
    const rowBlocks = blocks + <usize>((row * GRID) / template.height) * GRID * BLOCK_BYTES;
    const rowX = shiftX - <f32>sine * <f32>row;
    const rowY = shiftY + <f32>cosine * <f32>row;
    for (let column = step >> 1; column < template.width; column += step, samples++) {
      const x = rowX + <f32>cosine * <f32>column;
      const y = rowY + <f32>sine * <f32>column;
      if (!(x >= 0 && y >= 0 && x < <f32>(image.width - 1) && y < <f32>(image.height - 1))) continue;
      const expected = <f64>floatAt(template.data, row * template.width + column);
      const found = <f64>bilinear(image.data, image.width, x, y);
      const values = f64x2(expected, found);
      const block = rowBlocks + <usize>(<i32>(<f32>column * blocksPerColumn)) * BLOCK_BYTES;
      addSums(block, values, f64x2.mul(values, values), f64x2(expected * found, 1));
      visible++;
    }
  }
  return <f32>visible / <f32>samples < search.minVisible ? -1 : correlationOfBest(blocks, search.occludedBlocks);
}

/** Moves parameter 0 to 3 (x, y, rotation, scale) by about `pixels`, and keeps the move if the score rises. */
function tryMove(search: PoseSearch, pose: PoseEstimate, parameter: i32, pixels: f64, blocks: usize): bool {
  // A rotation or a change of scale moves a typical pixel by this many times its size.
  const lever = 0.7 * sqrt(search.centreX * search.centreX + search.centreY * search.centreY);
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
    let pixels = <f64>search.step;
    for (let round = 0; round < search.rounds && pixels >= <f64>search.step / 4; round++) {
      if (round >= 2 && pose.score < search.abandonBelow) break;
      let moved = false;
      for (let parameter = 0; parameter < 4; parameter++)
        if (tryMove(search, pose, parameter, pixels, blocks) || tryMove(search, pose, parameter, -pixels, blocks))
          moved = true;
      if (!moved) pixels /= 2;
    }
  }
}
