import { setInt, sumLanes } from '../../../imaging/kernels/lanes';
import { Floats } from './floats';

/** The centres began on a grid of `columns` × `rows`. A colour is four floats, and a position two. */
@unmanaged
class SlicCentres {
  colours: usize;
  positions: usize;
  columns: i32;
  rows: i32;
  /** What a squared pixel of distance costs, beside a squared unit of colour. */
  spatialWeight: f32;
}

/** Gives each pixel of these rows the nearest of the centres that began in its own cell or in one beside it. */
export function assignSuperpixels(
  begin: i32,
  end: i32,
  colours: Floats,
  width: i32,
  height: i32,
  centres: SlicCentres,
  owners: usize,
): void {
  const centreColours = Floats.at(centres.colours);
  const positions = Floats.at(centres.positions);
  const columns = centres.columns;
  const rows = centres.rows;
  const spatialWeight = centres.spatialWeight;
  for (let y = begin; y < end; y++) {
    const ownRow = (y * rows) / height;
    for (let x = 0; x < width; x++) {
      const ownColumn = (x * columns) / width;
      const colour = colours.vector(y * width + x);
      let least = f32.MAX_VALUE;
      let owner = 0;
      for (let row = max(ownRow - 1, 0); row <= min(ownRow + 1, rows - 1); row++) {
        const last = row * columns + min(ownColumn + 1, columns - 1);
        for (let centre = row * columns + max(ownColumn - 1, 0); centre <= last; centre++) {
          const gap = f32x4.sub(colour, centreColours.vector(centre));
          const gapX = <f32>x - positions[2 * centre];
          const gapY = <f32>y - positions[2 * centre + 1];
          const distance = sumLanes(f32x4.mul(gap, gap)) + spatialWeight * (gapX * gapX + gapY * gapY);
          owner = select<i32>(centre, owner, distance < least);
          least = select<f32>(distance, least, distance < least);
        }
      }
      setInt(owners, y * width + x, owner);
    }
  }
}
