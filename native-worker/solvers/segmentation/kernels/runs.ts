/** The column at which the run that starts at `x` ends. */
function endOfRun(row: usize, x: i32, width: i32): i32 {
  const label = v128.load8_splat(row + x);
  for (; x < width; x += 16) {
    const others = i8x16.bitmask(i8x16.ne(v128.load(row + x), label));
    if (others) return min(x + ctz(others), width);
  }
  return width;
}

/**
 * Without `runs`, writes how many runs each row has to `places`. With it, writes each row's runs from its place on,
 * each as 256 × its end plus its label.
 */
export function findRuns(begin: i32, end: i32, labels: usize, width: i32, places: usize, runs: usize): void {
  for (let y = begin; y < end; y++) {
    const row = labels + y * width;
    let place = runs ? load<i32>(places + (y << 2)) : 0;
    for (let x = 0; x < width; place++) {
      const label = <i32>load<u8>(row + x);
      x = endOfRun(row, x, width);
      if (runs) store<i32>(runs + (place << 2), (x << 8) | label);
    }
    if (!runs) store<i32>(places + (y << 2), place);
  }
}
