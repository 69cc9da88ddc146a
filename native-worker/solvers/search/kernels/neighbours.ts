// Approximate nearest neighbours among a template's patches, which are 3 × 3 colour pixels projected on 16 axes.
// An image is three planes in a row, and `basis` 16 floats for each of a patch's 27 values.
import { addProduct, clamp, floatAt, fourAt, intAt, offset, setFloat, setInt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { FloatPlane } from '../../imaging/kernels/plane';

const AXES = 16;
const LEAF = 16;

/** The tree is complete: node n has children 2n and 2n + 1, and the root is 1. */
@unmanaged
export class PatchTree {
  count: i32;
  /** It is a power of two that leaves from 1 to 16 patches to each leaf. */
  leafCount: i32;
  /** It holds each inner node's axis and threshold. */
  splits: usize;
  /** A leaf holds 16 patches, axis by axis. `members` says which, and `leafOf` is its inverse. */
  leaves: usize;
  members: usize;
  leafOf: usize;
}

function describe(image: FloatPlane, x: i32, y: i32, basis: usize, out: usize): void {
  const width = image.width;
  const height = image.height;
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let channel = 0; channel < 3; channel++) {
    for (let dy = -1; dy <= 1; dy++) {
      const row = offset(image.data, (channel * height + clamp(y + dy, height)) * width);
      for (let dx = -1; dx <= 1; dx++, basis += 4 * AXES) {
        const value = v128.load32_splat(offset(row, clamp(x + dx, width)));
        a = addProduct(a, value, v128.load(basis));
        b = addProduct(b, value, v128.load(basis, 16));
        c = addProduct(c, value, v128.load(basis, 32));
        d = addProduct(d, value, v128.load(basis, 48));
      }
    }
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}

export function describePatches(begin: i32, end: i32, image: FloatPlane, basis: usize, patches: usize): void {
  for (let i = begin; i < end; i++) describe(image, i % image.width, i / image.width, basis, offset(patches, i * AXES));
}

/** The axis with the greatest variance over a sample of the patches. */
function widestAxis(patches: usize, order: usize, begin: i32, end: i32): i32 {
  const step = ((end - begin) >> 6) + 1;
  let widest = 0;
  let greatest: f32 = -1;
  for (let axis = 0; axis < AXES; axis++) {
    let sum: f32 = 0;
    let squares: f32 = 0;
    let count: f32 = 0;
    for (let i = begin; i < end; i += step, count += 1) {
      const value = floatAt(patches, intAt(order, i) * AXES + axis);
      sum += value;
      squares += value * value;
    }
    const spread = squares - (sum * sum) / count;
    if (spread <= greatest) continue;
    greatest = spread;
    widest = axis;
  }
  return widest;
}

/** Hoare's selection: orders the patches from `low` to `high` enough for `middle` to be in its place. */
function selectMiddle(keys: usize, order: usize, low: i32, high: i32, middle: i32): void {
  while (low < high) {
    const pivot = floatAt(keys, intAt(order, middle) * AXES);
    let up = low;
    let down = high;
    while (up <= down) {
      while (floatAt(keys, intAt(order, up) * AXES) < pivot) up++;
      while (floatAt(keys, intAt(order, down) * AXES) > pivot) down--;
      if (up > down) break;
      const held = intAt(order, up);
      setInt(order, up++, intAt(order, down));
      setInt(order, down--, held);
    }
    if (down < middle) low = up;
    if (middle < up) high = down;
  }
}

/** Where one of `parts` equal shares of `count` patches begins. */
function shareStart(count: i32, part: i32, parts: i32): i32 {
  return <i32>((<i64>count * part) / parts);
}

/** Splits at the median of the axis of greatest variance. `order` is working space. */
export function buildPatchTree(patches: usize, order: usize, tree: PatchTree): void {
  const count = tree.count;
  const leafCount = tree.leafCount;
  for (let i = 0; i < count; i++) setInt(order, i, i);
  for (let node = 1; node < leafCount; node++) {
    const parts = 1 << (31 - clz(node));
    const begin = shareStart(count, node - parts, parts);
    const end = shareStart(count, node - parts + 1, parts);
    const middle = shareStart(count, 2 * (node - parts) + 1, 2 * parts);
    const axis = widestAxis(patches, order, begin, end);
    selectMiddle(offset(patches, axis), order, begin, end - 1, middle);
    setInt(tree.splits, 2 * node, axis);
    setFloat(tree.splits, 2 * node + 1, floatAt(patches, intAt(order, middle) * AXES + axis));
  }
  for (let leaf = 0; leaf < leafCount; leaf++) {
    const last = shareStart(count, leaf + 1, leafCount) - 1;
    for (let slot = 0; slot < LEAF; slot++) {
      const patch = intAt(order, min(shareStart(count, leaf, leafCount) + slot, last));
      setInt(tree.members, leaf * LEAF + slot, patch);
      setInt(tree.leafOf, patch, leaf);
      for (let axis = 0; axis < AXES; axis++)
        setFloat(tree.leaves, (leaf * AXES + axis) * LEAF + slot, floatAt(patches, patch * AXES + axis));
    }
  }
}

function addSquaredGap(sum: v128, first: v128, second: v128): v128 {
  const gap = f32x4.sub(first, second);
  return addProduct(sum, gap, gap);
}

/** Positive floats order like their bits, so the lowest four can carry the slot. */
function withSlots(distances: v128, first: i32): v128 {
  return v128.or(v128.and(distances, i32x4.splat(-LEAF)), i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(first)));
}

/** The squared distance to a leaf's nearest patch in the high half, and that patch's slot among all leaves' in the low. */
function searchLeaf(leaves: usize, leaf: i32, query: usize): i64 {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let axis = 0, at = offset(leaves, leaf * AXES * LEAF); axis < AXES; axis++, at += 4 * LEAF) {
    const value = v128.load32_splat(offset(query, axis));
    a = addSquaredGap(a, value, fourAt(at, 0));
    b = addSquaredGap(b, value, fourAt(at, 4));
    c = addSquaredGap(c, value, fourAt(at, 8));
    d = addSquaredGap(d, value, fourAt(at, 12));
  }
  let least = i32x4.min_s(
    i32x4.min_s(withSlots(a, 0), withSlots(b, 4)),
    i32x4.min_s(withSlots(c, 8), withSlots(d, 12)),
  );
  least = i32x4.min_s(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  const best = min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1));
  return ((<i64>(best & -LEAF)) << 32) | (<i64>(leaf * LEAF + (best & (LEAF - 1))));
}

/**
 * For rows of the image, finds each patch's nearest in the template. It searches the patch's own leaf, and those of the
 * patches that continue the matches to its left and above. `scratch` holds 64 bytes per thread.
 */
export function nearestPatches(
  begin: i32,
  end: i32,
  firstRow: i32,
  image: FloatPlane,
  basis: usize,
  templateWidth: i32,
  tree: PatchTree,
  field: usize,
  scratch: usize,
): void {
  const width = image.width;
  const count = tree.count;
  const leafCount = tree.leafCount;
  const query = threadScratch(scratch);
  for (let y = firstRow + begin; y < firstRow + end; y++) {
    for (let x = 0, pixel = y * width; x < width; x++, pixel++) {
      describe(image, x, y, basis, query);
      let node = 1;
      while (node < leafCount)
        node = 2 * node + <i32>(floatAt(query, intAt(tree.splits, 2 * node)) >= floatAt(tree.splits, 2 * node + 1));
      const own = node - leafCount;
      const fromLeft = x > 0 ? intAt(tree.leafOf, min(intAt(field, pixel - 1) + 1, count - 1)) : own;
      const hasAbove = y > firstRow + begin;
      const fromAbove = hasAbove
        ? intAt(tree.leafOf, min(intAt(field, pixel - width) + templateWidth, count - 1))
        : own;
      let best = searchLeaf(tree.leaves, own, query);
      if (fromLeft != own) best = min(best, searchLeaf(tree.leaves, fromLeft, query));
      if (fromAbove != own && fromAbove != fromLeft) best = min(best, searchLeaf(tree.leaves, fromAbove, query));
      setInt(field, pixel, intAt(tree.members, <i32>best));
    }
  }
}
