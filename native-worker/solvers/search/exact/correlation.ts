import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel, type Struct } from '../../../parallel/index.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';
import { during, type Monitor } from '../../monitor.ts';
import type { Searchable } from '../searchable.ts';
import { paddedWidth } from '../tile-fft.ts';

/** Single windows are read from the image in squares of this many positions. */
export const TILE = 32;
/** Fresh memory costs more than the arithmetic, so bounds are made in bands of about this many positions. */
const BAND = 1 << 19;

/** A position, or while `level` is above 0 the square of 4ⁿ × 4ⁿ positions from it, with bounds on its score. */
export interface BoundedPosition {
  x: number;
  y: number;
  level: number;
  lower: number;
  upper: number;
}

/** A way to bound the scores of all positions from above. */
export interface Bounder {
  /** It works best on bands of a multiple of this many rows, itself a multiple of 4. */
  rowMultiple: number;
  /** Fills the rows of `bounds`, which are padded with minus infinity, for the windows of a band of the image. */
  bound(band: Plane, bounds: Plane, monitor: Monitor): void;
  /** Sees the maxima of the band that begins at row `top`, and may ask to bound it again. */
  accepts?(squares: Plane, top: number): boolean;
  /** Tightens a candidate's bounds. Returns false if only an exact score can. */
  refine?(candidate: BoundedPosition): boolean;
}

/** Room for the maxima of a map's 4 × 4 squares. */
export const newPooledMap = (arena: Arena, { width, height }: Size): Plane =>
  newPlane(arena, { width: paddedWidth(width / 4), height: Math.ceil(height / 4) });

/** The correlations of one template with every window of an image. A position is a window's top left pixel. */
export class Correlation {
  /** It has unit length, and zero mean if `centred`. */
  readonly template: Size & { data: Float64Array };
  readonly positions: Size;
  /** A chunk of rows must start its sliding sums afresh, so it should be deeper than the template. */
  readonly rowsPerChunk: number;
  private tile: Plane & { x: number; y: number };

  constructor(
    arena: Arena,
    private readonly image: Searchable,
    { width, height, data: grey }: Plane,
    readonly centred: boolean,
  ) {
    const data = arena.f64(grey.length);
    let [sum, energy] = [0, 0];
    if (centred) for (let i = 0; i < grey.length; i++) sum += grey[i];
    for (let i = 0; i < grey.length; i++) energy += (data[i] = grey[i] - sum / grey.length) ** 2;
    for (let i = 0, length = Math.sqrt(energy); i < grey.length; i++) data[i] /= length;
    this.template = { width, height, data };
    this.positions = { width: image.width - width + 1, height: image.height - height + 1 };
    this.rowsPerChunk = Math.max(96, Math.ceil(1.5 * height));
    this.tile = { ...newPlane(arena, { width: width + TILE - 1, height: height + TILE - 1 }), x: -1, y: -1 };
  }

  /** Describes the windows of a band of the image to the kernels. */
  windowsIn(arena: Arena, band: Plane): Struct<'Windows'> {
    const { width, height } = this.template;
    return arena.struct('Windows', { image: band.data, imageWidth: band.width, width, height, centred: this.centred });
  }

  /** The score is summed in double precision, then rounded to single, so that equal windows tie. */
  scoreAt(x: number, y: number): number {
    const { data, width, height } = this.template;
    const tile = this.tileAt(x, y);
    const corner = (y % TILE) * tile.width + (x % TILE);
    return kernels.exactCorrelation(tile.data, tile.width, corner, data, width, height, this.centred);
  }

  /** The pixels under all windows of a position's tile. They last until another tile is asked for. */
  tileAt(column: number, row: number): Plane {
    const { image, template, tile } = this;
    const [x, y] = [column - (column % TILE), row - (row % TILE)];
    if (x === tile.x && y === tile.y) return tile;
    const width = Math.min(TILE - 1 + template.width, image.width - x);
    const height = Math.min(TILE - 1 + template.height, image.height - y);
    this.tile = { ...image.read({ x, y, width, height }, tile.data), x, y };
    return this.tile;
  }

  /** The greatest bound in each 4 × 4 square of positions. */
  boundSquares(arena: Arena, bounder: Bounder, monitor: Monitor): Plane {
    const { image, template, positions } = this;
    const squares = newPooledMap(arena, positions);
    const wanted = Math.max(BAND / image.width, 2 * template.height);
    const rows = Math.min(
      bounder.rowMultiple * Math.max(Math.round(wanted / bounder.rowMultiple), 1),
      positions.height,
    );
    using scratch = new Arena();
    const pixels = scratch.f32(image.width * (rows + template.height - 1));
    const { data, width } = newPlane(scratch, { width: paddedWidth(positions.width), height: rows });
    for (let y = 0; y < positions.height; y += rows) {
      const height = Math.min(rows, positions.height - y);
      const band = image.read({ x: 0, y, width: image.width, height: height + template.height - 1 }, pixels);
      const step = during(monitor, y / positions.height, (y + height) / positions.height);
      const [first, end] = [y / 4, Math.ceil((y + height) / 4)];
      const pooled = {
        ...squares,
        height: end - first,
        data: squares.data.subarray(first * squares.width, end * squares.width),
      };
      do {
        bounder.bound(band, { data, width, height }, step);
        parallel.poolMaxima(pooled.height, 8, data, width, height, pooled.data, pooled.width);
      } while (bounder.accepts?.(pooled, y) === false);
    }
    return squares;
  }
}

/** The work of a search, in the terms of the paper's equation 9. */
export class OperationCount {
  /** Integral-image entries read to refine bounds, and block sums read by the first pass. */
  corners = 0;
  /** Entries made of the integral images, or of their equivalent in sliding sums. */
  integrated = 0;
  /** Pixels of the windows that were scored exactly. */
  scored = 0;
  swaps = 0;

  get operations(): number {
    return this.corners + 5 * this.integrated + 3 * this.scored + 5 * this.swaps;
  }
}
