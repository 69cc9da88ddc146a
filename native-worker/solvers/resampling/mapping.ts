import { centreOf, halfDiagonal, type Matrix3, type Size, type Transform } from '../../api/geometry.ts';
import type { Arena, Struct } from '../../parallel/index.ts';

/** A frame's size, with where the reference's pixels lie in it. */
export interface FramePlacement extends Transform {
  size: Size;
}

/** A matrix and its negative are one mapping, but the kernels tell front from behind by the sign of the depth. */
export function facingForward(matrix: Matrix3, { width, height }: Size): Matrix3 {
  const nearestCorner = Math.max(matrix[6] * (width - 1), 0) + Math.max(matrix[7] * (height - 1), 0) + matrix[8];
  return nearestCorner > 0 ? matrix : matrix.map((value) => -value);
}

export function frameMapping(
  arena: Arena,
  reference: Size,
  { matrix, radial, size }: FramePlacement,
): Struct<'FrameMapping'> {
  const lens = (image: Size, coefficient = 0) => {
    const [centreX, centreY] = centreOf(image);
    return arena.struct('RadialLens', { centreX, centreY, coefficient: coefficient / halfDiagonal(image) ** 2 });
  };
  return arena.struct('FrameMapping', {
    ...size,
    matrix: arena.copy(Float64Array.from(facingForward(matrix, reference))),
    referenceLens: lens(reference, radial?.reference),
    frameLens: lens(size, radial?.frame),
  });
}

/** True if the frame is only moved by whole pixels, so that it can be copied rather than interpolated. */
export function isWholePixelShift({ matrix, radial }: Transform): boolean {
  const [a, b, x, c, d, y, g, h] = matrix.map((value) => value / matrix[8]);
  const departures = [a - 1, b, c, d - 1, g, h, radial?.reference ?? 0, radial?.frame ?? 0];
  return departures.every((value) => value === 0) && Number.isInteger(x) && Number.isInteger(y);
}
