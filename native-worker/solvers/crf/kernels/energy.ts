import { addProduct, accumulate, word } from '../../imaging/kernels/lanes';
import { reportSum, rowProduct } from './field';

@unmanaged
export class CrfTerms {
  unaries: usize;
  /** The filtered marginals. They sum to `degree`, so the last plane is left for the kernel to fill in. */
  messages: usize;
  degree: usize;
  diagonal: usize;
  /** Null for Potts. */
  compatibility: usize;
}

/** Turns the messages into the energy's gradient, sums the energy, and zeroes the messages for the next filtering. */
export function crfGradient(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  terms: CrfTerms,
  keepsSelfMessage: bool,
  marginals: usize,
  gradient: usize,
  chunkSize: i32,
  partials: usize,
): void {
  const unaries = terms.unaries;
  const messages = terms.messages;
  const degree = terms.degree;
  const compatibility = terms.compatibility;
  const own: usize = keepsSelfMessage ? 0 : terms.diagonal;
  const step = <usize>stride;
  const zero = f32x4.splat(0);
  let sums = f64x2.splat(0);
  for (let point = begin; point < end; point += 4) {
    const at = word(point);
    const last = at + step * <usize>(labels - 1);
    const diagonal = own ? v128.load(own + at) : zero;
    const total = f32x4.sub(v128.load(degree + at), diagonal);
    let rest = total;
    for (let plane = at; plane < last; plane += step) {
      const message = f32x4.sub(v128.load(messages + plane), f32x4.mul(diagonal, v128.load(marginals + plane)));
      v128.store(messages + plane, message);
      rest = f32x4.sub(rest, message);
    }
    v128.store(messages + last, rest);
    let doubled = zero;
    for (let label = 0, plane = at; label < labels; label++, plane += step) {
      const pairwise = compatibility
        ? rowProduct(compatibility, label, labels, messages + at, step)
        : f32x4.sub(total, v128.load(messages + plane));
      const unary = v128.load(unaries + plane);
      const slope = f32x4.add(unary, pairwise);
      doubled = addProduct(doubled, v128.load(marginals + plane), f32x4.add(unary, slope));
      v128.store(gradient + plane, slope);
    }
    for (let plane = at; plane <= last; plane += step) v128.store(messages + plane, zero);
    sums = accumulate(sums, doubled, point, end);
  }
  reportSum(partials, begin, chunkSize, f64x2.mul(sums, f64x2.splat(0.5)));
}

/** Writes `factor` over each value, or over its square root. */
export function fieldReciprocal(begin: i32, end: i32, values: usize, root: bool, factor: f32, out: usize): void {
  for (let at = word(begin); at < word(end); at += 16) {
    const value = f32x4.pmax(v128.load(values + at), f32x4.splat(1e-6));
    v128.store(out + at, f32x4.div(f32x4.splat(factor), root ? f32x4.sqrt(value) : value));
  }
}

/** Adds a kernel's scaled diagonal: 1, unless an approximate filter gives the point less than that in all. */
export function crfAddDiagonal(begin: i32, end: i32, sums: usize, before: usize, after: usize, own: usize): void {
  for (let at = word(begin); at < word(end); at += 16) {
    const scale = f32x4.mul(v128.load(before + at), v128.load(after + at));
    const share = f32x4.pmax(f32x4.splat(0), f32x4.pmin(v128.load(sums + at), f32x4.splat(1)));
    v128.store(own + at, addProduct(v128.load(own + at), scale, share));
  }
}

/** Writes each pixel's column and row, times `scale`, for a range of rows. */
export function crfPositions(begin: i32, end: i32, width: i32, scale: f32, columns: usize, rows: usize): void {
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < width; x++) {
      store<f32>(columns + word(y * width + x), <f32>x * scale);
      store<f32>(rows + word(y * width + x), <f32>y * scale);
    }
  }
}
