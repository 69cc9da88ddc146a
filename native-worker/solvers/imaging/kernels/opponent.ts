import { setFloat } from './lanes';

/** Writes the weighted sum of each pixel's red, green and blue. Doubles keep a grey's colour axes at exactly zero. */
export function projectRgb8(begin: i32, end: i32, rgb: usize, red: f64, green: f64, blue: f64, plane: usize): void {
  for (let pixel = begin, at = rgb + <usize>begin * 3; pixel < end; pixel++, at += 3)
    setFloat(plane, pixel, <f32>(red * load<u8>(at) + green * load<u8>(at, 1) + blue * load<u8>(at, 2)));
}
