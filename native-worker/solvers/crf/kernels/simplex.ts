// Maps from a point's scores, one per label, onto the probability simplex. Each may write over its input.
import { threadScratch } from '../../../parallel/kernels/thread';
import { addProduct, exponential, word } from '../../imaging/kernels/lanes';
import { CrfTerms } from './energy';
import { rowProduct } from './field';

function largest(scores: usize, stride: usize, span: usize, factor: v128): v128 {
  let most = f32x4.mul(factor, v128.load(scores));
  for (let plane = stride; plane < span; plane += stride)
    most = f32x4.pmax(most, f32x4.mul(factor, v128.load(scores + plane)));
  return most;
}

/** The softmax of `factor` times four points' scores; `span` is the bytes of all planes. */
function softmaxOfFour(scores: usize, stride: usize, span: usize, factor: v128, out: usize): void {
  const most = largest(scores, stride, span, factor);
  let sum = f32x4.splat(0);
  for (let plane: usize = 0; plane < span; plane += stride) {
    const power = exponential(f32x4.sub(f32x4.mul(factor, v128.load(scores + plane)), most));
    v128.store(out + plane, power);
    sum = f32x4.add(sum, power);
  }
  const share = f32x4.div(f32x4.splat(1), sum);
  for (let plane: usize = 0; plane < span; plane += stride)
    v128.store(out + plane, f32x4.mul(share, v128.load(out + plane)));
}

/** With two labels, one exponential serves both. */
function softmaxOfPairs(begin: i32, end: i32, stride: usize, scores: usize, factor: f32, out: usize): void {
  const factors = f32x4.splat(factor);
  const one = f32x4.splat(1);
  for (let at = word(begin); at < word(end); at += 16) {
    const lead = f32x4.mul(factors, f32x4.sub(v128.load(scores + at), v128.load(scores + stride + at)));
    const odds = exponential(f32x4.neg(f32x4.abs(lead)));
    const likely = f32x4.div(one, f32x4.add(one, odds));
    const unlikely = f32x4.mul(odds, likely);
    const behind = i32x4.shr_s(lead, 31);
    v128.store(out + at, v128.bitselect(unlikely, likely, behind));
    v128.store(out + stride + at, v128.bitselect(likely, unlikely, behind));
  }
}

export function fieldSoftmax(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  scores: usize,
  factor: f32,
  out: usize,
): void {
  const step = <usize>stride;
  if (labels == 2) softmaxOfPairs(begin, end, step, scores, factor, out);
  else
    for (let at = word(begin); at < word(end); at += 16)
      softmaxOfFour(scores + at, step, step * <usize>labels, f32x4.splat(factor), out + at);
}

/** The nearest point of the simplex to `factor` times the scores. Michelot's threshold rises until no label leaves. */
export function fieldProject(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  scores: usize,
  factor: f32,
  out: usize,
): void {
  const step = <usize>stride;
  const span = step * <usize>labels;
  const factors = f32x4.splat(factor);
  const one = f32x4.splat(1);
  for (let at = word(begin); at < word(end); at += 16) {
    const lowering = f32x4.neg(largest(scores + at, step, span, factors));
    for (let plane = at; plane < span; plane += step)
      v128.store(out + plane, addProduct(lowering, factors, v128.load(scores + plane)));
    let threshold = f32x4.neg(one);
    for (let round = 0; round < labels; round++) {
      let sum = f32x4.neg(one);
      let count = f32x4.splat(0);
      for (let plane = at; plane < span; plane += step) {
        const stays = f32x4.gt(v128.load(out + plane), threshold);
        sum = f32x4.add(sum, v128.and(stays, v128.load(out + plane)));
        count = f32x4.add(count, v128.and(stays, one));
      }
      const raised = f32x4.div(sum, count);
      if (!v128.any_true(f32x4.gt(raised, threshold))) break;
      threshold = f32x4.pmax(threshold, raised);
    }
    for (let plane = at; plane < span; plane += step)
      v128.store(out + plane, f32x4.pmax(f32x4.splat(0), f32x4.sub(v128.load(out + plane), threshold)));
  }
}

/** Writes the first label with the largest `factor` times its score, as a byte. */
export function fieldBest(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  scores: usize,
  factor: f32,
  best: usize,
): void {
  const factors = f32x4.splat(factor);
  for (let point = begin; point < end; point += 4) {
    let most = f32x4.mul(factors, v128.load(scores + word(point)));
    let winners = i32x4.splat(0);
    for (let label = 1; label < labels; label++) {
      const score = f32x4.mul(factors, v128.load(scores + <usize>label * <usize>stride + word(point)));
      winners = v128.bitselect(i32x4.splat(label), winners, f32x4.gt(score, most));
      most = f32x4.pmax(most, score);
    }
    const halves = i16x8.narrow_i32x4_u(winners, winners);
    v128.store32_lane(best + <usize>point, i8x16.narrow_i16x8_u(halves, halves), 0);
  }
}

/** Writes 1 at each point's label and 0 elsewhere. */
export function fieldIndicate(begin: i32, end: i32, stride: i32, labels: i32, chosen: usize, out: usize): void {
  for (let point = begin; point < end; point += 4) {
    const own = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(chosen + <usize>point)));
    for (let label = 0; label < labels; label++) {
      const indicator = v128.and(i32x4.eq(own, i32x4.splat(label)), f32x4.splat(1));
      v128.store(out + <usize>label * <usize>stride + word(point), indicator);
    }
  }
}

const NEWTON_STEPS = 100;
const NEWTON_TOLERANCE: f32 = 1e-4;

/**
 * Solves log q - s μ (q - x) + g = constant at each point, for marginals x, gradient g and the kernel's diagonal s.
 * Newton's method runs on the logits, with `curvature` times the identity for -μ: exact for Potts, and a safe bound
 * otherwise. Steps are cut to one unit, because full ones can cycle. The scratch holds three vectors for each label.
 */
export function crfConvexStep(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  terms: CrfTerms,
  marginals: usize,
  gradient: usize,
  curvature: f32,
  scratch: usize,
  out: usize,
): void {
  const compatibility = terms.compatibility;
  const span = word(4 * labels);
  const logits = threadScratch(scratch);
  const shares = logits + span;
  const moves = shares + span;
  const one = f32x4.splat(1);
  for (let at = word(begin); at < word(end); at += 16) {
    const own = v128.load(terms.diagonal + at);
    const stiffness = f32x4.mul(own, f32x4.splat(curvature));
    for (let label = 0; label < labels; label++)
      v128.store(logits + word(4 * label), f32x4.neg(v128.load(gradient + <usize>label * <usize>stride + at)));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      softmaxOfFour(logits, 16, span, one, shares);
      // The Jacobian is diagonal plus rank one, and the rank-one part is a weighted mean.
      let weighted = f32x4.splat(0);
      let weights = weighted;
      for (let label = 0, plane = at; label < labels; label++, plane += <usize>stride) {
        const share = v128.load(shares + word(4 * label));
        const selfMessage = compatibility
          ? f32x4.sub(
              rowProduct(compatibility, label, labels, marginals + at, <usize>stride),
              rowProduct(compatibility, label, labels, shares, 16),
            )
          : f32x4.sub(share, v128.load(marginals + plane));
        const slope = f32x4.add(v128.load(logits + word(4 * label)), v128.load(gradient + plane));
        const residual = addProduct(slope, own, selfMessage);
        const weight = f32x4.div(share, addProduct(one, stiffness, share));
        v128.store(moves + word(4 * label), residual);
        weighted = addProduct(weighted, weight, residual);
        weights = f32x4.add(weights, weight);
      }
      let longest = f32x4.splat(0);
      for (let label: usize = 0; label < span; label += 16) {
        const centred = f32x4.sub(v128.load(moves + label), f32x4.div(weighted, weights));
        const move = f32x4.div(centred, addProduct(one, stiffness, v128.load(shares + label)));
        v128.store(moves + label, move);
        longest = f32x4.pmax(longest, f32x4.abs(move));
      }
      const length = f32x4.div(f32x4.splat(-1), f32x4.pmax(one, longest));
      for (let label: usize = 0; label < span; label += 16)
        v128.store(logits + label, addProduct(v128.load(logits + label), length, v128.load(moves + label)));
      if (!v128.any_true(f32x4.gt(longest, f32x4.splat(NEWTON_TOLERANCE)))) break;
    }
    softmaxOfFour(logits, 16, span, one, shares);
    for (let label = 0; label < labels; label++)
      v128.store(out + <usize>label * <usize>stride + at, v128.load(shares + word(4 * label)));
  }
}
