import { CoalignError } from '../api/errors.ts';
import type { Size } from '../api/geometry.ts';
import { levelSize, paddedTileBox, type TileAddress, topLevel } from '../api/tiles.ts';
import { Arena, kernels } from '../parallel/index.ts';
import type { Raster } from '../solvers/imaging/raster.ts';

type Pixels = Raster<Uint8Array>;

/** Takes the means of two by two pixels. An odd last row or column is repeated. */
function halve(source: Pixels): Pixels {
  const { channels } = source;
  const { width, height } = levelSize(source, 1);
  const data = new Uint8Array(width * height * channels);
  const stride = source.width * channels;
  // Only three rows are in shared memory, which is never given back.
  using arena = new Arena();
  const [upper, lower, means] = [0, 1, 2].map(() => arena.u8(stride + 32));
  const load = (row: Uint8Array, y: number): Uint8Array => {
    row.set(source.data.subarray(y * stride, (y + 1) * stride));
    return row.copyWithin(stride, stride - channels, stride);
  };
  for (let y = 0; y < height; y++) {
    kernels.halveRows(load(upper, 2 * y), load(lower, Math.min(2 * y + 1, source.height - 1)), width, channels, means);
    data.set(means.subarray(0, width * channels), y * width * channels);
  }
  return { width, height, channels, data };
}

/** An RGB or RGBA picture at every size, each made when it is first wanted. */
export class TilePyramid {
  private readonly levels: Pixels[] = [];
  private readonly full: Size;

  /** @param finest The level that `pixels` are. No finer one can be had. */
  constructor(pixels: Pixels, finest = 0) {
    this.levels[finest] = pixels;
    this.full = { width: pixels.width << finest, height: pixels.height << finest };
  }

  tile(address: TileAddress): Uint8Array {
    const box = paddedTileBox(this.full, address);
    if (address.level > topLevel(this.full) || box.width < 1 || box.height < 1) {
      throw new CoalignError('usage', 'the picture has no such tile');
    }
    const { width, channels, data } = this.level(address.level);
    const tile = new Uint8Array(box.width * box.height * 4);
    for (let y = 0, to = 0; y < box.height; y++) {
      let from = ((box.y + y) * width + box.x) * channels;
      for (let x = 0; x < box.width; x++, from += channels) {
        tile[to++] = data[from];
        tile[to++] = data[from + 1];
        tile[to++] = data[from + 2];
        tile[to++] = channels === 4 ? data[from + 3] : 255;
      }
    }
    return tile;
  }

  private level(level: number): Pixels {
    return (this.levels[level] ??= halve(this.level(level - 1)));
  }
}
