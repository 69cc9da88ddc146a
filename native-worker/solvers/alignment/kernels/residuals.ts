import { addProduct, fourAt, known, offset, setFloat, setFour, sumLanes } from '../../imaging/kernels/lanes';
import { CellGrid } from './cells';

/** One channel of a level. The residual is `warped - (bias + gain (template - mean))`. */
@unmanaged
export class CellResiduals {
  cells: CellGrid;
  /** A warped value from here up may be clipped, and takes no part. */
  ceiling: f32;
  /** With `local`, each cell fits its own gain, bias and mean. Otherwise all take these. */
  local: bool;
  gain: f32;
  bias: f32;
  mean: f32;
  // These are packed buffers. All channels share the IRLS weights.
  template: usize;
  warped: usize;
  gradientX: usize;
  gradientY: usize;
  residuals: usize;
  weights: usize;
  // These hold a float for each cell: the pixels that take part, its gain and mean, and its sum of squared residuals.
  counts: usize;
  gains: usize;
  means: usize;
  squares: usize;
  // These hold doubles: each cell's Gram matrix, and its weight among the cells.
  products: usize;
  cellWeights: usize;
}

function usable(template: v128, warped: v128, ceiling: f32): v128 {
  return v128.and(known(template), f32x4.lt(warped, f32x4.splat(ceiling)));
}

/** The count of usable pixels, the template's mean, the warped image's mean, and the slope of one on the other. */
function regress(template: usize, warped: usize, pixels: i32, ceiling: f32): v128 {
  let counts = f32x4.splat(0);
  let templateSum = f32x4.splat(0);
  let warpedSum = f32x4.splat(0);
  for (let i = 0; i < pixels; i += 4) {
    const used = usable(fourAt(template, i), fourAt(warped, i), ceiling);
    counts = f32x4.add(counts, v128.and(f32x4.splat(1), used));
    templateSum = f32x4.add(templateSum, v128.and(fourAt(template, i), used));
    warpedSum = f32x4.add(warpedSum, v128.and(fourAt(warped, i), used));
  }
  const count = sumLanes(counts);
  const templateMean = sumLanes(templateSum) / max<f32>(count, 1);
  const warpedMean = sumLanes(warpedSum) / max<f32>(count, 1);
  let variance = f32x4.splat(0);
  let covariance = f32x4.splat(0);
  for (let i = 0; i < pixels; i += 4) {
    const used = usable(fourAt(template, i), fourAt(warped, i), ceiling);
    const centred = v128.and(f32x4.sub(fourAt(template, i), f32x4.splat(templateMean)), used);
    variance = addProduct(variance, centred, centred);
    covariance = addProduct(covariance, centred, v128.and(f32x4.sub(fourAt(warped, i), f32x4.splat(warpedMean)), used));
  }
  return f32x4(count, templateMean, warpedMean, max<f32>(sumLanes(covariance), 0) / (sumLanes(variance) + 1e-3));
}

/** Writes the residuals of the last warp, with each cell's count, gain, mean and sum of squares. */
export function cellResiduals(begin: i32, end: i32, channel: CellResiduals): void {
  const template = channel.template;
  const warped = channel.warped;
  const out = channel.residuals;
  const ceiling = channel.ceiling;
  const pixels = channel.cells.side * channel.cells.side;
  for (let cell = begin; cell < end; cell++) {
    const fit = channel.local
      ? regress(offset(template, cell * pixels), offset(warped, cell * pixels), pixels, ceiling)
      : f32x4(0, channel.mean, channel.bias, channel.gain);
    const mean = f32x4.extract_lane(fit, 1);
    const gain = f32x4.extract_lane(fit, 3);
    let count = f32x4.splat(0);
    let squares = f32x4.splat(0);
    for (let i = cell * pixels; i < (cell + 1) * pixels; i += 4) {
      const used = usable(fourAt(template, i), fourAt(warped, i), ceiling);
      const centred = f32x4.sub(fourAt(template, i), f32x4.splat(mean));
      const expected = addProduct(f32x4.splat(f32x4.extract_lane(fit, 2)), f32x4.splat(gain), centred);
      const residual = v128.and(f32x4.sub(fourAt(warped, i), expected), used);
      count = f32x4.add(count, v128.and(f32x4.splat(1), used));
      squares = addProduct(squares, residual, residual);
      setFour(out, i, v128.bitselect(residual, f32x4.splat(NaN), used));
    }
    setFloat(channel.counts, cell, sumLanes(count));
    setFloat(channel.gains, cell, gain);
    setFloat(channel.means, cell, mean);
    setFloat(channel.squares, cell, sumLanes(squares));
  }
}

// These follow the order of the `loss` option's values, whose last is Charbonnier's.
const LEAST_SQUARES = 0;
const TRUNCATED = 1;
const GEMAN_MCCLURE = 2;
const LORENTZIAN = 3;

function lossDerivative(loss: i32, squared: v128, scale: v128): v128 {
  if (loss == LEAST_SQUARES) return f32x4.splat(1);
  if (loss == TRUNCATED) return v128.and(f32x4.splat(1), f32x4.lt(squared, scale));
  const falling = f32x4.div(scale, f32x4.add(squared, scale));
  if (loss == GEMAN_MCCLURE) return f32x4.mul(falling, falling);
  return loss == LORENTZIAN ? falling : f32x4.sqrt(falling);
}

/** Writes the IRLS weights: ρ′(r²) / ρ′(0), where r² is summed over channels that lie `stride` floats apart. */
export function robustWeights(
  begin: i32,
  end: i32,
  residuals: usize,
  channels: i32,
  stride: i32,
  loss: i32,
  threshold: f32,
  out: usize,
): void {
  const scale = f32x4.splat(threshold * threshold);
  // The default has a loop of its own, without branches.
  for (; loss == LORENTZIAN && channels == 1 && begin < end; begin += 4) {
    const residual = fourAt(residuals, begin);
    setFour(out, begin, v128.and(f32x4.div(scale, addProduct(scale, residual, residual)), known(residual)));
  }
  for (let i = begin; i < end; i += 4) {
    let squared = f32x4.splat(0);
    for (let channel = 0; channel < channels; channel++) {
      const residual = fourAt(residuals, channel * stride + i);
      squared = addProduct(squared, residual, v128.and(residual, known(residual)));
    }
    setFour(out, i, v128.and(lossDerivative(loss, squared, scale), known(squared)));
  }
}

/** The template may move this far towards its softened copy. A negative share sharpens it, and over 1 extrapolates. */
const LEAST_SOFTENING: f32 = -1.5;
const MOST_SOFTENING: f32 = 3;

/** Blending must explain this share of the residual. Softening noise alone explains less. */
const WORTH_MATCHING: f32 = 0.4;

/** Blends each cell of `template` with the same cell of `soft`, by the amount that makes it most like `warped`. */
export function matchSharpness(
  begin: i32,
  end: i32,
  template: usize,
  soft: usize,
  warped: usize,
  pixels: i32,
  ceiling: f32,
): void {
  for (let cell = begin; cell < end; cell++) {
    const first = cell * pixels;
    const fit = regress(offset(template, first), offset(warped, first), pixels, ceiling);
    const templateMean = v128.shuffle<f32>(fit, fit, 1, 1, 1, 1);
    const warpedMean = v128.shuffle<f32>(fit, fit, 2, 2, 2, 2);
    let templateSquares = f32x4.splat(0);
    let templateByBlur = f32x4.splat(0);
    let blurSquares = f32x4.splat(0);
    let templateByFrame = f32x4.splat(0);
    let blurByFrame = f32x4.splat(0);
    let frameSquares = f32x4.splat(0);
    for (let i = first; i < first + pixels; i += 4) {
      const used = usable(fourAt(template, i), fourAt(warped, i), ceiling);
      const centred = v128.and(f32x4.sub(fourAt(template, i), templateMean), used);
      const blur = v128.and(f32x4.sub(fourAt(soft, i), fourAt(template, i)), used);
      const target = v128.and(f32x4.sub(fourAt(warped, i), warpedMean), used);
      templateSquares = addProduct(templateSquares, centred, centred);
      templateByBlur = addProduct(templateByBlur, centred, blur);
      blurSquares = addProduct(blurSquares, blur, blur);
      templateByFrame = addProduct(templateByFrame, centred, target);
      blurByFrame = addProduct(blurByFrame, blur, target);
      frameSquares = addProduct(frameSquares, target, target);
    }
    const plainGain = sumLanes(templateByFrame) / sumLanes(templateSquares);
    const partialCovariance = sumLanes(blurByFrame) - plainGain * sumLanes(templateByBlur);
    const softening =
      partialCovariance /
      (sumLanes(blurSquares) - (sumLanes(templateByBlur) * sumLanes(templateByBlur)) / sumLanes(templateSquares));
    const gain = plainGain - (softening * sumLanes(templateByBlur)) / sumLanes(templateSquares);
    const unexplained = sumLanes(frameSquares) - plainGain * sumLanes(templateByFrame);
    if (!(gain > 0 && softening * partialCovariance > WORTH_MATCHING * unexplained)) continue;
    const amount = f32x4.splat(min(max(softening / gain, LEAST_SOFTENING), MOST_SOFTENING));
    for (let i = first; i < first + pixels; i += 4) {
      setFour(template, i, addProduct(fourAt(template, i), amount, f32x4.sub(fourAt(soft, i), fourAt(template, i))));
    }
  }
}
