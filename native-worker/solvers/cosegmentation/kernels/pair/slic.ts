import { setInt, sumLanes } from '../../../imaging/kernels/lanes';
import { Floats } from './floats';

/**
 * Gives each pixel of these rows the nearest of the centres that began in its own cell of a `columns` × `rows` grid or
 * in one beside it. A colour is four floats, and a centre is a colour, then x, y and two spare floats.
 */
export function assignSuperpixels(
  begin: i32,
  end: i32,
  colours: usize,
  width: i32,
  height: i32,
  centres: usize,
  columns: i32,
  rows: i32,
  placeWeight: f32,
  owners: usize,
): void {
  const table = Floats.at(centres);
  for (let y = begin; y < end; y++) {
    const ownRow = (y * rows) / height;
    for (let x = 0; x < width; x++) {
      const ownColumn = (x * columns) / width;
      const colour = Floats.at(colours).vector(y * width + x);
      let least = f32.MAX_VALUE;
      let owner = 0;
      for (let row = max(ownRow - 1, 0); row <= min(ownRow + 1, rows - 1); row++) {
        const last = row * columns + min(ownColumn + 1, columns - 1);
        for (let centre = row * columns + max(ownColumn - 1, 0); centre <= last; centre++) {
          const gap = f32x4.sub(colour, table.vector(2 * centre));
          const gapX = <f32>x - table[8 * centre + 4];
          const gapY = <f32>y - table[8 * centre + 5];
          const distance = sumLanes(f32x4.mul(gap, gap)) + placeWeight * (gapX * gapX + gapY * gapY);
          owner = select<i32>(centre, owner, distance < least);
          least = select<f32>(distance, least, distance < least);
        }
      }
      setInt(owners, y * width + x, owner);
    }
  }
}
