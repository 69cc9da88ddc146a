import type { Box, Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { halve, Pyramid } from '../imaging/pyramid.ts';
import { colourChannels, type Plane, type Raster, type Samples, whiteOf } from '../imaging/raster.ts';
import { wholeOf } from '../motion/models.ts';

const STAGED_PIXELS = 1 << 17;

/** Copies a box out of interleaved pixels into `data`. */
export function cutOut<Data extends Samples>(source: Raster<Data>, box: Box, data: Data): Raster<Data> {
  const { channels } = source;
  const { width, height } = box;
  const rowsAtOnce = width === source.width ? height : 1;
  for (let row = 0; row < height; row += rowsAtOnce) {
    const start = ((box.y + row) * source.width + box.x) * channels;
    data.set(source.data.subarray(start, start + rowsAtOnce * width * channels), row * width * channels);
  }
  return { width, height, channels, data };
}

/** Red, green and blue planes, one after another. */
export interface RgbPlanes extends Size {
  data: Float32Array;
}

/**
 * A photograph or a template, on a scale of 0 to 255. What the searches need of it is made once, when first asked for.
 * Alpha is ignored, and samples that are not finite count as 0.
 */
export class Searchable implements Size, Disposable {
  readonly width: number;
  readonly height: number;
  private readonly kept = new Map<string, unknown>();
  /** Pixels pass through here on their way to the kernels, which spares a shared copy of the whole photograph. */
  private readonly stage: Samples;

  /** What it keeps is in `arena`. Dispose of one or the other. */
  constructor(
    private readonly raster: Raster,
    private readonly arena = new Arena(),
  ) {
    const { width, height, channels, data } = raster;
    [this.width, this.height] = [width, height];
    this.stage = this.arena.like(data, Math.min(Math.max(STAGED_PIXELS, width), width * height) * channels);
  }

  /** A key must always go with the same `make`. */
  keep<Value>(key: string, make: (arena: Arena) => Value): Value {
    if (!this.kept.has(key)) this.kept.set(key, make(this.arena));
    return this.kept.get(key) as Value;
  }

  /** Fills `data` with the mean of `count` channels from channel `first`, by default the grey level, within a box. */
  read(box: Box, data: Float32Array, first = 0, count = colourChannels(this.raster)): Plane {
    const { raster, stage } = this;
    const { width, height } = box;
    const mixing = [stage.BYTES_PER_ELEMENT, raster.channels, first, count, 255 / whiteOf(raster) / count] as const;
    const rowsAtOnce = Math.floor(stage.length / raster.channels / width);
    for (let row = 0; row < height; row += rowsAtOnce) {
      const rows = Math.min(rowsAtOnce, height - row);
      cutOut(raster, { x: box.x, y: box.y + row, width, height: rows }, stage);
      if (stage instanceof Float32Array)
        for (let i = 0; i < rows * width * raster.channels; i++) if (!Number.isFinite(stage[i])) stage[i] = 0;
      parallel.mixChannels(rows * width, 1 << 15, stage, ...mixing, data.subarray(row * width));
    }
    return { width, height, data };
  }

  /** Pixel x of a level lies at 2ⁿ x. */
  grey(level = 0): Plane {
    const readAll = (arena: Arena): Plane => this.read(wholeOf(this), arena.f32(this.width * this.height));
    return this.keep('grey', (arena) => new Pyramid(arena, readAll(arena))).at(level);
  }

  colours(arena: Arena, level: number): RgbPlanes {
    const [width, height] = [this.width, this.height].map((side) => Math.ceil(side / 2 ** level));
    const data = arena.f32(3 * width * height);
    for (let channel = 0; channel < 3; channel++) {
      using scratch = new Arena();
      const out = data.subarray(channel * width * height);
      const fullSize = level === 0 ? out : scratch.f32(this.width * this.height);
      let plane = this.read(wholeOf(this), fullSize, channel % colourChannels(this.raster), 1);
      for (let step = 0; step < level; step++) plane = halve(scratch, plane);
      if (level > 0) out.set(plane.data);
    }
    return { width, height, data };
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}
