// Arithmetic on whole fields. Each kernel may write over its inputs.
import { addProduct, logarithm, accumulate, word } from '../../imaging/kernels/lanes';
import { reportSum } from './field';

export function fieldFill(begin: i32, end: i32, value: f32, out: usize): void {
  for (let at = word(begin); at < word(end); at += 16) v128.store(out + at, f32x4.splat(value));
}

export function fieldCopy(begin: i32, end: i32, field: usize, out: usize): void {
  for (let at = word(begin); at < word(end); at += 16) v128.store(out + at, v128.load(field + at));
}

export function fieldGather(count: i32, plane: usize, points: usize, out: usize): void {
  for (let at: usize = 0; at < word(count); at += 4)
    store<f32>(out + at, load<f32>(plane + word(load<i32>(points + at))));
}

export function fieldAffine(begin: i32, end: i32, factor: f32, field: usize, offset: f32, out: usize): void {
  for (let at = word(begin); at < word(end); at += 16)
    v128.store(out + at, addProduct(f32x4.splat(offset), f32x4.splat(factor), v128.load(field + at)));
}

export function fieldMix(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  firstFactor: f32,
  first: usize,
  secondFactor: f32,
  second: usize,
  out: usize,
): void {
  const firstFactors = f32x4.splat(firstFactor);
  const secondFactors = f32x4.splat(secondFactor);
  for (let label = 0; label < labels; label++) {
    const plane = <usize>label * <usize>stride;
    for (let at = plane + word(begin); at < plane + word(end); at += 16) {
      const scaled = f32x4.mul(firstFactors, v128.load(first + at));
      v128.store(out + at, addProduct(scaled, secondFactors, v128.load(second + at)));
    }
  }
}

export function fieldDot(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  first: usize,
  second: usize,
  chunkSize: i32,
  partials: usize,
): void {
  let sums = f64x2.splat(0);
  for (let label = 0; label < labels; label++) {
    const plane = <usize>label * <usize>stride;
    for (let point = begin; point < end; point += 4) {
      const at = plane + word(point);
      sums = accumulate(sums, f32x4.mul(v128.load(first + at), v128.load(second + at)), point, end);
    }
  }
  reportSum(partials, begin, chunkSize, sums);
}

/** Sums x log x. */
export function fieldNegativeEntropy(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  field: usize,
  chunkSize: i32,
  partials: usize,
): void {
  let sums = f64x2.splat(0);
  for (let label = 0; label < labels; label++) {
    const plane = field + <usize>label * <usize>stride;
    for (let point = begin; point < end; point += 4) {
      const values = v128.load(plane + word(point));
      sums = accumulate(sums, f32x4.mul(values, logarithm(values)), point, end);
    }
  }
  reportSum(partials, begin, chunkSize, sums);
}

/** Writes `factor` times the logarithm of `floor` plus each value. */
export function fieldLog(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  field: usize,
  floor: f32,
  factor: f32,
  out: usize,
): void {
  for (let label = 0; label < labels; label++) {
    const plane = <usize>label * <usize>stride;
    for (let at = plane + word(begin); at < plane + word(end); at += 16) {
      const raised = f32x4.add(v128.load(field + at), f32x4.splat(floor));
      v128.store(out + at, f32x4.mul(f32x4.splat(factor), logarithm(raised)));
    }
  }
}

/** Multiplies element by element. With a `factorStride` of 0, one plane of factors serves every label. */
export function fieldMultiply(
  begin: i32,
  end: i32,
  stride: i32,
  labels: i32,
  field: usize,
  factors: usize,
  factorStride: i32,
  out: usize,
): void {
  for (let label = 0; label < labels; label++) {
    const plane = <usize>label * <usize>stride;
    const own = factors + <usize>label * <usize>factorStride;
    for (let at = word(begin); at < word(end); at += 16)
      v128.store(out + plane + at, f32x4.mul(v128.load(field + plane + at), v128.load(own + at)));
  }
}
