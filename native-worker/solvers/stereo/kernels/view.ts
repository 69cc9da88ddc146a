// One view of a rectified pair, as local expansion sees it. Its arrays have a margin of zeros, so that windows need no
// clipping. Planes are in fixed point and costs are integers, so energies are exact.
import { offset } from '../../imaging/kernels/lanes';

/** One pixel of disparity. */
export const PIXEL = 1 << 16;

function gap(address: usize, centre: usize): v128 {
  const values = v128.load(address);
  const level = v128.load8_splat(centre);
  return v128.or(i8x16.sub_sat_u(values, level), i8x16.sub_sat_u(level, values));
}

function lookUp(table: usize, indices: v128, first: i8): v128 {
  return i8x16.swizzle(v128.load(table + <usize>first), i8x16.sub(indices, i8x16.splat(first)));
}

@unmanaged
export class PaddedView {
  width: i32;
  height: i32;
  margin: i32;
  pitch: i32;
  /** The length of one padded channel. */
  area: i32;
  /** Pixel x matches x + direction × disparity. */
  direction: i32;
  /** The range of disparities is in fixed point. */
  least: i32;
  most: i32;

  /** Red, green, blue and the gradient, in 64ths of a level, of this view and of the other. */
  samples: usize;
  otherSamples: usize;
  /** Bytes, by row, whole disparity from `least`, and column of the left view. Null if there is none. */
  volume: usize;
  /** The two weights are in units of 2⁻¹⁵. */
  colourShare: i32;
  gradientShare: i32;
  /** What 256 in the volume costs. */
  volumeCost: i32;
  slantCost: i32;

  /** Half the side of a regression window, and a quarter of that of the support. */
  radius: i32;
  /** Red, green and blue as bytes, and the weight of each difference of colour up to 63. */
  colours: usize;
  weightTable: usize;
  /** For each pixel (1, red, green, blue), and the matrix that solves its window's regression. Null for bilateral. */
  guide: usize;
  regressions: usize;

  /** Channels of slope in x, slope in y, disparity at the origin, and what that plane costs. */
  planes: usize;
  /** A channel for each of the grid's four directions. */
  weights: usize;

  @inline index(x: i32, y: i32): i32 {
    return (y + this.margin) * this.pitch + x + this.margin;
  }

  @inline get slopesX(): usize {
    return this.planes;
  }

  @inline get slopesY(): usize {
    return offset(this.planes, this.area);
  }

  @inline get origins(): usize {
    return offset(this.planes, 2 * this.area);
  }

  @inline get costs(): usize {
    return offset(this.planes, 3 * this.area);
  }

  /** The disparity at (x, y) of the plane of the pixel at `index`. */
  @inline extrapolate(index: i32, x: i32, y: i32): i32 {
    const slopeX = load<i32>(offset(this.slopesX, index));
    return slopeX * x + load<i32>(offset(this.slopesY, index)) * y + load<i32>(offset(this.origins, index));
  }

  @inline disparity(x: i32, y: i32): i32 {
    return this.extrapolate(this.index(x, y), x, y);
  }

  /** The weights for `centre` of up to sixteen pixels from `first`. Lanes from `count` on are zero. */
  @inline bilateralWeights(centre: i32, first: i32, count: i32): v128 {
    const channel = <usize>this.area;
    const here = this.colours + <usize>centre;
    const there = this.colours + <usize>first;
    const table = this.weightTable;
    let gaps = i8x16.add_sat_u(gap(there, here), gap(there + channel, here + channel));
    gaps = i8x16.add_sat_u(gaps, gap(there + 2 * channel, here + 2 * channel));
    const near = v128.or(lookUp(table, gaps, 0), lookUp(table, gaps, 16));
    const far = v128.or(lookUp(table, gaps, 32), lookUp(table, gaps, 48));
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    return v128.and(v128.or(near, far), i8x16.lt_s(lanes, i8x16.splat(<i8>count)));
  }
}
