// The flow data term: how unlike a point of one picture is to where a similarity takes it in the other. A similarity is the four floats
// (a, b, x, y), and takes the point p to (a + ib) p + (x + iy).
import { nth } from '../../../../parallel/kernels/struct';
import { addProduct } from '../../../imaging/kernels/lanes';
import { Floats, roundLanes, sumIntegers } from './floats';

const BLOCK_BYTES = 24;

/** A block of signed bytes for each cell of a grid. */
@unmanaged
class HogGrid {
  data: usize;
  width: i32;
  height: i32;
  /** The side of a cell, in pixels of the picture. */
  step: f32;

  /** The addresses of the blocks nearest to four places, given in cells. */
  @inline locate(x: v128, y: v128): v128 {
    const zero = i32x4.splat(0);
    const column = i32x4.min_s(i32x4.max_s(roundLanes(x), zero), i32x4.splat(this.width - 1));
    const row = i32x4.min_s(i32x4.max_s(roundLanes(y), zero), i32x4.splat(this.height - 1));
    const cell = i32x4.add(i32x4.mul(row, i32x4.splat(this.width)), column);
    return i32x4.add(i32x4.mul(cell, i32x4.splat(BLOCK_BYTES)), i32x4.splat(<i32>this.data));
  }
}

@unmanaged
export class DataTermTable {
  /** This picture's field as it is and with its gradients turned by half a bin, then the other's at each scale. */
  fields: HogGrid = changetype<HogGrid>(0);
  scales: i32;
  /** From a descriptor's centre to those of its four blocks along each axis, in cells. */
  spread: f32;
  isDistance: bool;
  /** The mismatch is `gain` times two descriptors' squared distance, or minus their product, up to `ceiling`. */
  gain: f32;
  ceiling: f32;
  /** The mismatch of a point that lands outside the other picture. */
  outside: f32;
}

/** How descriptors follow one similarity: which fields to read, and how to turn the bins. */
@unmanaged
export class DescriptorWarp {
  /** From the source's cells to the target's. */
  cellMap: v128;
  signedOrder: v128;
  unsignedOrder: v128;
  dataTerm: DataTermTable = changetype<DataTermTable>(0);
  source: HogGrid = changetype<HogGrid>(0);
  target: HogGrid = changetype<HogGrid>(0);

  prepare(dataTerm: DataTermTable, similarity: v128): void {
    const a = f32x4.extract_lane(similarity, 0);
    const b = f32x4.extract_lane(similarity, 1);
    const halfBins = <i32>nearest(Mathf.atan2(b, a) * (16 / Mathf.PI));
    const source = nth(dataTerm.fields, halfBins & 1);
    // The nearest scale is the first whose cells are large enough, in the geometric mean with the next one's.
    const wanted = (a * a + b * b) * source.step * source.step;
    let index = 2;
    while (index <= dataTerm.scales && nth(dataTerm.fields, index).step * nth(dataTerm.fields, index + 1).step < wanted)
      index++;
    const target = nth(dataTerm.fields, index);

    const corner = (source.step - 1) / 2;
    const x = f32x4.extract_lane(similarity, 2) + (a - b) * corner - (target.step - 1) / 2;
    const y = f32x4.extract_lane(similarity, 3) + (a + b) * corner - (target.step - 1) / 2;
    this.cellMap = f32x4.div(f32x4(a * source.step, b * source.step, x, y), f32x4.splat(target.step));
    const turned = i8x16.sub(
      i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
      i8x16.splat(<i8>(halfBins >> 1)),
    );
    this.signedOrder = v128.and(turned, i8x16.splat(15));
    this.unsignedOrder = v128.and(turned, i8x16.splat(7));
    this.dataTerm = dataTerm;
    this.source = source;
    this.target = target;
  }

  /** Four parts of the squared distance between two blocks, or of their product. */
  @inline compare(source: usize, target: usize): v128 {
    const signed = i8x16.swizzle(v128.load(source), this.signedOrder);
    let low = i16x8.extend_low_i8x16_s(signed);
    let high = i16x8.extend_high_i8x16_s(signed);
    let rest = i16x8.extend_low_i8x16_s(i8x16.swizzle(v128.load64_zero(source, 16), this.unsignedOrder));
    let otherLow = v128.load8x8_s(target);
    let otherHigh = v128.load8x8_s(target, 8);
    let otherRest = v128.load8x8_s(target, 16);
    if (this.dataTerm.isDistance) {
      low = otherLow = i16x8.sub(low, otherLow);
      high = otherHigh = i16x8.sub(high, otherHigh);
      rest = otherRest = i16x8.sub(rest, otherRest);
    }
    const signedSum = i32x4.add(i32x4.dot_i16x8_s(low, otherLow), i32x4.dot_i16x8_s(high, otherHigh));
    return i32x4.add(signedSum, i32x4.dot_i16x8_s(rest, otherRest));
  }

  /** The sum of the mismatches at samples `begin` to `end`, each a column and a row of the source's cells. */
  total(samples: Floats, begin: i32, end: i32): f32 {
    const dataTerm = this.dataTerm;
    const source = this.source;
    const target = this.target;
    const map = this.cellMap;
    const a = v128.shuffle<f32>(map, map, 0, 0, 0, 0);
    const b = v128.shuffle<f32>(map, map, 1, 1, 1, 1);
    const spread = f32x4.splat(dataTerm.spread);
    const gain = dataTerm.isDistance ? dataTerm.gain : -dataTerm.gain;
    let sum: f32 = 0;
    for (let sample = begin; sample < end; sample++) {
      const x = addProduct(f32x4.splat(samples[2 * sample]), spread, f32x4(-1, 1, -1, 1));
      const y = addProduct(f32x4.splat(samples[2 * sample + 1]), spread, f32x4(-1, -1, 1, 1));
      const toX = f32x4.sub(addProduct(v128.shuffle<f32>(map, map, 2, 2, 2, 2), a, x), f32x4.mul(b, y));
      const toY = addProduct(addProduct(v128.shuffle<f32>(map, map, 3, 3, 3, 3), b, x), a, y);
      // Twice the centre, counted from the picture's corner.
      const centreX = f32x4.extract_lane(toX, 0) + f32x4.extract_lane(toX, 3) + 1;
      const centreY = f32x4.extract_lane(toY, 0) + f32x4.extract_lane(toY, 3) + 1;
      if (!(centreX >= 0 && centreY >= 0 && centreX < <f32>(target.width * 2) && centreY < <f32>(target.height * 2))) {
        sum += dataTerm.outside;
        continue;
      }
      const from = source.locate(x, y);
      const to = target.locate(toX, toY);
      const upper = i32x4.add(
        this.compare(i32x4.extract_lane(from, 0), i32x4.extract_lane(to, 0)),
        this.compare(i32x4.extract_lane(from, 1), i32x4.extract_lane(to, 1)),
      );
      const lower = i32x4.add(
        this.compare(i32x4.extract_lane(from, 2), i32x4.extract_lane(to, 2)),
        this.compare(i32x4.extract_lane(from, 3), i32x4.extract_lane(to, 3)),
      );
      const mismatch = gain * <f32>sumIntegers(i32x4.add(upper, lower));
      sum += select<f32>(mismatch, dataTerm.ceiling, mismatch < dataTerm.ceiling);
    }
    return sum;
  }
}

export function descriptorWarpBytes(): i32 {
  return <i32>offsetof<DescriptorWarp>();
}
