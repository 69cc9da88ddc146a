import type { Size } from '../../api/geometry.ts';
import { type Arena, kernels } from '../../parallel/index.ts';

/** A real or complex filter, in shared memory. */
export interface ComplexFilter extends Size {
  real: Float32Array;
  imaginary: Float32Array | null;
  stride: number;
}

/** What the kernels need to correlate square tiles whose side is a power of two. */
export class TileFft {
  readonly twiddles: Float32Array;
  /** The size of one tile, as kernels/tile-fft.ts lays it out. */
  readonly bytes: number;

  constructor(
    arena: Arena,
    readonly side: number,
  ) {
    this.bytes = (32 * side + 64) * (side / 4);
    this.twiddles = arena.f32(2 * side);
    for (let k = 0; k < side; k++) {
      this.twiddles[2 * k] = Math.cos((2 * Math.PI * k) / side);
      this.twiddles[2 * k + 1] = -Math.sin((2 * Math.PI * k) / side);
    }
  }

  /** Transforms each filter into a tile. */
  spectra(arena: Arena, filters: ComplexFilter[]): Uint8Array {
    const spectra = arena.u8(this.bytes * filters.length);
    filters.forEach(({ real, imaginary, width, height, stride }, index) => {
      const spectrum = spectra.subarray(index * this.bytes);
      kernels.tileSpectrum(real, imaginary, width, height, stride, this.side, this.twiddles, spectrum);
    });
    return spectra;
  }
}

/** Kernels work on four columns at a time. */
export const paddedWidth = (width: number): number => 4 * Math.ceil(width / 4);
