import type { Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { blur } from '../../imaging/filter.ts';
import type { Plane } from '../../imaging/raster.ts';
import { cellsAlong } from '../../imaging/resize.ts';
import { blurField } from '../appearance/planes.ts';

const [ORIENTATIONS, CELLS_ACROSS] = [8, 4];
export const SIFT_BINS = ORIENTATIONS * CELLS_ACROSS ** 2;
/** A cell is this many pixels across. */
const CELL = 3;
/** Below this many grey levels a pixel, flat places stay faint instead of becoming histograms of their noise. */
const FAINT = 1.5;

/** The gradient's length, shared between the two orientations nearest to its own. */
function orientedGradients(arena: Arena, { width, height, data }: Plane): Field {
  const energies = Field.zeros(arena, width * height, ORIENTATIONS);
  const planes = Array.from({ length: ORIENTATIONS }, (_, bin) => energies.plane(bin));
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1, pixel = y * width + 1; x < width - 1; x++, pixel++) {
      const [across, down] = [data[pixel + 1] - data[pixel - 1], data[pixel + width] - data[pixel - width]];
      const place = ORIENTATIONS * (1 + Math.atan2(down, across) / (2 * Math.PI));
      const length = Math.sqrt(across * across + down * down) / 2;
      planes[Math.floor(place) % ORIENTATIONS][pixel] += length * (1 - (place % 1));
      planes[(Math.floor(place) + 1) % ORIENTATIONS][pixel] += length * (place % 1);
    }
  }
  return energies;
}

/** Writes an upright SIFT histogram, of sum 1 at most, for each cell of `grid`, from point `first` of `histograms` on. */
export function writeDenseSift(grey: Plane, grid: Size, histograms: Field, first: number): void {
  using scratch = new Arena();
  const { width, height } = grey;
  const pooled = blurField(scratch, orientedGradients(scratch, blur(scratch, grey, 0.6)), grey, CELL / 2);
  const [columns, rows] = [cellsAlong(grid.width, width), cellsAlong(grid.height, height)];
  const shifted = (centre: number, cell: number, length: number): number =>
    Math.min(Math.max(Math.round(centre + CELL * (cell - (CELLS_ACROSS - 1) / 2)), 0), length - 1);
  const [fromStride, toStride] = [pooled.strideBytes / 4, histograms.strideBytes / 4];
  const own = new Float32Array(SIFT_BINS);
  for (let point = 0; point < grid.width * grid.height; point++) {
    let total = FAINT * CELLS_ACROSS ** 2;
    for (let cell = 0, bin = 0; cell < CELLS_ACROSS ** 2; cell++) {
      const x = shifted(columns[point % grid.width], cell % CELLS_ACROSS, width);
      const y = shifted(rows[Math.floor(point / grid.width)], Math.floor(cell / CELLS_ACROSS), height);
      for (let orientation = 0; orientation < ORIENTATIONS; orientation++)
        total += own[bin++] = pooled.data[orientation * fromStride + y * width + x];
    }
    for (let bin = 0; bin < SIFT_BINS; bin++) histograms.data[bin * toStride + first + point] = own[bin] / total;
  }
}
