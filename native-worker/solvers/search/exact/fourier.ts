import type { Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Plane } from '../../imaging/raster.ts';
import { during, type Monitor } from '../../monitor.ts';
import { inBatches } from '../batches.ts';
import { paddedWidth, TileFft } from '../tile-fft.ts';
import type { Bounder, Correlation } from './correlation.ts';

/** A longer template is correlated in pieces, which keeps the tiles small. */
const LONGEST_PIECE = 512;
/** Bounds the rounding error of a sum, as a share of the length of its tile. Measured errors are under a tenth of it. */
const ROUNDING = 1e-6;
const PIXELS_PER_BATCH = 1 << 22;

/** A tile's side, and the positions that it yields, in multiples of 4. */
interface FftTiling {
  side: number;
  across: number;
  down: number;
}

const pairsIn = ({ width, height }: Size, { across, down }: FftTiling): number =>
  Math.ceil((Math.ceil(width / across) * Math.ceil(height / down)) / 2);

function cheapestTiling(piece: Size, positions: Size): FftTiling {
  // The power above 2 stands for the transform's logarithm and for leaving the cache.
  const cost = (tiling: FftTiling): number => pairsIn(positions, tiling) * tiling.side ** 2.4;
  return [32, 64, 128, 256, 512, 1024]
    .map((side) => ({ side, across: (side - piece.width + 1) & ~3, down: (side - piece.height + 1) & ~3 }))
    .filter(({ across, down }) => across > 0 && down > 0)
    .reduce((best, tiling) => (cost(tiling) < cost(best) ? tiling : best));
}

/** Upper bounds that exceed the scores only by the rounding error of a single-precision transform. */
export class FourierBounds implements Bounder {
  readonly rowMultiple: number;
  private readonly piece: Size;
  private readonly tiling: FftTiling;
  private readonly transform: TileFft;
  private readonly weights: Float32Array;
  private readonly tiles: Int32Array;

  constructor(
    arena: Arena,
    private readonly correlation: Correlation,
  ) {
    const { template, positions } = correlation;
    const [width, height] = [template.width, template.height].map((side) =>
      Math.ceil(side / Math.ceil(side / LONGEST_PIECE)),
    );
    this.piece = { width, height };
    this.tiling = cheapestTiling(this.piece, { ...positions, width: paddedWidth(positions.width) });
    this.rowMultiple = this.tiling.down;
    this.transform = new TileFft(arena, this.tiling.side);
    this.weights = arena.f32(template.data.length);
    this.weights.set(template.data);
    this.tiles = arena.perThread(this.transform.bytes);
  }

  bound(band: Plane, bounds: Plane, monitor: Monitor): void {
    const { correlation } = this;
    const error = this.correlate(band, bounds, monitor);
    using scratch = new Arena();
    const windows = correlation.windowsIn(scratch, band);
    const columns = scratch.perThread(24 * band.width + 256);
    parallel.normaliseRows(bounds.height, correlation.rowsPerChunk, windows, error, bounds.data, bounds.width, columns);
  }

  /** Fills `sums` with the template's product with every window, and returns how wrong any of them can be. */
  correlate(band: Plane, sums: Plane, monitor: Monitor): number {
    const { piece, transform, tiling, tiles } = this;
    const { width: stride, height: templateHeight } = this.correlation.template;
    const [columns, rows] = [Math.ceil(stride / piece.width), Math.ceil(templateHeight / piece.height)];
    const pairs = pairsIn(sums, tiling);
    let variance = 0;
    for (let index = 0; index < columns * rows; index++) {
      const [left, top] = [(index % columns) * piece.width, Math.floor(index / columns) * piece.height];
      const [width, height] = [Math.min(piece.width, stride - left), Math.min(piece.height, templateHeight - top)];
      using scratch = new Arena();
      const real = this.weights.subarray(top * stride + left);
      const spectrum = transform.spectra(scratch, [{ real, imaginary: null, width, height, stride }]);
      const energies = scratch.f32(pairs);
      const [image, out] = [band, sums].map((plane) => scratch.struct('FloatPlane', plane));
      const { twiddles } = transform;
      const job = scratch.struct('TiledCorrelation', {
        ...tiling,
        image,
        left,
        top,
        spectrum,
        twiddles,
        sums: out,
        energies,
      });
      const step = during(monitor, index / (columns * rows), (index + 1) / (columns * rows));
      inBatches(pairs, Math.max(PIXELS_PER_BATCH / tiling.side ** 2, 16), step, (first, count) =>
        parallel.correlateTiles(count, 1, first, job, tiles),
      );
      variance += energies.reduce((most, energy) => Math.max(most, energy));
    }
    return ROUNDING * Math.sqrt(variance);
  }
}
