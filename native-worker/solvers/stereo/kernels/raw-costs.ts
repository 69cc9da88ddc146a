// What single pixels pay under a plane: Taniai et al.'s equation 9, a cost volume as in their equation 21, or both.
// Along a row the match's whole offset changes seldom, so a run of one offset reads eight pixels at a time.
import { offset } from '../../imaging/kernels/lanes';
import { PlaneMove } from './move';
import { PIXEL, PaddedView } from './view';

/** The truncations, in 64ths of a level. */
const COLOUR_LIMIT: i16 = 10 * 64;
const GRADIENT_LIMIT: i16 = 2 * 64;
/** Stands for the volume's entry where a match is outside the other view: a little better than a wrong match. */
const UNSEEN: i16 = 208;

function between(low: v128, high: v128, fractions: v128): v128 {
  return i16x8.add(low, i16x8.q15mulr_sat_s(i16x8.sub(high, low), fractions));
}

function mismatch(own: usize, other: usize, fractions: v128): v128 {
  return i16x8.abs(i16x8.sub(v128.load(own), between(v128.load(other), v128.load(other, 2), fractions)));
}

function limited(differences: v128, limit: i16, share: v128): v128 {
  return i16x8.q15mulr_sat_s(i16x8.shl(i16x8.min_u(differences, i16x8.splat(limit)), 5), share);
}

/** Where the volume holds the cost of matching this view's pixel (x, y) to the other's (x + shift, y). */
function volumeAddress(view: PaddedView, x: i32, y: i32, shift: i32): usize {
  const labels = (view.most - view.least) / PIXEL + 1;
  const label = min(max(view.direction * shift - (view.least >> 16), 0), labels - 1);
  return view.volume + <usize>((y * labels + label) * view.width + (view.direction < 0 ? x : x + shift));
}

/** Writes the costs of `count` pixels and up to seven more. The first matches `shift` away. */
function matchRun(view: PaddedView, x: i32, y: i32, count: i32, shift: i32, slope: i32, out: usize): void {
  const channel = <usize>(2 * view.area);
  const own = view.samples + <usize>(2 * view.index(x, y));
  const match = x + (shift >> 16);
  const isSeen = <u32>match < <u32>view.width;
  // Beyond its sides the other view repeats its last pixels, which fill its margins.
  const other = view.otherSamples + <usize>(2 * view.index(min(max(match, -9), view.width), y));
  const otherStep = <usize>(isSeen ? 2 : 0);
  const comparesPixels = view.gradientShare > 0;
  const low = view.volume && isSeen ? volumeAddress(view, x, y, shift >> 16) : 0;
  const high = low ? volumeAddress(view, x, y, (shift >> 16) + 1) : 0;
  const colourShare = i16x8.splat(<i16>view.colourShare);
  const gradientShare = i16x8.splat(<i16>view.gradientShare);
  const volumeCost = i16x8.splat(<i16>view.volumeCost);
  const fixedCosts = i16x8.q15mulr_sat_s(i16x8.splat(isSeen ? 0 : UNSEEN << 7), volumeCost);
  // Sixteen bits wrap round to just the fraction.
  const stride = i16x8.splat(<i16>(8 * slope));
  let phases = i16x8.add(i16x8.splat(<i16>shift), i16x8.mul(i16x8.splat(<i16>slope), i16x8(0, 1, 2, 3, 4, 5, 6, 7)));
  for (let done: usize = 0; done < <usize>count; done += 8) {
    const fractions = i16x8.shr_u(phases, 1);
    let costs = fixedCosts;
    if (comparesPixels) {
      const here = own + 2 * done;
      const there = other + otherStep * done;
      let colour = i16x8.add(mismatch(here, there, fractions), mismatch(here + channel, there + channel, fractions));
      colour = i16x8.add(colour, mismatch(here + 2 * channel, there + 2 * channel, fractions));
      const gradient = mismatch(here + 3 * channel, there + 3 * channel, fractions);
      costs = i16x8.add(costs, limited(colour, COLOUR_LIMIT, colourShare));
      costs = i16x8.add(costs, limited(gradient, GRADIENT_LIMIT, gradientShare));
    }
    if (low) {
      const stored = between(
        i16x8.shl(v128.load8x8_u(low + done), 7),
        i16x8.shl(v128.load8x8_u(high + done), 7),
        fractions,
      );
      costs = i16x8.add(costs, i16x8.q15mulr_sat_s(stored, volumeCost));
    }
    v128.store(out + 4 * done, i32x4.extend_low_i16x8_u(costs));
    v128.store(out + 4 * done, i32x4.extend_high_i16x8_u(costs), 16);
    phases = i16x8.add(phases, stride);
  }
}

function clearRun(out: usize, count: i32): void {
  for (let done = 0; done < count; done += 4) v128.store(offset(out, done), i32x4.splat(0));
}

/** Fills `move.raw` for the region and its support. Pixels outside the view cost nothing. */
export function writeRawCosts(view: PaddedView, move: PlaneMove): void {
  const reach = 2 * view.radius;
  const left = move.left - reach;
  const right = move.left + move.width + reach;
  const end = min(right, view.width);
  const slope = view.direction * move.slopeX;
  move.rawPitch = right - left + 8;
  for (let row = 0; row < move.height + 2 * reach; row++) {
    const y = move.top - reach + row;
    const out = offset(move.raw, row * move.rawPitch - left);
    let x = left;
    if (<u32>y < <u32>view.height) {
      x = max(left, 0);
      clearRun(offset(out, left), x - left);
      while (x < end) {
        const shift = view.direction * move.disparity(x, y);
        const fraction = shift & (PIXEL - 1);
        let count = end - x;
        if (<u32>(fraction + slope * (count - 1)) >= <u32>PIXEL)
          count = (slope > 0 ? PIXEL - 1 - fraction : fraction) / abs(slope) + 1;
        const match = x + (shift >> 16);
        if (match < view.width) count = min(count, match < 0 ? -match : view.width - match);
        matchRun(view, x, y, count, shift, slope, offset(out, x));
        x += count;
      }
    }
    clearRun(offset(out, x), right - x);
  }
}
