// What PNG and TIFF do to rows before compressing them. Both buffers need 16 bytes of slack at their ends.

const SUB_FILTER: u8 = 1;

/** TIFF's horizontal predictor: each sample, of one or two bytes, less the same one of the pixel before. */
export function predictRows(
  source: usize,
  rows: i32,
  rowBytes: i32,
  pixelBytes: i32,
  sampleBytes: i32,
  out: usize,
): void {
  for (let row = 0; row < rows; row++, source += rowBytes, out += rowBytes) {
    v128.store(out, v128.load(source));
    for (let at = pixelBytes; at < rowBytes; at += 16) {
      const here = v128.load(source + at);
      const left = v128.load(source + at - pixelBytes);
      v128.store(out + at, sampleBytes == 1 ? i8x16.sub(here, left) : i16x8.sub(here, left));
    }
  }
}

/** PNG's Sub filter: each row is the filter's number, then its big-endian bytes less those of the pixel before. */
export function filterPngRows(
  source: usize,
  rows: i32,
  rowBytes: i32,
  pixelBytes: i32,
  sampleBytes: i32,
  out: usize,
): void {
  const inOrder = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const order = v128.xor(inOrder, i8x16.splat(<i8>(sampleBytes - 1)));
  for (let row = 0; row < rows; row++, source += rowBytes, out += rowBytes) {
    store<u8>(out++, SUB_FILTER);
    v128.store(out, i8x16.swizzle(v128.load(source), order));
    for (let at = pixelBytes; at < rowBytes; at += 16) {
      const difference = i8x16.sub(v128.load(source + at), v128.load(source + at - pixelBytes));
      v128.store(out + at, i8x16.swizzle(difference, order));
    }
  }
}

const ADLER_MODULUS: u32 = 65521;
/** The sums of this many bytes stay within 32 bits (RFC 1950). */
const ADLER_RUN = 5552;

function laneSum(lanes: v128): u32 {
  return (
    i32x4.extract_lane(lanes, 0) +
    i32x4.extract_lane(lanes, 1) +
    i32x4.extract_lane(lanes, 2) +
    i32x4.extract_lane(lanes, 3)
  );
}

/** Continues zlib's checksum, which Node does not offer. The first `previous` is 1. */
export function adler32(bytes: usize, length: i32, previous: i32): i32 {
  let low = (<u32>previous) & 0xffff;
  let high = (<u32>previous) >> 16;
  while (length > 0) {
    const run = min(length, ADLER_RUN);
    const end = bytes + run;
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    for (; bytes + 16 <= end; bytes += 16) {
      const block = v128.load(bytes);
      const first = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(block), i16x8(16, 15, 14, 13, 12, 11, 10, 9));
      const second = i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(block), i16x8(8, 7, 6, 5, 4, 3, 2, 1));
      weighted = i32x4.add(weighted, i32x4.add(first, second));
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(block)));
    }
    high += low * (run & ~15) + 16 * laneSum(earlierSums) + laneSum(weighted);
    low += laneSum(sums);
    for (; bytes < end; bytes++) high += low += load<u8>(bytes);
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
    length -= run;
  }
  return (high << 16) | low;
}
