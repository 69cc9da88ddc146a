import { intAt, word } from './lanes';

function averageRow<T>(
  source: usize,
  rowBytes: usize,
  rows: i32,
  channels: i32,
  columnStarts: usize,
  width: i32,
  gain: f32,
  out: usize,
): void {
  const pixelBytes = <usize>channels * sizeof<T>();
  for (let cell = 0; cell < width; cell++) {
    const left = intAt(columnStarts, cell);
    const columns = intAt(columnStarts, cell + 1) - left;
    for (let channel = 0; channel < channels; channel++) {
      let sum: f32 = 0;
      let line = source + <usize>(left * channels + channel) * sizeof<T>();
      for (let row = 0; row < rows; row++, line += rowBytes)
        for (let at = line; at < line + <usize>columns * pixelBytes; at += pixelBytes) sum += <f32>load<T>(at);
      store<f32>(out + word(cell * channels + channel), (sum * gain) / <f32>(rows * columns));
    }
  }
}

/** Writes `gain` times the mean of each cell of interleaved pixels, for a range of the cells' rows. */
export function averageCells(
  begin: i32,
  end: i32,
  source: usize,
  sampleBytes: i32,
  channels: i32,
  rowStarts: usize,
  columnStarts: usize,
  width: i32,
  gain: f32,
  cells: usize,
): void {
  const rowBytes = <usize>(intAt(columnStarts, width) * channels * sampleBytes);
  for (let y = begin; y < end; y++) {
    const top = source + <usize>intAt(rowStarts, y) * rowBytes;
    const rows = intAt(rowStarts, y + 1) - intAt(rowStarts, y);
    const out = cells + word(y * width * channels);
    if (sampleBytes == 1) averageRow<u8>(top, rowBytes, rows, channels, columnStarts, width, gain, out);
    else if (sampleBytes == 2) averageRow<u16>(top, rowBytes, rows, channels, columnStarts, width, gain, out);
    else averageRow<f32>(top, rowBytes, rows, channels, columnStarts, width, gain, out);
  }
}
