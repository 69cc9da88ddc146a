// The rotation-invariant features of Kim, "Rotation-Discriminating Template Matching Based on Fourier Coefficients
// of Radial Projections with Robustness to Scaling and Partial Occlusion" (2010), section 2, with K = L = 4.
// Angles run from x towards y, which is clockwise on screen.
import type { FindOptions } from '../../../tools/find/api/find.ts';
import type { Point, Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import type { Plane } from '../../imaging/raster.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { inBatches } from '../batches.ts';
import { type ComplexFilter, paddedWidth, TileFft } from '../tile-fft.ts';

const ORDERS = [1, 2, 3, 4];
const TILE_SIDE = 128;
const TILES_PER_BATCH = 128;
export const FEATURE_BYTES = 16;
const ORIENTATION_BYTE = 7;

/** The bytes of kernels/features.ts, in rows of `stride` pixels. */
export interface FourierFeatures extends Size {
  data: Uint8Array;
  stride: number;
  /** The least of the first three radial magnitudes, in grey levels, if asked for. */
  strengths: Float32Array | null;
}

export function featuresAt({ data, stride }: FourierFeatures, [x, y]: Point): Uint8Array {
  return data.subarray((y * stride + x) * FEATURE_BYTES, (y * stride + x + 1) * FEATURE_BYTES);
}

/** The canonical orientation, in radians. */
export const orientationAt = ({ data, stride }: FourierFeatures, at: Point): number =>
  (data[(at[1] * stride + at[0]) * FEATURE_BYTES + ORIENTATION_BYTE] * Math.PI) / 128;

/** Makes the four radial kernels, then the four circular ones. */
export function featureKernels(arena: Arena, radius: number): ComplexFilter[] {
  const side = 2 * radius + 1;
  return [false, true].flatMap((circular) =>
    ORDERS.map((order) => {
      const [real, imaginary] = [arena.f32(side * side), arena.f32(side * side)];
      kernels.writeFeatureKernel(radius, circular, order, 0, real);
      kernels.writeFeatureKernel(radius, circular, order, Math.PI / 2, imaginary);
      return { real, imaginary, width: side, height: side, stride: side };
    }),
  );
}

/** Computes features over discs of one radius. */
export class FeatureExtractor {
  private readonly transform: TileFft;
  private readonly spectra: Uint8Array;

  constructor(
    arena: Arena,
    readonly radius: number,
  ) {
    using scratch = new Arena();
    this.transform = new TileFft(arena, TILE_SIDE);
    this.spectra = this.transform.spectra(arena, featureKernels(scratch, radius));
  }

  describe(arena: Arena, grey: Plane, withStrengths: boolean, monitor: Monitor = unmonitored): FourierFeatures {
    const { radius, spectra, transform } = this;
    const { width, height } = grey;
    const stride = paddedWidth(width);
    const data = arena.u8(stride * height * FEATURE_BYTES);
    const strengths = withStrengths ? arena.f32(stride * height) : null;
    using scratch = new Arena();
    const image = scratch.struct('FloatPlane', grey);
    const job = scratch.struct('FeatureExtraction', {
      ...transform,
      image,
      radius,
      spectra,
      features: data,
      stride,
      strengths,
    });
    const tiles = scratch.perThread(9 * transform.bytes);
    const reach = (TILE_SIDE - 2 * radius) & ~3;
    inBatches(Math.ceil(width / reach) * Math.ceil(height / reach), TILES_PER_BATCH, monitor, (first, count) =>
      parallel.describeTiles(count, 1, first, job, tiles),
    );
    return { width, height, data, stride, strengths };
  }
}

/** What the kernels count for a distance of 1. */
export const UNIT_DISTANCE = 2 ** 20;

/** For the magnitudes, the angles and the circular features: how many of each are independent. */
const GROUP_WEIGHTS: Record<FindOptions['features'], number[]> = {
  combined: [3, 3, 7],
  radial: [3, 3, 0],
  magnitudes: [3, 0, 0],
  angles: [0, 3, 0],
  circular: [0, 0, 7],
};

/** Writes the distance of equations 11, 15, 18 and 20 as a weight for each byte. */
export function distanceWeights(arena: Arena, features: FindOptions['features']): Int16Array {
  const groups = GROUP_WEIGHTS[features];
  const [magnitude, angle, circular] = groups.map(
    (group) => (UNIT_DISTANCE * group) / (groups[0] + groups[1] + groups[2]),
  );
  const weights = [
    ...Array<number>(4).fill(magnitude / 2 / 255),
    ...[2, 3, 4].map((order) => angle / order / (1 / 2 + 1 / 3 + 1 / 4) / 128),
    0,
    ...Array<number>(8).fill(circular / 2 / 127),
  ];
  return arena.copy(Int16Array.from(weights, Math.round));
}
