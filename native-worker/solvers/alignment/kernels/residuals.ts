import { addProduct, fourAt, known, offset, setFour, sumLanes } from '../../imaging/kernels/lanes';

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

/**
 * Packs `warped - (level + gain (template - centre))`, with the three fitted to each cell if `local`.
 * `summaries` gets four floats per cell: the count of pixels, the gain, the centre and the sum of squared residuals.
 */
export function cellResiduals(
  begin: i32,
  end: i32,
  template: usize,
  warped: usize,
  pixels: i32,
  ceiling: f32,
  local: bool,
  gain: f32,
  centre: f32,
  level: f32,
  out: usize,
  summaries: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    if (local) {
      const fit = regress(offset(template, cell * pixels), offset(warped, cell * pixels), pixels, ceiling);
      centre = f32x4.extract_lane(fit, 1);
      level = f32x4.extract_lane(fit, 2);
      gain = f32x4.extract_lane(fit, 3);
    }
    let count = f32x4.splat(0);
    let squares = f32x4.splat(0);
    for (let i = cell * pixels; i < (cell + 1) * pixels; i += 4) {
      const used = usable(fourAt(template, i), fourAt(warped, i), ceiling);
      const expected = addProduct(
        f32x4.splat(level),
        f32x4.splat(gain),
        f32x4.sub(fourAt(template, i), f32x4.splat(centre)),
      );
      const residual = v128.and(f32x4.sub(fourAt(warped, i), expected), used);
      count = f32x4.add(count, v128.and(f32x4.splat(1), used));
      squares = addProduct(squares, residual, residual);
      setFour(out, i, v128.bitselect(residual, f32x4.splat(NaN), used));
    }
    setFour(summaries, 4 * cell, f32x4(sumLanes(count), gain, centre, sumLanes(squares)));
  }
}

// In the order of the `loss` option's values; 0 is least squares.
const TRUNCATED = 1;
const GEMAN_MCCLURE = 2;
const LORENTZIAN = 3;
const CHARBONNIER = 4;

function lossSlope(loss: i32, squared: v128, scale: v128): v128 {
  if (loss == TRUNCATED) return v128.and(f32x4.splat(1), f32x4.lt(squared, scale));
  const falling = f32x4.div(scale, f32x4.add(squared, scale));
  if (loss == GEMAN_MCCLURE) return f32x4.mul(falling, falling);
  if (loss == LORENTZIAN) return falling;
  return loss == CHARBONNIER ? f32x4.sqrt(falling) : f32x4.splat(1);
}

/** The slope of the loss, scaled to 1 at zero, at each pixel's squared residual over channels `stride` floats apart. */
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
  for (let i = begin; i < end; i += 4) {
    let squared = f32x4.splat(0);
    for (let channel = 0; channel < channels; channel++) {
      const residual = fourAt(residuals, channel * stride + i);
      squared = addProduct(squared, residual, v128.and(residual, known(residual)));
    }
    setFour(out, i, v128.and(lossSlope(loss, squared, scale), known(squared)));
  }
}

/** How far the template may move towards its softened copy; negative sharpens it, and over 1 extrapolates. */
const LEAST_SOFTENING: f32 = -1.5;
const MOST_SOFTENING: f32 = 3;

/** The share of the residual that blending must explain. Softening noise alone explains less. */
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
    let own = f32x4.splat(0);
    let mixed = f32x4.splat(0);
    let blurs = f32x4.splat(0);
    let ownPull = f32x4.splat(0);
    let blurPull = f32x4.splat(0);
    let targets = f32x4.splat(0);
    for (let i = first; i < first + pixels; i += 4) {
      const used = usable(fourAt(template, i), fourAt(warped, i), ceiling);
      const centred = v128.and(f32x4.sub(fourAt(template, i), templateMean), used);
      const blur = v128.and(f32x4.sub(fourAt(soft, i), fourAt(template, i)), used);
      const target = v128.and(f32x4.sub(fourAt(warped, i), warpedMean), used);
      own = addProduct(own, centred, centred);
      mixed = addProduct(mixed, centred, blur);
      blurs = addProduct(blurs, blur, blur);
      ownPull = addProduct(ownPull, centred, target);
      blurPull = addProduct(blurPull, blur, target);
      targets = addProduct(targets, target, target);
    }
    const plainGain = sumLanes(ownPull) / sumLanes(own);
    const pull = sumLanes(blurPull) - plainGain * sumLanes(mixed);
    const softening = pull / (sumLanes(blurs) - (sumLanes(mixed) * sumLanes(mixed)) / sumLanes(own));
    const gain = plainGain - (softening * sumLanes(mixed)) / sumLanes(own);
    const unexplained = sumLanes(targets) - plainGain * sumLanes(ownPull);
    if (!(gain > 0 && softening * pull > WORTH_MATCHING * unexplained)) continue;
    const amount = f32x4.splat(min(max(softening / gain, LEAST_SOFTENING), MOST_SOFTENING));
    for (let i = first; i < first + pixels; i += 4) {
      setFour(template, i, addProduct(fourAt(template, i), amount, f32x4.sub(fourAt(soft, i), fourAt(template, i))));
    }
  }
}
