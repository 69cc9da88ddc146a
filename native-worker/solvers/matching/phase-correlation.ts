import type { Point, Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { type ComplexPlane, fourier, inverseFourier } from '../imaging/fourier.ts';
import type { Plane } from '../imaging/raster.ts';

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

function tukeyWindow(length: number): Float32Array {
  return Float32Array.from({ length }, (_, i) => {
    const inset = Math.min(i + 0.5, length - i - 0.5) / (TAPER * length);
    return inset < 1 ? Math.sin((inset * Math.PI) / 2) ** 2 : 1;
  });
}

function spectrumOf(arena: Arena, { data, width, height }: Plane, size: Size): ComplexPlane {
  let [sum, count] = [0, 0];
  for (let i = 0; i < data.length; i++) {
    if (Number.isNaN(data[i])) continue;
    sum += data[i];
    count++;
  }
  const real = arena.f32(size.width * size.height);
  const [across, down, mean] = [tukeyWindow(width), tukeyWindow(height), sum / count];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) real[y * size.width + x] = (data[y * width + x] - mean || 0) * across[x] * down[y];
  }
  return fourier(arena, { ...size, real, imaginary: arena.like(real) });
}

const signed = (index: number, length: number): number => (index < length / 2 ? index : index - length);

function peaksOf({ real, width, height }: ComplexPlane): Peak[] {
  const at = (x: number, y: number): number => real[(y & (height - 1)) * width + (x & (width - 1))];
  const vertex = (before: number, top: number, after: number): number =>
    (before - after) / (2 * (before - 2 * top + after)) || 0;
  let [squares, highest] = [0, 0];
  for (let i = 0; i < real.length; i++) {
    squares += real[i] * real[i];
    highest = Math.max(highest, real[i]);
  }
  const deviation = Math.sqrt(squares / real.length);
  const least = Math.min(3 * deviation, highest / 4);
  const peaks: Peak[] = [];
  for (let i = 0; i < real.length; i++) {
    const top = real[i];
    if (!(top > least)) continue;
    const [x, y] = [i % width, Math.floor(i / width)];
    if ([-1, 0, 1].some((dy) => [-1, 0, 1].some((dx) => at(x + dx, y + dy) > top))) continue;
    const shift: Point = [
      signed(x, width) + vertex(at(x - 1, y), top, at(x + 1, y)),
      signed(y, height) + vertex(at(x, y - 1), top, at(x, y + 1)),
    ];
    peaks.push({ shift, strength: top / deviation });
  }
  return peaks.sort((a, b) => b.strength - a.strength);
}

/**
 * Phase correlation: finds the shifts, of up to half the larger picture, under which two pictures agree, strongest
 * first. They are the peaks of the inverse transform of F₂ F₁* / |F₂ F₁*|, low-passed. NaN pixels are ignored.
 * Full whitening gives the sharpest peak, but hides the repeats of a pattern, which half whitening shows.
 */
export function phaseCorrelate(first: Plane, second: Plane, whitening: Whitening = 'full'): Peak[] {
  using arena = new Arena();
  const padded = (side: keyof Size): number => 2 ** Math.ceil(Math.log2(Math.max(first[side], second[side], 4)));
  const size = { width: padded('width'), height: padded('height') };
  const [fixed, moved] = [spectrumOf(arena, first, size), spectrumOf(arena, second, size)];
  const [across, down] = [moved.width, moved.height].map((length) => {
    const gains = Float32Array.from({ length }, (_, i) =>
      Math.exp(-0.5 * (signed(i, length) / length / BANDWIDTH) ** 2),
    );
    return arena.copy(gains);
  });
  const spectra = [arena.struct('ComplexGrid', fixed), arena.struct('ComplexGrid', moved)] as const;
  parallel.crossPowerSpectrum(moved.height, 32, ...spectra, across, down, whitening === 'half');
  return peaksOf(inverseFourier(arena, moved));
}
