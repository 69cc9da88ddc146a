// One trial of RANSAC. Matrices are nine doubles, row by row.
import { doubleAt, intAt, rowTimes, setDouble } from '../../imaging/kernels/lanes';

@unmanaged
class RansacTrial {
  /** Each pair is four doubles: x and y where it comes from, and x and y where it goes. */
  pairs: usize;
  count: i32;
  tolerance: f64;
  /** The sample lists two pairs for a similarity, or four for a homography. */
  sample: usize;
  sampleSize: i32;
  /** This has room for three matrices, and the first receives the motion. */
  matrices: usize;
}

const MATRIX_BYTES = 72;

/** The adjugate is the inverse but for a factor, which a homography doesn't feel. */
function adjugate(matrix: usize, out: usize): void {
  for (let row = 0; row < 3; row++) {
    const upper = 3 * ((row + 1) % 3);
    const lower = 3 * ((row + 2) % 3);
    for (let column = 0; column < 3; column++) {
      const left = (column + 1) % 3;
      const right = (column + 2) % 3;
      const falling = doubleAt(matrix, upper + left) * doubleAt(matrix, lower + right);
      setDouble(out, 3 * column + row, falling - doubleAt(matrix, upper + right) * doubleAt(matrix, lower + left));
    }
  }
}

function setColumn(matrix: usize, column: i32, x: f64, y: f64, w: f64): void {
  setDouble(matrix, column, x);
  setDouble(matrix, column + 3, y);
  setDouble(matrix, column + 6, w);
}

/** Coordinate `axis`, of the four, of one of the sample's pairs. */
function sampled(trial: RansacTrial, member: i32, axis: i32): f64 {
  return doubleAt(trial.pairs, 4 * intAt(trial.sample, member) + axis);
}

/**
 * Writes the motion that takes a fixed basis to one side of the sample, whose coordinates begin at `axis`. For four
 * points, two of these closed forms give what the DLT would.
 */
function motionFromBasis(trial: RansacTrial, axis: i32, out: usize, spare: usize): void {
  if (trial.sampleSize == 2) {
    const dx = sampled(trial, 1, axis) - sampled(trial, 0, axis);
    const dy = sampled(trial, 1, axis + 1) - sampled(trial, 0, axis + 1);
    setColumn(out, 0, dx, dy, 0);
    setColumn(out, 1, -dy, dx, 0);
    setColumn(out, 2, sampled(trial, 0, axis), sampled(trial, 0, axis + 1), 1);
    return;
  }
  for (let i = 0; i < 3; i++) setColumn(out, i, sampled(trial, i, axis), sampled(trial, i, axis + 1), 1);
  adjugate(out, spare);
  for (let i = 0; i < 3; i++) {
    const weight = rowTimes(spare, i, sampled(trial, 3, axis), sampled(trial, 3, axis + 1));
    setColumn(out, i, weight * doubleAt(out, i), weight * doubleAt(out, i + 3), weight);
  }
}

/** Writes whether each pair is an inlier of the first matrix, as a byte, and returns how many are. */
export function markInliers(trial: RansacTrial, isInlier: usize): i32 {
  let count = 0;
  for (let i = 0, pair = trial.pairs; i < trial.count; i++, pair += 32) {
    const x = doubleAt(pair, 0);
    const y = doubleAt(pair, 1);
    const depth = rowTimes(trial.matrices, 2, x, y);
    const dx = rowTimes(trial.matrices, 0, x, y) / depth - doubleAt(pair, 2);
    const dy = rowTimes(trial.matrices, 1, x, y) / depth - doubleAt(pair, 3);
    const fits = dx * dx + dy * dy < trial.tolerance * trial.tolerance;
    store<bool>(isInlier + <usize>i, fits);
    count += <i32>fits;
  }
  return count;
}

/** Finds the motion through the sample, and then does as `markInliers`. A degenerate sample has no inliers. */
export function tryMinimalSample(trial: RansacTrial, isInlier: usize): i32 {
  const motion = trial.matrices;
  const forward = motion + MATRIX_BYTES;
  const backward = forward + MATRIX_BYTES;
  motionFromBasis(trial, 2, forward, backward);
  motionFromBasis(trial, 0, motion, backward);
  adjugate(motion, backward);
  let determinant: f64 = 0;
  for (let k = 0; k < 3; k++) determinant += doubleAt(motion, k) * doubleAt(backward, 3 * k);
  for (let entry = 0; entry < 9; entry++) {
    const column = entry % 3;
    let sum: f64 = 0;
    for (let k = 0; k < 3; k++) sum += doubleAt(forward, entry - column + k) * doubleAt(backward, 3 * k + column);
    setDouble(motion, entry, sum / determinant);
  }
  return markInliers(trial, isInlier);
}
