// What each cell of an aligned pair says by itself.
import { addProduct, doubleAt, floatAt, fourAt, known, setDouble, sumLanes } from '../../imaging/kernels/lanes';
import { productsOf, RESIDUAL, SHIFT_X, SHIFT_Y } from './normal-equations';
import { withoutLighting } from './reduction';
import { CellResiduals } from './residuals';

/** Each field is an array of doubles, with one for each cell. Lengths are in the level's pixels. */
@unmanaged
export class CellMeasures {
  /** What the template shows at x, the warped frame shows at x + shift. */
  shiftX: usize;
  shiftY: usize;
  /** This is the information matrix of the shift. */
  xx: usize;
  xy: usize;
  yy: usize;
  /** These are the count of pixels that have a gradient, and the sums of the products of the two gradients. */
  pixels: usize;
  templateEnergy: usize;
  frameEnergy: usize;
  covariance: usize;
}

/** Along an edge a cell can't tell its shift (the aperture problem). This share of the trace regularises it. */
const APERTURE = 0.02;

/** Takes one Lucas-Kanade step of translation in a cell, under its own gain and bias. */
function solveShift(channel: CellResiduals, cell: i32, out: CellMeasures): void {
  const products = productsOf(channel.products, cell);
  const xx = withoutLighting(products, SHIFT_X, SHIFT_X);
  const xy = withoutLighting(products, SHIFT_X, SHIFT_Y);
  const yy = withoutLighting(products, SHIFT_Y, SHIFT_Y);
  const descentX = withoutLighting(products, SHIFT_X, RESIDUAL);
  const descentY = withoutLighting(products, SHIFT_Y, RESIDUAL);
  const gain = <f64>floatAt(channel.gains, cell);
  const ridge = APERTURE * (xx + yy);
  const scale = -1 / (gain * ((xx + ridge) * (yy + ridge) - xy * xy));
  setDouble(out.shiftX, cell, ((yy + ridge) * descentX - xy * descentY) * scale);
  setDouble(out.shiftY, cell, ((xx + ridge) * descentY - xy * descentX) * scale);
  const weight = doubleAt(channel.cellWeights, cell) * gain * gain;
  setDouble(out.xx, cell, weight * xx);
  setDouble(out.xy, cell, weight * xy);
  setDouble(out.yy, cell, weight * yy);
}

/** Turns a sum of dot products of two gradients into one about their means, given the sums of each (x, y). */
function centred(products: v128, firstX: f32, firstY: f32, secondX: f32, secondY: f32, pixels: f32): f64 {
  return sumLanes(products) - (firstX * secondX + firstY * secondY) / max<f32>(pixels, 1);
}

/** Each gradient is taken less its mean, since a plain ramp, such as vignetting, looks the same wherever it is moved. */
function compareGradients(channel: CellResiduals, cell: i32, out: CellMeasures): void {
  const side = channel.cells.side;
  const first = channel.template;
  const second = channel.warped;
  const residuals = channel.residuals;
  let count = f32x4.splat(0);
  let firstEnergy = f32x4.splat(0);
  let secondEnergy = f32x4.splat(0);
  let shared = f32x4.splat(0);
  let firstSumX = f32x4.splat(0);
  let firstSumY = f32x4.splat(0);
  let secondSumX = f32x4.splat(0);
  let secondSumY = f32x4.splat(0);
  for (let y = 0; y < side - 1; y++) {
    for (let x = 0, i = (cell * side + y) * side; x < side; x += 4, i += 4) {
      const present = known(
        f32x4.add(fourAt(residuals, i), f32x4.add(fourAt(residuals, i + 1), fourAt(residuals, i + side))),
      );
      const used = v128.and(present, i32x4(-1, -1, -1, x + 4 < side ? -1 : 0));
      const firstX = v128.and(f32x4.sub(fourAt(first, i + 1), fourAt(first, i)), used);
      const firstY = v128.and(f32x4.sub(fourAt(first, i + side), fourAt(first, i)), used);
      const secondX = v128.and(f32x4.sub(fourAt(second, i + 1), fourAt(second, i)), used);
      const secondY = v128.and(f32x4.sub(fourAt(second, i + side), fourAt(second, i)), used);
      count = f32x4.add(count, v128.and(f32x4.splat(1), used));
      firstEnergy = addProduct(addProduct(firstEnergy, firstX, firstX), firstY, firstY);
      secondEnergy = addProduct(addProduct(secondEnergy, secondX, secondX), secondY, secondY);
      shared = addProduct(addProduct(shared, firstX, secondX), firstY, secondY);
      firstSumX = f32x4.add(firstSumX, firstX);
      firstSumY = f32x4.add(firstSumY, firstY);
      secondSumX = f32x4.add(secondSumX, secondX);
      secondSumY = f32x4.add(secondSumY, secondY);
    }
  }
  const pixels = sumLanes(count);
  const templateX = sumLanes(firstSumX);
  const templateY = sumLanes(firstSumY);
  const frameX = sumLanes(secondSumX);
  const frameY = sumLanes(secondSumY);
  setDouble(out.pixels, cell, pixels);
  setDouble(out.templateEnergy, cell, centred(firstEnergy, templateX, templateY, templateX, templateY, pixels));
  setDouble(out.frameEnergy, cell, centred(secondEnergy, frameX, frameY, frameX, frameY, pixels));
  setDouble(out.covariance, cell, centred(shared, templateX, templateY, frameX, frameY, pixels));
}

export function measureCells(begin: i32, end: i32, channel: CellResiduals, out: CellMeasures): void {
  for (let cell = begin; cell < end; cell++) {
    solveShift(channel, cell, out);
    compareGradients(channel, cell, out);
  }
}
