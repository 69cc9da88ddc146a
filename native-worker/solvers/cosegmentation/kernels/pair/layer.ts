// The loops over a layer of pixels. pair/layer.ts explains the arrays.
import { Ints } from '../../../graphcut/kernels/columns';
import { exponential } from '../../../imaging/kernels/lanes';
import { Floats } from './floats';

@unmanaged
class BorderArrays {
  ends: Ints = Ints.at(0);
  points: Floats = Floats.at(0);
  lengths: Floats = Floats.at(0);
  weights: Floats = Floats.at(0);
}

/** Leaves the squared difference of the two pixels' colours as the border's weight, and returns it. */
function joinPixels(borders: BorderArrays, border: i32, rgb: usize, first: i32, second: i32, points: v128): i32 {
  let square = 0;
  for (let c = 0; c < 3; c++) {
    const difference = <i32>load<u8>(rgb + 3 * first + c) - <i32>load<u8>(rgb + 3 * second + c);
    square += difference * difference;
  }
  borders.ends[2 * border] = first;
  borders.ends[2 * border + 1] = second;
  borders.points.setVector(border, points);
  borders.lengths[border] = 1;
  borders.weights[border] = <f32>square;
  return square;
}

/** Makes each pixel of these rows a region, joined to the right and downwards. Each row's weights are summed in `totals`. */
export function describePixelRows(
  begin: i32,
  end: i32,
  rgb: usize,
  width: i32,
  height: i32,
  centroids: Floats,
  areas: Floats,
  borders: BorderArrays,
  totals: Ints,
): void {
  for (let y = begin, pixel = begin * width, border = begin * (2 * width - 1); y < end; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      centroids[2 * pixel] = <f32>x;
      centroids[2 * pixel + 1] = <f32>y;
      areas[pixel] = 1;
      const own = f32x4(<f32>x, <f32>x, <f32>y, <f32>y);
      if (x + 1 < width)
        totals[y] += joinPixels(borders, border++, rgb, pixel, pixel + 1, f32x4.add(own, f32x4(0, 1, 0, 0)));
      if (y + 1 < height)
        totals[y] += joinPixels(borders, border++, rgb, pixel, pixel + width, f32x4.add(own, f32x4(0, 0, 0, 1)));
    }
  }
}

/** Turns squared differences into `floor` + (1 - `floor`) exp(-`gain` × square), four at a time. */
export function contrastWeights(begin: i32, end: i32, weights: Floats, gain: f32, floor: f32): void {
  for (let at = begin; at < end; at++) {
    const falloff = exponential(f32x4.mul(weights.vector(at), f32x4.splat(-gain)));
    weights.setVector(at, f32x4.add(f32x4.splat(floor), f32x4.mul(f32x4.splat(1 - floor), falloff)));
  }
}

/** Adds each member's `each` values, which are bytes or floats, to the doubles of its owner. */
export function sumByOwner(members: i32, each: i32, values: usize, valueBytes: i32, owners: Ints, sums: usize): void {
  for (let member = 0; member < members; member++) {
    for (let to = sums + 8 * each * owners[member], stop = to + 8 * each; to < stop; to += 8, values += valueBytes)
      store<f64>(to, load<f64>(to) + (valueBytes == 1 ? <f64>load<u8>(values) : <f64>load<f32>(values)));
  }
}

/** Gives each pixel its superpixel's label. */
export function inheritLabels(
  begin: i32,
  end: i32,
  owners: Ints,
  ownerSimilarities: Floats,
  ownerAlphas: Floats,
  similarities: Floats,
  alphas: Floats,
): void {
  for (let pixel = begin; pixel < end; pixel++) {
    similarities.setVector(pixel, ownerSimilarities.vector(owners[pixel]));
    alphas[pixel] = ownerAlphas[owners[pixel]];
  }
}

/** Gives each region one sample, in the cell of side `step` that holds its centroid. */
export function sampleCentroids(begin: i32, end: i32, centroids: Floats, step: f64, starts: Ints, cells: Floats): void {
  for (let region = begin; region < end; region++) starts[region + 1] = region + 1;
  for (let at = 2 * begin; at < 2 * end; at++) cells[at] = <f32>floor((<f64>centroids[at] + 0.5) / step);
}

/** The background keeps this share of its colour. */
const DIMMED = 0.35;
/** These shares of an outline are white. */
const SUBJECT_OUTLINE = 0.85;
const BACKGROUND_OUTLINE = 0.35;

/** `regions` gives each superpixel's region, and `subject` has a flag for each region. The range counts rows. */
export function outlineRegions(
  begin: i32,
  end: i32,
  rgb: usize,
  width: i32,
  owners: Ints,
  regions: Ints,
  subject: usize,
  isMirrored: bool,
  out: usize,
): void {
  for (let y = begin, pixel = begin * width; y < end; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const region = regions[owners[pixel]];
      const left = x > 0 ? regions[owners[pixel - 1]] : region;
      const above = y > 0 ? regions[owners[pixel - width]] : region;
      const isLit = load<u8>(subject + region) | load<u8>(subject + left) | load<u8>(subject + above);
      const white: f64 = left == region && above == region ? 0 : isLit ? SUBJECT_OUTLINE : BACKGROUND_OUTLINE;
      const gain = (1 - white) * (isLit ? 1.0 : DIMMED);
      const to = out + 3 * (y * width + (isMirrored ? width - 1 - x : x));
      for (let c = 0; c < 3; c++) store<u8>(to + c, <i32>(gain * load<u8>(rgb + 3 * pixel + c) + 255 * white));
    }
  }
}
