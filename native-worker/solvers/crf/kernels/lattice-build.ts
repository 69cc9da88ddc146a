// Builds a permutohedral lattice. In the basis of its own axes the lattice is the integer grid, with each cube cut
// into simplices by the order of a point's fractional coordinates. A vertex's key packs its coordinates into 64 bits.
//
// Points come in chunks, each with its own numbering ("slots") of the vertices that it touches, so that threads
// never write to the same place. Four points share a record per corner: four 16-bit slots, then four 16-bit weights.
import { threadScratch } from '../../../parallel/kernels/thread';
import { addProduct, lanesBefore, word } from '../../imaging/kernels/lanes';

export const CHUNK_BITS = 13;
const CHUNK_TABLE_BITS = 16;
const COORDINATE_BITS = 12;
const FRACTION_BITS = 15;
const AXIS_BITS = 3;

function axisStep(axis: i32): u64 {
  return u64(1) << u64(axis * COORDINATE_BITS);
}

function keyAt(keys: usize, index: i32): u64 {
  return load<u64>(keys + ((<usize>index) << 3));
}

/** The cell of an open-addressed table that holds the key's index plus one, or else the empty cell for it. */
function findCell(table: usize, tableBits: i32, keys: usize, key: u64): usize {
  const golden = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
  let cell = <i32>((key * golden) >> u64(64 - tableBits));
  let entry = load<i32>(table + word(cell));
  while (entry != 0 && keyAt(keys, entry - 1) != key) {
    cell = (cell + 1) & ((1 << tableBits) - 1);
    entry = load<i32>(table + word(cell));
  }
  return table + word(cell);
}

/** Writes four points' cubes, and their fractions in falling order, each with its axis in the low bits. */
function placePoints(features: usize, stride: usize, dimensions: i32, basis: usize, cubes: usize, order: usize): void {
  for (let axis = 0; axis < dimensions; axis++) {
    let coordinate = f32x4.splat(0);
    for (let feature = 0; feature < dimensions; feature++) {
      const factor = v128.load32_splat(basis + word(axis * dimensions + feature));
      coordinate = addProduct(coordinate, factor, v128.load(features + <usize>feature * stride));
    }
    const fixed = i32x4.trunc_sat_f32x4_s(f32x4.mul(coordinate, f32x4.splat(<f32>(1 << FRACTION_BITS))));
    v128.store(cubes + word(axis * 4), i32x4.shr_s(fixed, FRACTION_BITS));
    const fraction = v128.and(fixed, i32x4.splat((1 << FRACTION_BITS) - 1));
    let sinking = v128.or(i32x4.shl(fraction, AXIS_BITS), i32x4.splat(axis));
    for (let rank = 0; rank < axis; rank++) {
      const held = v128.load(order + word(rank * 4));
      v128.store(order + word(rank * 4), i32x4.max_s(held, sinking));
      sinking = i32x4.min_s(held, sinking);
    }
    v128.store(order + word(axis * 4), sinking);
  }
  v128.store(order + word(dimensions * 4), i32x4.splat(0));
}

/** The barycentric weights are the gaps between the sorted fractions. Lanes past the last point get none. */
function storeWeights(order: usize, dimensions: i32, lanes: i32, records: usize): void {
  let above = i32x4.splat(1 << FRACTION_BITS);
  for (let corner = 0; corner <= dimensions; corner++) {
    const fraction = i32x4.shr_u(v128.load(order + word(corner * 4)), AXIS_BITS);
    const weight = lanesBefore(lanes, 0, i32x4.sub(above, fraction));
    v128.store64_lane(records + word(corner * 4), i16x8.narrow_i32x4_u(weight, weight), 0, 8);
    above = fraction;
  }
}

/** Fills a chunk's records, and lists the keys of its slots. The scratch holds 256 bytes and the chunk's table. */
export function latticeLocate(
  begin: i32,
  end: i32,

  features: usize,
  stride: i32,
  dimensions: i32,
  basis: usize,
  records: usize,
  slotKeys: usize,
  slotCounts: usize,
  scratch: usize,
): void {
  const cubes = threadScratch(scratch);
  const order = cubes + 128;
  const table = cubes + 256;
  const keys = slotKeys + ((<usize>begin * <usize>(dimensions + 1)) << 3);
  memory.fill(table, 0, word(1 << CHUNK_TABLE_BITS));
  let count = 0;
  for (let point = begin; point < end; point += 4) {
    const record = records + word(point) * <usize>(dimensions + 1);
    placePoints(features + word(point), <usize>stride, dimensions, basis, cubes, order);
    const lanes = min(4, end - point);
    storeWeights(order, dimensions, lanes, record);
    for (let lane = 0; lane < lanes; lane++) {
      let key: u64 = 0;
      for (let axis = dimensions - 1; axis >= 0; axis--)
        key = (key << COORDINATE_BITS) + <i64>load<i32>(cubes + word(axis * 4 + lane));
      for (let corner = 0; corner <= dimensions; corner++) {
        const cell = findCell(table, CHUNK_TABLE_BITS, keys, key);
        if (load<i32>(cell) == 0) {
          store<u64>(keys + ((<usize>count) << 3), key);
          store<i32>(cell, ++count);
        }
        store<u16>(record + word(corner * 4) + ((<usize>lane) << 1), <u16>(load<i32>(cell) - 1));
        key += axisStep(load<i32>(order + word(corner * 4 + lane)) & ((1 << AXIS_BITS) - 1));
      }
    }
  }
  store<i32>(slotCounts + word(begin >> CHUNK_BITS), count);
}

/** Gives each key its vertex, adding new vertices after the `count` known ones, and returns how many there are. */
export function latticeNumber(
  newKeys: usize,
  newCount: i32,
  table: usize,
  tableBits: i32,
  keys: usize,
  count: i32,
  vertices: usize,
): i32 {
  for (let index = 0; index < newCount; index++) {
    const key = keyAt(newKeys, index);
    const cell = findCell(table, tableBits, keys, key);
    if (load<i32>(cell) == 0) {
      store<u64>(keys + ((<usize>count) << 3), key);
      store<i32>(cell, ++count);
    }
    if (vertices) store<i32>(vertices + word(index), load<i32>(cell) - 1);
  }
  return count;
}

/**
 * Writes, for each axis and vertex, the rows of the two neighbours. Vertex v has row v + 1, and row 0, which stays
 * empty, stands for a missing neighbour. The last axis runs along the cube's diagonal.
 */
export function latticeLink(
  begin: i32,
  end: i32,
  table: usize,
  tableBits: i32,
  keys: usize,
  count: i32,
  dimensions: i32,
  neighbours: usize,
): void {
  let diagonal: u64 = 0;
  for (let axis = 0; axis <= dimensions; axis++) {
    const step = axis < dimensions ? axisStep(axis) : diagonal;
    const pairs = neighbours + word(2 * axis) * <usize>count;
    for (let vertex = begin; vertex < end; vertex++) {
      const next = load<i32>(findCell(table, tableBits, keys, keyAt(keys, vertex) + step));
      if (next == 0) continue;
      store<i32>(pairs + word(2 * vertex), next);
      store<i32>(pairs + word(2 * next - 1), vertex + 1);
    }
    diagonal += step;
  }
}

/** Sorts the slots by vertex: those of vertex v are `members` from `starts[v]` to `starts[v + 1]`. */
export function latticeGroup(slotVertices: usize, slots: i32, vertices: i32, starts: usize, members: usize): void {
  for (let slot = 0; slot < slots; slot++) {
    const start = starts + word(load<i32>(slotVertices + word(slot)));
    store<i32>(start, load<i32>(start) + 1);
  }
  for (let vertex = 0; vertex < vertices; vertex++) {
    const start = starts + word(vertex);
    store<i32>(start, load<i32>(start) + load<i32>(start, 4), 4);
  }
  for (let slot = slots - 1; slot >= 0; slot--) {
    const start = starts + word(load<i32>(slotVertices + word(slot)));
    store<i32>(start, load<i32>(start) - 1);
    store<i32>(members + word(load<i32>(start)), slot);
  }
}
