import type { Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';

/** Both sides are powers of two, and at least 4. */
export interface ComplexPlane extends Size {
  real: Float32Array;
  imaginary: Float32Array;
}

const COLUMNS_PER_CHUNK = 64;

function transformColumns(plane: ComplexPlane): void {
  const { width, height } = plane;
  using scratch = new Arena();
  const twiddles = scratch.f32(height);
  for (let k = 0; k < height / 2; k++) {
    twiddles[2 * k] = Math.cos((2 * Math.PI * k) / height);
    twiddles[2 * k + 1] = -Math.sin((2 * Math.PI * k) / height);
  }
  parallel.fourierColumns(width, COLUMNS_PER_CHUNK, scratch.struct('ComplexGrid', plane), twiddles);
}

/** The discrete Fourier transform, transposed: the way back transposes it again. Overwrites its input. */
export function fourier(arena: Arena, plane: ComplexPlane): ComplexPlane {
  const { width, height } = plane;
  transformColumns(plane);
  const out = { width: height, height: width, real: arena.like(plane.real), imaginary: arena.like(plane.real) };
  for (const part of ['real', 'imaginary'] as const)
    parallel.transposeRows(height, 16, plane[part], width, height, out[part]);
  transformColumns(out);
  return out;
}

const swapParts = (plane: ComplexPlane): ComplexPlane => ({ ...plane, real: plane.imaginary, imaginary: plane.real });

/** Undoes `fourier`, but for a factor of width times height. Overwrites its input. */
export const inverseFourier = (arena: Arena, spectrum: ComplexPlane): ComplexPlane =>
  swapParts(fourier(arena, swapParts(spectrum)));
