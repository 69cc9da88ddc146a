import type { Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Field } from '../field.ts';
import type { Filter, DiagonalScales } from './filter.ts';

const DEVIATIONS_KEPT = 3;
const PIXELS_PER_CHUNK = 1 << 13;

/** A Gaussian of position alone, by separable convolution: for a few pixels, faster and truer than a lattice. */
export class GridGaussian implements Filter {
  private readonly taps: Float32Array;
  private readonly radius: number;
  private readonly pitch: number;
  private readonly rows: Float32Array;

  constructor(
    arena: Arena,
    private readonly size: Size,
    deviation: number,
  ) {
    this.radius = Math.ceil(DEVIATIONS_KEPT * deviation);
    const taps = Float32Array.from({ length: this.radius + 1 }, (_, tap) => Math.exp(-0.5 * (tap / deviation) ** 2));
    this.taps = arena.copy(taps);
    this.pitch = 8 * Math.ceil(size.width / 8);
    this.rows = arena.f32(this.pitch * (size.height + 2 * this.radius)).subarray(this.pitch * this.radius);
  }

  add(source: Field, target: Field, { before, after }: DiagonalScales): void {
    using scratch = new Arena();
    const { taps, radius, pitch, rows } = this;
    const { width, height } = this.size;
    const lines = scratch.perThread(4 * (pitch + 2 * radius + 4));
    const pass = [height, Math.ceil(PIXELS_PER_CHUNK / width), width, pitch, taps, radius, lines] as const;
    for (let label = 0; label < source.labels; label++) {
      parallel.gridGaussianAcross(...pass, before.data, source.plane(label), rows);
      parallel.gridGaussianDown(...pass, after.data, rows, target.plane(label));
    }
  }
}
