// Scores of every window from a field that gives each pixel of the image a patch of the template.
import { doubleAt, intAt, setDouble, setInt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';

/** The rows or the columns of an image. A line's `length` entries are `step` apart, and lines are `lineStep` apart. */
@unmanaged
export class ScanLines {
  length: i32;
  step: i32;
  lineStep: i32;
  /** A window covers this many entries. */
  span: i32;
}

/** Counts the pixels that chose each patch into `popularity`, which starts as zeros, and turns that into confidence. */
export function popularityConfidences(
  field: usize,
  pixels: i32,
  popularity: usize,
  patches: i32,
  tolerance: f64,
  confidences: usize,
): void {
  for (let pixel = 0; pixel < pixels; pixel++) {
    const patch = intAt(field, pixel);
    setInt(popularity, patch, intAt(popularity, patch) + 1);
  }
  for (let patch = 0; patch < patches; patch++)
    setDouble(confidences, patch, Math.exp(-(<f64>intAt(popularity, patch)) / tolerance));
}

/**
 * For every window of `span` pixels on a range of lines, sums each pixel's confidence times `decays` at its
 * displacement. `confidences` and `places` (along the line) are by patch; `decays` is geometric, with span + 1 entries.
 *
 * Each pixel is in place in one window. Those in place in this window or an earlier one are carried forwards, and the
 * others backwards, so that both recurrences shrink their errors. `scratch` holds length + span doubles per thread.
 */
export function deformationLines(
  begin: i32,
  end: i32,
  field: usize,
  lines: ScanLines,
  confidences: usize,
  places: usize,
  decays: usize,
  out: usize,
  scratch: usize,
): void {
  const length = lines.length;
  const step = lines.step;
  const span = lines.span;
  const histogram = threadScratch(scratch);
  const inPlace = histogram + <usize>span * 8;
  const decay = doubleAt(decays, 1);
  for (let line = begin; line < end; line++) {
    const first = line * lines.lineStep;
    memory.fill(histogram, 0, <usize>(length + span) * 8);
    for (let i = 0; i < length; i++) {
      const patch = intAt(field, first + i * step);
      const window = i - intAt(places, patch);
      setDouble(inPlace, window, doubleAt(inPlace, window) + doubleAt(confidences, patch));
    }
    let behind: f64 = 0;
    for (let window = 1 - span; window <= length - span; window++) {
      behind = behind * decay + doubleAt(inPlace, window);
      if (window < 0) continue;
      setDouble(out, first + window * step, behind);
      const leaving = intAt(field, first + window * step);
      behind -= doubleAt(confidences, leaving) * doubleAt(decays, intAt(places, leaving));
    }
    let ahead: f64 = 0;
    for (let window = length - 2; window >= 0; window--) {
      ahead = (ahead + doubleAt(inPlace, window + 1)) * decay;
      if (window + span < length) {
        const leaving = intAt(field, first + (window + span) * step);
        ahead -= doubleAt(confidences, leaving) * doubleAt(decays, span - intAt(places, leaving));
      }
      if (window + span <= length) setDouble(out, first + window * step, doubleAt(out, first + window * step) + ahead);
    }
  }
}

/** For a range of lines, adds the sum of each `span` values to the entry of `out` where they begin. */
export function sumAlongLines(begin: i32, end: i32, values: usize, lines: ScanLines, out: usize): void {
  for (let line = begin; line < end; line++) {
    let sum: f64 = 0;
    for (let i = 0, at = line * lines.lineStep; i < lines.length; i++, at += lines.step) {
      sum += doubleAt(values, at);
      if (i < lines.span - 1) continue;
      const start = at - (lines.span - 1) * lines.step;
      setDouble(out, start, doubleAt(out, start) + sum);
      sum -= doubleAt(values, start);
    }
  }
}

function countColumn(field: usize, top: i32, stride: i32, rows: i32, change: i32, popularity: usize): void {
  for (let row = 0; row < rows; row++) {
    const patch = intAt(field, top + row * stride);
    setInt(popularity, patch, intAt(popularity, patch) + change);
  }
}

/** The windows of a nearest-neighbour field, whose rows are `stride` long. */
@unmanaged
export class FieldWindows {
  field: usize;
  stride: i32;
  width: i32;
  height: i32;
  /** These give each patch's place in the template for DDIS, and are null for DIS. */
  columnOf: usize;
  rowOf: usize;
}

/**
 * Computes DIS or DDIS for rows of windows, each summed anew. `confidences` is by popularity within the window.
 * `scratch` holds an integer for each patch per thread.
 */
export function diversityRows(
  begin: i32,
  end: i32,
  firstRow: i32,
  windows: FieldWindows,
  confidences: usize,
  out: usize,
  scratch: usize,
): void {
  const field = windows.field;
  const stride = windows.stride;
  const width = windows.width;
  const height = windows.height;
  const popularity = threadScratch(scratch);
  for (let y = firstRow + begin; y < firstRow + end; y++) {
    memory.fill(popularity, 0, <usize>(width * height) * 4);
    for (let x = 0; x < width - 1; x++) countColumn(field, y * stride + x, stride, height, 1, popularity);
    for (let corner = y * stride; corner <= y * stride + stride - width; corner++) {
      countColumn(field, corner + width - 1, stride, height, 1, popularity);
      let sum: f64 = 0;
      for (let row = 0; row < height; row++) {
        for (let column = 0; column < width; column++) {
          const patch = intAt(field, corner + row * stride + column);
          let confidence = doubleAt(confidences, intAt(popularity, patch));
          if (windows.columnOf) {
            const across = <f64>(intAt(windows.columnOf, patch) - column);
            const down = <f64>(intAt(windows.rowOf, patch) - row);
            confidence /= 1 + sqrt(across * across + down * down);
          }
          sum += confidence;
        }
      }
      setDouble(out, corner, sum);
      countColumn(field, corner, stride, height, -1, popularity);
    }
  }
}
