import type { Point, Size } from '../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import { type ComplexPlane, fourier, inverseFourier } from '../imaging/fourier.ts';
import { momentsOf, type Plane } from '../imaging/raster.ts';

export type Whitening = 'full' | 'half';

export interface Peak {
  /** A point of the first picture lies this much further in the second. */
  shift: Point;
  /** The peak's height, in standard deviations of the correlation surface. Unrelated pictures reach about 5. */
  strength: number;
}

/** This share of each side fades out, so that the borders don't correlate with each other. */
const TAPER = 0.1;
/** Frequencies above this, in cycles per pixel, hold mostly noise and lose their phase to the slightest rotation. */
const BANDWIDTH = 0.15;

const MOST_PEAKS = 3;

function tukeyWindow(length: number): Float32Array {
  return new Float32Array(length).map((_, i) => {
    const inset = Math.min(i + 0.5, length - i - 0.5) / (TAPER * length);
    return inset < 1 ? Math.sin((inset * Math.PI) / 2) ** 2 : 1;
  });
}

function windowed(arena: Arena, plane: Plane, size: Size): Float32Array {
  const out = arena.f32(size.width * size.height);
  const [across, down] = [plane.width, plane.height].map((length) => arena.copy(tukeyWindow(length)));
  const [source, [mean]] = [arena.struct('FloatPlane', plane), momentsOf(plane)];
  parallel.windowRows(plane.height, rowsPerChunk(plane.width), source, mean, across, down, out, size.width);
  return out;
}

/** The spectrum of a picture padded to `size`. A second plane is its imaginary part. */
export function spectrumOf(arena: Arena, [first, second]: Plane[], size: Size): ComplexPlane {
  const real = windowed(arena, first, size);
  return fourier(arena, { ...size, real, imaginary: second ? windowed(arena, second, size) : arena.like(real) });
}

/** The smallest size of spectrum that holds all the pictures. */
export function paddedSize(...pictures: Size[]): Size {
  const padded = (side: keyof Size): number =>
    2 ** Math.ceil(Math.log2(Math.max(4, ...pictures.map((each) => each[side]))));
  return { width: padded('width'), height: padded('height') };
}

const signed = (index: number, length: number): number => (index < length / 2 ? index : index - length);

function peaksOf({ real, width, height }: ComplexPlane): Peak[] {
  const at = (x: number, y: number): number => real[(y & (height - 1)) * width + (x & (width - 1))];
  const vertex = (before: number, top: number, after: number): number =>
    (before - after) / (2 * (before - 2 * top + after)) || 0;
  using scratch = new Arena();
  const surface = { width, height, data: real };
  const deviation = Math.sqrt(momentsOf(surface)[1]);
  const least = Math.min(3 * deviation, kernels.highestValue(real, real.length) / 4);
  const marks = scratch.u8(real.length);
  parallel.markPeaks(height, rowsPerChunk(width), scratch.struct('FloatPlane', surface), least, marks);
  const found: number[] = [];
  for (let i = marks.indexOf(1); i >= 0; i = marks.indexOf(1, i + 1)) found.push(i);
  return found
    .sort((a, b) => real[b] - real[a])
    .slice(0, MOST_PEAKS)
    .map((i) => {
      const [x, y, top] = [i % width, Math.floor(i / width), real[i]];
      const shift: Point = [
        signed(x, width) + vertex(at(x - 1, y), top, at(x + 1, y)),
        signed(y, height) + vertex(at(x, y - 1), top, at(x, y + 1)),
      ];
      return { shift, strength: top / deviation };
    });
}

/**
 * Phase correlation: finds up to three shifts, of up to half the larger picture, under which two pictures agree, strongest
 * first. They are the peaks of the inverse transform of F₂ F₁* / |F₂ F₁*|, low-passed. NaN pixels are ignored.
 * Full whitening gives the sharpest peak, but hides the repeats of a pattern, which half whitening shows.
 */
export function phaseCorrelate(first: Plane, second: Plane, whitening: Whitening = 'full'): Peak[] {
  using arena = new Arena();
  const size = paddedSize(first, second);
  return correlateSpectra(spectrumOf(arena, [first], size), spectrumOf(arena, [second], size), whitening);
}

/** Does as `phaseCorrelate`, for two spectra of one size. It overwrites `moved`. */
export function correlateSpectra(fixed: ComplexPlane, moved: ComplexPlane, whitening: Whitening): Peak[] {
  using arena = new Arena();
  const [across, down] = [moved.width, moved.height].map((length) => {
    const gains = new Float32Array(length).map((_, i) =>
      Math.exp(-0.5 * (signed(i, length) / length / BANDWIDTH) ** 2),
    );
    return arena.copy(gains);
  });
  const spectra = [arena.struct('ComplexGrid', fixed), arena.struct('ComplexGrid', moved)] as const;
  parallel.crossPowerSpectrum(moved.height, 32, ...spectra, across, down, whitening === 'half');
  return peaksOf(inverseFourier(arena, moved));
}
