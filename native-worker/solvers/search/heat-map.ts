import type { Point, Size } from '../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import type { Plane } from '../imaging/raster.ts';

const LONGEST_SIDE = 512;

/** A small picture of a photograph's best scores, as bytes, at the places where the template's centre would be. */
export class HeatMap implements Size {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;

  constructor(
    arena: Arena,
    private readonly image: Size,
  ) {
    const shrink = Math.min(LONGEST_SIDE / Math.max(image.width, image.height), 1);
    [this.width, this.height] = [image.width, image.height].map((side) => Math.ceil(side * shrink));
    this.data = arena.u8(this.width * this.height);
  }

  /** How many of the photograph's pixels a byte spans. */
  get pixelSize(): number {
    return this.image.width / this.width;
  }

  /** Adds a score from 0 to 1 at a point, fading to nothing at `radius` pixels from it. */
  mark([x, y]: Point, radius: number, score: number): void {
    const { pixelSize } = this;
    const [column, row] = [(x + 0.5) / pixelSize - 0.5, (y + 0.5) / pixelSize - 0.5];
    kernels.markHeat(column, row, Math.max(radius / pixelSize, 1.5), score, this.data, this.width, this.height);
  }

  /** Adds scores from 0 to 1. The first stands for the `step` × `step` centres from `origin`. */
  raise(scores: Plane, origin: Point, step: number): void {
    const corner = [-origin[0] / step, -origin[1] / step] as const;
    const spans = [this.image.width / this.width / step, this.image.height / this.height / step] as const;
    using scratch = new Arena();
    parallel.paintHeat(
      this.height,
      rowsPerChunk(scores.width),
      scratch.struct('FloatPlane', scores),
      ...corner,
      ...spans,
      this.data,
      this.width,
    );
  }
}
