// Conversions of interleaved samples on their way to a file. A sample of four bytes is a float.

function whiteOf<T>(): f64 {
  return isFloat<T>() ? 1 : sizeof<T>() == 1 ? 255 : 65535;
}

function sampleAt<T>(samples: usize, index: i32): f64 {
  return <f64>load<T>(samples + <usize>index * sizeof<T>());
}

/** Integers are rounded down. */
function setSample<T>(samples: usize, index: i32, value: f64): void {
  store<T>(samples + <usize>index * sizeof<T>(), <T>value);
}

function narrow<From, To>(begin: i32, end: i32, source: usize, out: usize): void {
  const white = whiteOf<To>();
  const gain = white / whiteOf<From>();
  for (let i = begin; i < end; i++) {
    const level = sampleAt<From>(source, i) * gain + 0.5;
    setSample<To>(out, i, level > 0 ? (level < white ? level : white) : 0);
  }
}

/** Rounds samples to the nearest level of fewer bytes. Floats are clipped to 0 and 1. */
export function narrowSamples(begin: i32, end: i32, source: usize, sampleBytes: i32, out: usize, outBytes: i32): void {
  if (sampleBytes == 2) narrow<u16, u8>(begin, end, source, out);
  else if (outBytes == 1) narrow<f32, u8>(begin, end, source, out);
  else narrow<f32, u16>(begin, end, source, out);
}

function flatten<T>(begin: i32, end: i32, source: usize, colours: i32, background: usize, out: usize): void {
  const rounding: f64 = isFloat<T>() ? 0 : 0.5;
  for (let pixel = begin; pixel < end; pixel++) {
    const from = pixel * (colours + 1);
    const opacity = sampleAt<T>(source, from + colours) / whiteOf<T>();
    for (let c = 0; c < colours; c++) {
      const level = sampleAt<T>(source, from + c) * opacity + sampleAt<f64>(background, c) * (1 - opacity);
      setSample<T>(out, pixel * colours + c, level + rounding);
    }
  }
}

/** Lays pixels that have alpha over `background`, which holds a 64-bit float for each colour. */
export function flattenPixels(
  begin: i32,
  end: i32,
  source: usize,
  sampleBytes: i32,
  colours: i32,
  background: usize,
  out: usize,
): void {
  if (sampleBytes == 1) flatten<u8>(begin, end, source, colours, background, out);
  else if (sampleBytes == 2) flatten<u16>(begin, end, source, colours, background, out);
  else flatten<f32>(begin, end, source, colours, background, out);
}

function cutOut<T>(begin: i32, end: i32, source: usize, channels: i32, mask: usize, out: usize): void {
  const colours = channels < 3 ? 1 : 3;
  const size = <i32>sizeof<T>();
  for (let pixel = begin; pixel < end; pixel++) {
    const from = source + <usize>(pixel * channels) * size;
    const to = out + <usize>(pixel * (colours + 1)) * size;
    const opacity = load<u8>(mask + pixel);
    // What is cut away is set to zero, so that it can't be recovered from the file.
    for (let c = 0; c < colours; c++) store<T>(to + c * size, select<T>(load<T>(from + c * size), <T>0, opacity));
    const alpha = channels > colours ? sampleAt<T>(from, colours) : whiteOf<T>();
    setSample<T>(to, colours, opacity == 0 ? 0 : opacity == 255 ? alpha : (alpha * opacity) / 255);
  }
}

/** Gives pixels the mask, from 0 to 255, as their alpha, or multiplies the alpha that they have by it. */
export function cutOutPixels(
  begin: i32,
  end: i32,
  source: usize,
  sampleBytes: i32,
  channels: i32,
  mask: usize,
  out: usize,
): void {
  if (sampleBytes == 1) cutOut<u8>(begin, end, source, channels, mask, out);
  else if (sampleBytes == 2) cutOut<u16>(begin, end, source, channels, mask, out);
  else cutOut<f32>(begin, end, source, channels, mask, out);
}
