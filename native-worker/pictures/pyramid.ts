import { CoalignError } from '../api/errors.ts';
import { levelSize, paddedTileBox, type TileAddress, topLevel } from '../api/tiles.ts';
import type { Raster } from '../solvers/imaging/raster.ts';

type Pixels = Raster<Uint8Array>;

/** Means of two by two pixels. An odd last row or column is repeated. */
function halve(source: Pixels): Pixels {
  const { channels, data: from } = source;
  const { width, height } = levelSize(source, 1);
  const data = new Uint8Array(width * height * channels);
  const stride = source.width * channels;
  for (let y = 0, to = 0; y < height; y++) {
    const below = 2 * y + 1 < source.height ? stride : 0;
    for (let x = 0; x < width; x++) {
      const right = 2 * x + 1 < source.width ? channels : 0;
      const first = 2 * (y * stride + x * channels);
      for (let at = first; at < first + channels; at++) {
        data[to++] = (from[at] + from[at + right] + from[at + below] + from[at + below + right] + 2) >> 2;
      }
    }
  }
  return { width, height, channels, data };
}

/** An RGB or RGBA picture at every size, each made when it is first wanted. */
export class Pyramid {
  private readonly levels: Pixels[];

  constructor(private readonly full: Pixels) {
    this.levels = [full];
  }

  /** What it takes once all levels are made. */
  get bytes(): number {
    return (this.full.data.length * 4) / 3;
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
