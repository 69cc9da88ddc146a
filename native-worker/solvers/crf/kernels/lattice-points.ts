// Moves values between points and their chunk's slots; lattice-build.ts describes the records.
// One channel takes a float per slot and up to four take a vector. Ordered filtering takes a float per level.
import { addFloat, addProduct, word } from '../../imaging/kernels/lanes';

import { CHUNK_BITS } from './lattice-build';

@unmanaged
class LatticePoints {
  records: usize;
  corners: i32;
  firstSlots: usize;
}

function weightsOf(record: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_u(record, 8));
}

function slotOf(record: usize, lane: usize): usize {
  return <usize>load<u16>(record + (lane << 1));
}

function addVector(address: usize, factor: v128, value: v128): void {
  v128.store(address, addProduct(v128.load(address), factor, value));
}

/** Where the rows of the chunk that starts at `begin` are. */
function chunkRows(rows: usize, rowBytes: usize, points: LatticePoints, begin: i32): usize {
  return rows + <usize>load<i32>(points.firstSlots + word(begin >> CHUNK_BITS)) * rowBytes;
}

export function latticeSplatOne(
  begin: i32,
  end: i32,
  points: LatticePoints,
  rows: usize,
  scale: usize,
  source: usize,
): void {
  const own = chunkRows(rows, 4, points, begin);
  const corners = points.corners;
  let record = points.records + word(begin) * <usize>corners;
  for (let at = word(begin); at < word(end); at += 16) {
    const values = f32x4.mul(v128.load(source + at), v128.load(scale + at));
    for (const last = record + word(4 * corners); record < last; record += 16) {
      const shares = f32x4.mul(values, weightsOf(record));
      addFloat(own + (slotOf(record, 0) << 2), f32x4.extract_lane(shares, 0));
      addFloat(own + (slotOf(record, 1) << 2), f32x4.extract_lane(shares, 1));
      addFloat(own + (slotOf(record, 2) << 2), f32x4.extract_lane(shares, 2));
      addFloat(own + (slotOf(record, 3) << 2), f32x4.extract_lane(shares, 3));
    }
  }
}

export function latticeSliceOne(
  begin: i32,
  end: i32,
  points: LatticePoints,
  rows: usize,
  scale: usize,
  target: usize,
): void {
  const own = chunkRows(rows, 4, points, begin);
  const corners = points.corners;
  let record = points.records + word(begin) * <usize>corners;
  for (let at = word(begin); at < word(end); at += 16) {
    let sum = f32x4.splat(0);
    for (const last = record + word(4 * corners); record < last; record += 16) {
      let values = v128.load32_zero(own + (slotOf(record, 0) << 2));
      values = v128.load32_lane(own + (slotOf(record, 1) << 2), values, 1);
      values = v128.load32_lane(own + (slotOf(record, 2) << 2), values, 2);
      values = v128.load32_lane(own + (slotOf(record, 3) << 2), values, 3);
      sum = addProduct(sum, values, weightsOf(record));
    }
    addVector(target + at, v128.load(scale + at), sum);
  }
}

/** Splats from one to four planes. */
export function latticeSplatFour(
  begin: i32,
  end: i32,
  points: LatticePoints,
  rows: usize,
  scale: usize,
  source: usize,
  stride: i32,
  channels: i32,
): void {
  const own = chunkRows(rows, 16, points, begin);
  const corners = points.corners;
  const second = source + <usize>min(1, channels - 1) * <usize>stride;
  const third = source + <usize>min(2, channels - 1) * <usize>stride;
  const fourth = source + <usize>min(3, channels - 1) * <usize>stride;
  let record = points.records + word(begin) * <usize>corners;
  for (let at = word(begin); at < word(end); at += 16) {
    const front01 = v128.shuffle<f32>(v128.load(source + at), v128.load(second + at), 0, 4, 1, 5);
    const front23 = v128.shuffle<f32>(v128.load(source + at), v128.load(second + at), 2, 6, 3, 7);
    const back01 = v128.shuffle<f32>(v128.load(third + at), v128.load(fourth + at), 0, 4, 1, 5);
    const back23 = v128.shuffle<f32>(v128.load(third + at), v128.load(fourth + at), 2, 6, 3, 7);
    const point0 = v128.shuffle<f64>(front01, back01, 0, 2);
    const point1 = v128.shuffle<f64>(front01, back01, 1, 3);
    const point2 = v128.shuffle<f64>(front23, back23, 0, 2);
    const point3 = v128.shuffle<f64>(front23, back23, 1, 3);
    const scales = v128.load(scale + at);
    for (const last = record + word(4 * corners); record < last; record += 16) {
      const weights = f32x4.mul(scales, weightsOf(record));
      addVector(own + (slotOf(record, 0) << 4), v128.shuffle<f32>(weights, weights, 0, 0, 0, 0), point0);
      addVector(own + (slotOf(record, 1) << 4), v128.shuffle<f32>(weights, weights, 1, 1, 1, 1), point1);
      addVector(own + (slotOf(record, 2) << 4), v128.shuffle<f32>(weights, weights, 2, 2, 2, 2), point2);
      addVector(own + (slotOf(record, 3) << 4), v128.shuffle<f32>(weights, weights, 3, 3, 3, 3), point3);
    }
  }
}

/** Slices into two to four planes. */
export function latticeSliceFour(
  begin: i32,
  end: i32,
  points: LatticePoints,
  rows: usize,
  scale: usize,
  target: usize,
  stride: i32,
  channels: i32,
): void {
  const own = chunkRows(rows, 16, points, begin);
  const corners = points.corners;
  const step = <usize>stride;
  let record = points.records + word(begin) * <usize>corners;
  for (let at = word(begin); at < word(end); at += 16) {
    let point0 = f32x4.splat(0);
    let point1 = point0;
    let point2 = point0;
    let point3 = point0;
    for (const last = record + word(4 * corners); record < last; record += 16) {
      const all = weightsOf(record);
      point0 = addProduct(point0, v128.shuffle<f32>(all, all, 0, 0, 0, 0), v128.load(own + (slotOf(record, 0) << 4)));
      point1 = addProduct(point1, v128.shuffle<f32>(all, all, 1, 1, 1, 1), v128.load(own + (slotOf(record, 1) << 4)));
      point2 = addProduct(point2, v128.shuffle<f32>(all, all, 2, 2, 2, 2), v128.load(own + (slotOf(record, 2) << 4)));
      point3 = addProduct(point3, v128.shuffle<f32>(all, all, 3, 3, 3, 3), v128.load(own + (slotOf(record, 3) << 4)));
    }
    const front01 = v128.shuffle<f32>(point0, point1, 0, 4, 1, 5);
    const front23 = v128.shuffle<f32>(point2, point3, 0, 4, 1, 5);
    const back01 = v128.shuffle<f32>(point0, point1, 2, 6, 3, 7);
    const back23 = v128.shuffle<f32>(point2, point3, 2, 6, 3, 7);
    const scales = v128.load(scale + at);
    addVector(target + at, scales, v128.shuffle<f64>(front01, front23, 0, 2));
    addVector(target + at + step, scales, v128.shuffle<f64>(front01, front23, 1, 3));
    if (channels > 2) addVector(target + at + 2 * step, scales, v128.shuffle<f64>(back01, back23, 0, 2));
    if (channels > 3) addVector(target + at + 3 * step, scales, v128.shuffle<f64>(back01, back23, 1, 3));
  }
}

/** Splats each point's scale at its own level. */
export function latticeSplatLevels(
  begin: i32,
  end: i32,
  points: LatticePoints,
  rows: usize,
  scale: usize,
  levels: usize,
  width: i32,
): void {
  const own = chunkRows(rows, word(width), points, begin);
  const corners = points.corners;
  for (let point = begin; point < end; point++) {
    const lane = <usize>(point & 3);
    const column = own + word(load<i32>(levels + word(point)));
    const value = load<f32>(scale + word(point));
    let record = points.records + word(point & ~3) * <usize>corners;
    for (const last = record + word(4 * corners); record < last; record += 16)
      addFloat(column + slotOf(record, lane) * word(width), value * <f32>load<u16>(record + (lane << 1), 8));
  }
}

/** Slices each point at its own level. */
export function latticeSliceLevels(
  begin: i32,
  end: i32,
  points: LatticePoints,
  rows: usize,
  scale: usize,
  levels: usize,
  width: i32,
  target: usize,
): void {
  const own = chunkRows(rows, word(width), points, begin);
  const corners = points.corners;
  for (let point = begin; point < end; point++) {
    const lane = <usize>(point & 3);
    const column = own + word(load<i32>(levels + word(point)));
    let sum: f32 = 0;
    let record = points.records + word(point & ~3) * <usize>corners;
    for (const last = record + word(4 * corners); record < last; record += 16)
      sum += load<f32>(column + slotOf(record, lane) * word(width)) * <f32>load<u16>(record + (lane << 1), 8);
    addFloat(target + word(point), sum * load<f32>(scale + word(point)));
  }
}
