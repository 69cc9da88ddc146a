// From labels to a mask and a dense field of partners, at the working size.
import type { Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { isSubject } from './layer.ts';
import { flipRows, tentFilter } from './picture.ts';
import type { PairDirection } from './direction.ts';

export interface DenseMatches extends Size {
  /** For each pixel, the x and y of its partner in the other picture. */
  partners: Float32Array;
  /** This is 1 on the subject, and 0 elsewhere. */
  mask: Uint8Array;
}

/** A forward-backward error of this many pixels leaves a pixel a quarter of its weight. */
const CONSISTENCY_TOLERANCE = 20;
const [BACKGROUND_WEIGHT, LEAST_CONSISTENCY] = [0.1, 0.02];
/** The radius of each tent, in pixels, and what it counts for. The wide one prevails only where little is trusted. */
const SMOOTHING = [
  [3, 1],
  [25, 0.3],
];

/** Evaluates the labels at every `stride`-th pixel, across and down. */
export function matchesOf({ picture, finest: { layer, owners } }: PairDirection, stride = 1): DenseMatches {
  const { similarities, alphas } = layer;
  const [width, height] = [picture.width, picture.height].map((length) => Math.floor(length / stride));
  const [partners, mask] = [new Float32Array(2 * width * height), new Uint8Array(width * height)];
  for (let y = stride >> 1, cell = 0; cell < mask.length; y += stride) {
    for (let x = stride >> 1; x < width * stride; x += stride, cell++) {
      const region = owners ? owners[y * picture.width + x] : y * picture.width + x;
      const at = 4 * region;
      partners[2 * cell] = similarities[at] * x - similarities[at + 1] * y + similarities[at + 2];
      partners[2 * cell + 1] = similarities[at + 1] * x + similarities[at] * y + similarities[at + 3];
      mask[cell] = Number(isSubject(alphas[region]));
    }
  }
  return { width, height, partners, mask };
}

/** Makes matches with a mirrored second picture into matches with the picture as it was, in place. */
export function unmirror([first, second]: DenseMatches[], secondWidth: number): void {
  for (let at = 0; at < first.partners.length; at += 2) first.partners[at] = secondWidth - 1 - first.partners[at];
  flipRows(second.partners, second.width, 2);
  flipRows(second.mask, second.width);
}

/** The pixel of the other picture that holds a pixel's partner, or -1. */
export function landing({ partners }: DenseMatches, pixel: number, { width, height }: Size): number {
  const x = Math.round(partners[2 * pixel]);
  const y = Math.round(partners[2 * pixel + 1]);
  return x < 0 || y < 0 || x >= width || y >= height ? -1 : y * width + x;
}

/** For each pixel, near 1 if going to its partner and back ends well within `tolerance` of it, and near 0 if not. */
export function forwardBackwardConsistency(own: DenseMatches, other: DenseMatches, tolerance: number): Float32Array {
  const shares = new Float32Array(own.mask.length);
  for (let y = 0, pixel = 0; y < own.height; y++) {
    for (let x = 0; x < own.width; x++, pixel++) {
      const there = landing(own, pixel, other);
      if (there < 0) continue;
      const miss = (other.partners[2 * there] - x) ** 2 + (other.partners[2 * there + 1] - y) ** 2;
      shares[pixel] = 1 / (1 + miss / tolerance ** 2) ** 2;
    }
  }
  return shares;
}

/**
 * Smooths the steps between regions, and continues the subject's flow over the background and over any part on which
 * the two directions disagree. Each pixel departs from the pose by a weighted mean of the departures around it.
 */
export function fillAndSmooth(
  own: DenseMatches,
  other: DenseMatches,
  [a, b, shiftX, shiftY]: PairDirection['pose'],
): DenseMatches {
  using scratch = new Arena();
  const { width, height, mask } = own;
  const consistency = forwardBackwardConsistency(own, other, CONSISTENCY_TOLERANCE);
  const [departures, sums] = [scratch.f32(4 * mask.length), new Float32Array(4 * mask.length)];
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const weight = (mask[pixel] ? 1 : BACKGROUND_WEIGHT) * (consistency[pixel] + LEAST_CONSISTENCY);
      departures[4 * pixel] = weight * (own.partners[2 * pixel] - (a * x - b * y + shiftX));
      departures[4 * pixel + 1] = weight * (own.partners[2 * pixel + 1] - (b * x + a * y + shiftY));
      departures[4 * pixel + 2] = weight;
    }
  }
  for (const [radius, weight] of SMOOTHING) {
    tentFilter(departures, [height, width], radius);
    for (let at = 0; at < sums.length; at++) sums[at] += weight * departures[at];
  }
  const partners = new Float32Array(own.partners.length);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      partners[2 * pixel] = a * x - b * y + shiftX + sums[4 * pixel] / sums[4 * pixel + 2];
      partners[2 * pixel + 1] = b * x + a * y + shiftY + sums[4 * pixel + 1] / sums[4 * pixel + 2];
    }
  }
  return { width, height, partners, mask: mask.slice() };
}
