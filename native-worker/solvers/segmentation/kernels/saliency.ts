// Where a boxed label starts. Planes are of the whole patch.
import { floatAt, setFloat } from '../../imaging/kernels/lanes';

@unmanaged
class BoxInPatch {
  x: i32;
  y: i32;
  width: i32;
  height: i32;
  patchWidth: i32;

  firstOf(row: i32): i32 {
    return (this.y + row) * this.patchWidth + this.x;
  }
}

function cueAt(plane: usize, pixel: i32, root: bool, most: f32): f32 {
  return root ? sqrt(floatAt(plane, pixel)) : min(floatAt(plane, pixel), most);
}

/** Adds to the box's `scores` the standard scores of a plane's square roots, or else of its values up to `most`. */
export function addStandardScores(box: BoxInPatch, plane: usize, root: bool, most: f32, scores: usize): void {
  const width = box.width;
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let row = 0; row < box.height; row++) {
    for (let pixel = box.firstOf(row), end = pixel + width; pixel < end; pixel++) {
      const value = <f64>cueAt(plane, pixel, root, most);
      sum += value;
      squares += value * value;
    }
  }
  const mean = sum / (width * box.height);
  const variance = squares / (width * box.height) - mean * mean;
  const scale = variance > 1e-12 ? 1 / sqrt(variance) : 0;
  for (let row = 0, index = 0; row < box.height; row++) {
    for (let pixel = box.firstOf(row), end = pixel + width; pixel < end; pixel++, index++)
      setFloat(scores, index, floatAt(scores, index) + <f32>((cueAt(plane, pixel, root, most) - mean) * scale));
  }
}

/** Labels the box's pixels whose saliency reaches `high`, and marks as 255 the others that reach `low`. */
export function labelSalient(box: BoxInPatch, saliency: usize, low: f32, high: f32, label: i32, labels: usize): void {
  for (let row = 0; row < box.height; row++) {
    for (let pixel = box.firstOf(row), end = pixel + box.width; pixel < end; pixel++) {
      const score = floatAt(saliency, pixel);
      if (score >= low) store<u8>(labels + pixel, score >= high ? label : 255);
    }
  }
}

/** Writes `weight` × (r - `meanRadius`), where r is the distance from the box's centre in shares of its sides. */
export function centrePrior(box: BoxInPatch, weight: f64, meanRadius: f64, prior: usize): void {
  const width = box.width;
  for (let row = 0; row < box.height; row++) {
    const down = (row + 0.5) / box.height - 0.5;
    for (let column = 0, first = box.firstOf(row); column < width; column++) {
      const across = (column + 0.5) / width - 0.5;
      setFloat(prior, first + column, <f32>(weight * (sqrt(across * across + down * down) - meanRadius)));
    }
  }
}
