// Support weights that fall with the difference of colour, as bytes: the paper's LE-BF.
import { fourAt, offset, sumLanes } from '../../imaging/kernels/lanes';
import { PlaneMove } from './move';
import { PaddedView } from './view';

/** The paper leaves these weights unnormalised, and makes smoothness 20 times as strong to match. */
const COST_SCALE: f32 = 1.0 / (255 * 20);

function eightAt(raw: usize): v128 {
  return i16x8.narrow_i32x4_s(fourAt(raw, 0), fourAt(raw, 4));
}

/** Filters `move.raw` into `move.costs`. */
export function filterBilateral(view: PaddedView, move: PlaneMove): void {
  const reach = 2 * view.radius;
  const side = 2 * reach + 1;
  let out = move.costs;
  for (let row = 0; row < move.height; row++) {
    for (let column = 0; column < move.width; column++, out += 4) {
      const centre = view.index(move.left + column, move.top + row);
      let total = f32x4.splat(0);
      for (let across = 0; across < side; across += 16) {
        let sum = i32x4.splat(0);
        for (let down = 0; down < side; down++) {
          const weights = view.bilateralWeights(
            centre,
            centre + (down - reach) * view.pitch + across - reach,
            side - across,
          );
          const raw = offset(move.raw, (row + down) * move.rawPitch + column + across);
          sum = i32x4.add(sum, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(weights), eightAt(raw)));
          sum = i32x4.add(sum, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(weights), eightAt(raw + 32)));
        }
        total = f32x4.add(total, f32x4.convert_i32x4_s(sum));
      }
      store<i32>(out, <i32>nearest(COST_SCALE * sumLanes(total)));
    }
  }
}
