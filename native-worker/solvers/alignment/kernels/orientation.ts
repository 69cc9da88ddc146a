// Channels that show which way edges run, and the matching of blocks of them.
import { addProduct, floatAt, fourAt, intAt, known, setFloat, setFour, sumLanes } from '../../imaging/kernels/lanes';

/** Writes each row's sum of gradient magnitudes and its count of known pixels. */
export function sumMagnitudes(begin: i32, end: i32, width: i32, across: usize, down: usize, sums: usize): void {
  for (let y = begin; y < end; y++) {
    let sum: f32 = 0;
    let count: f32 = 0;
    for (let at = y * width; at < (y + 1) * width; at++) {
      const magnitude = sqrt(floatAt(across, at) * floatAt(across, at) + floatAt(down, at) * floatAt(down, at));
      if (isNaN(magnitude)) continue;
      sum += magnitude;
      count++;
    }
    setFloat(sums, 2 * y, sum);
    setFloat(sums, 2 * y + 1, count);
  }
}

/** Replaces a gradient g, as a complex number, by `gain` g² / (|g|² + softness²). */
export function doubleAngles(begin: i32, end: i32, across: usize, down: usize, softness: f32, gain: f32): void {
  for (let at = begin; at < end; at += 4) {
    const x = fourAt(across, at);
    const y = fourAt(down, at);
    const scale = f32x4.div(f32x4.splat(gain), addProduct(addProduct(f32x4.splat(softness * softness), x, x), y, y));
    setFour(across, at, f32x4.mul(f32x4.sub(f32x4.mul(x, x), f32x4.mul(y, y)), scale));
    setFour(down, at, f32x4.mul(f32x4.mul(f32x4.add(x, x), y), scale));
  }
}

/** Two pictures of one size, each of two channels, and the square blocks to compare. */
@unmanaged
class BlockSearch {
  width: i32;
  fixedCosines: usize;
  fixedSines: usize;
  movedCosines: usize;
  movedSines: usize;
  /** Each block has its left and top, at least `reach` inside the pictures. Its side is a multiple of four. */
  corners: usize;
  side: i32;
  reach: i32;
}

// These are the sums over one channel of one block, of the pixels that are known in both pictures.
let covariance: f32 = 0;
let fixedVariance: f32 = 0;
let movedVariance: f32 = 0;
let pixels: f32 = 0;

function addMoments(search: BlockSearch, fixed: usize, moved: usize, corner: i32, shift: i32): void {
  let count = f32x4.splat(0);
  let sumA = count;
  let sumB = count;
  let sumAA = count;
  let sumAB = count;
  let sumBB = count;
  for (let y = 0; y < search.side; y++) {
    for (let at = corner + y * search.width, last = at + search.side; at < last; at += 4) {
      const both = known(f32x4.add(fourAt(fixed, at), fourAt(moved, at + shift)));
      const a = v128.and(fourAt(fixed, at), both);
      const b = v128.and(fourAt(moved, at + shift), both);
      count = i32x4.sub(count, both);
      sumA = f32x4.add(sumA, a);
      sumB = f32x4.add(sumB, b);
      sumAA = addProduct(sumAA, a, a);
      sumAB = addProduct(sumAB, a, b);
      sumBB = addProduct(sumBB, b, b);
    }
  }
  pixels = sumLanes(f32x4.convert_i32x4_s(count));
  covariance += sumLanes(sumAB) - (sumLanes(sumA) * sumLanes(sumB)) / pixels;
  fixedVariance += sumLanes(sumAA) - (sumLanes(sumA) * sumLanes(sumA)) / pixels;
  movedVariance += sumLanes(sumBB) - (sumLanes(sumB) * sumLanes(sumB)) / pixels;
}

/** The correlation of both channels together, or NaN if under half of the block is known. */
function correlationAt(search: BlockSearch, corner: i32, shift: i32): f32 {
  covariance = fixedVariance = movedVariance = 0;
  addMoments(search, search.fixedCosines, search.movedCosines, corner, shift);
  addMoments(search, search.fixedSines, search.movedSines, corner, shift);
  return pixels * 2 < <f32>(search.side * search.side) ? NaN : covariance / sqrt(fixedVariance * movedVariance);
}

/** Writes four floats for each block: its best shift across and down, its correlation unshifted, and the lesser variance. */
export function matchBlocks(begin: i32, end: i32, search: BlockSearch, out: usize): void {
  for (let block = begin; block < end; block++) {
    const corner = intAt(search.corners, 2 * block + 1) * search.width + intAt(search.corners, 2 * block);
    const unshifted = correlationAt(search, corner, 0);
    setFloat(out, 4 * block + 2, unshifted);
    setFloat(out, 4 * block + 3, min(fixedVariance, movedVariance) / pixels);
    if (isNaN(unshifted)) continue;
    let best: f32 = -1;
    for (let dy = -search.reach; dy <= search.reach; dy++) {
      for (let dx = -search.reach; dx <= search.reach; dx++) {
        const correlation = correlationAt(search, corner, dy * search.width + dx);
        if (!(correlation > best)) continue;
        best = correlation;
        setFloat(out, 4 * block, <f32>dx);
        setFloat(out, 4 * block + 1, <f32>dy);
      }
    }
  }
}
