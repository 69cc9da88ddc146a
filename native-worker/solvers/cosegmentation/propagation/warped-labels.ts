// A marked photograph's labels warped onto another by one motion, with a confidence from their photometric agreement.
import { compose, invert, type Matrix3, resizing, type Size } from '../../../api/geometry.ts';
import { BACKGROUND } from '../../../tools/segment/api/segment.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { UNLABELLED } from '../../crf/refine/guess.ts';
import { toPlane } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { isSubject } from '../appearance/confidence.ts';
import type { Miniature } from '../appearance/miniature.ts';
import { blurField, meanWhere, warpField } from '../appearance/planes.ts';
import type { SourceMotion, KeypointImage } from './motions.ts';
import type { LabelledSource } from './source.ts';

/** The difference in colour, out of 255, at which a place is half trusted to be the same. */
const TOLERANCE = 20;
/** The outline of a subject that lines up is believed for this many pixels outside it, whatever the background there. */
const OUTLINE_REACH = 4;
/** The confidence that there is nothing else to label, once all of the subject has been found. */
const ELSEWHERE = 0.6;
/** The confidence in a motion that the aligner doubts. */
const ROUGH = 0.4;

export interface WarpedLabels {
  source: LabelledSource;
  /** This maps the target's miniature to the source's. */
  toSource: Matrix3;
  /** The source's labels at each pixel of the target's miniature. */
  labels: Uint8Array;
  /** This runs from 0 to 1 at each of those pixels. */
  confidence: Float32Array;
}

/** Gives the label at `matrix` times a pixel, and `UNLABELLED` beyond the edge. */
export function labelSampler({ width, height, data }: LabelMap, matrix: Matrix3): (x: number, y: number) => number {
  const [a, b, c, d, e, f, g, h, i] = matrix;
  return (x, y) => {
    const scale = 1 / (g * x + h * y + i);
    const column = Math.floor((a * x + b * y + c) * scale + 0.5);
    const row = Math.floor((d * x + e * y + f) * scale + 0.5);
    return column >= 0 && column < width && row >= 0 && row < height ? data[row * width + column] : UNLABELLED;
  };
}

function softColours(arena: Arena, image: Rgb8): Field {
  const colours = Field.zeros(arena, image.width * image.height, 3);
  for (let channel = 0; channel < 3; channel++) colours.plane(channel).set(toPlane(arena, image, channel, 1).data);
  return blurField(arena, colours, image, 1);
}

const isMarked = (label: number): boolean => isSubject(label) && label !== UNLABELLED;

const levelOf = (value: number): number => Math.min(Math.max(Math.round(value), 0), 255);

function histogramOf(values: Float32Array, pixels: number[]): Int32Array {
  const counts = new Int32Array(256);
  for (let at = 0; at < pixels.length; at++) counts[levelOf(values[pixels[at]]) | 0]++;
  return counts;
}

/** Histogram matching finds the tone curve that turns one histogram into another of as many pixels, as a change of exposure would. */
function matchHistograms(own: Int32Array, wanted: Int32Array): Float32Array {
  const highest = Math.max(wanted.findLastIndex(Boolean), 0);
  const curve = new Float32Array(256);
  for (let level = 0, start = 0, tone = 0, reached = wanted[0]; level < 256; start += own[level++]) {
    while (tone < highest && reached <= start + (own[level] >> 1)) reached += wanted[++tone];
    curve[level] = tone;
  }
  return curve;
}

/**
 * How far apart two pictures are at each pixel, in the three ways of which any may be the fair one: as they are, and
 * with either given the other's tones, since detail that one has lost to black or white can't be brought back.
 */
function squaredDifferences(arena: Arena, first: Field, second: Field, pixels: number[]): Field {
  const ways = Field.zeros(arena, first.count, 3);
  const [plain, forwards, backwards] = [0, 1, 2].map((way) => ways.plane(way));
  for (let channel = 0; channel < 3; channel++) {
    const [own, other] = [first.plane(channel), second.plane(channel)];
    const counts = [histogramOf(own, pixels), histogramOf(other, pixels)];
    const [there, back] = [matchHistograms(counts[0], counts[1]), matchHistograms(counts[1], counts[0])];
    for (let pixel = 0; pixel < first.count; pixel++) {
      plain[pixel] += (own[pixel] - other[pixel]) ** 2;
      forwards[pixel] += (there[levelOf(own[pixel])] - other[pixel]) ** 2;
      backwards[pixel] += (own[pixel] - back[levelOf(other[pixel])]) ** 2;
    }
  }
  return ways;
}

/** Gives each pixel an agreement from 0 to 1, by whichever way suits the listed pixels best. */
function agreementOf(arena: Arena, first: Field, second: Field, pixels: number[]): Field {
  const ways = squaredDifferences(arena, first, second, pixels);
  const scores = [0, 1, 2].map((way) => {
    const plane = ways.plane(way);
    // A NaN is a pixel that the source does not cover.
    for (let pixel = 0; pixel < plane.length; pixel++)
      plane[pixel] = 1 / (1 + (plane[pixel] / TOLERANCE ** 2) ** 2) || 0;
    return pixels.reduce((sum, pixel) => sum + plane[pixel], 0);
  });
  return ways.planes(scores.indexOf(Math.max(...scores)));
}

/** The background shares the confidence of the subject near it and, if all the subject lines up, has some everywhere. */
function spreadToBackground(confidence: Field, labels: Uint8Array, size: Size): void {
  using scratch = new Arena();
  const sums = Field.zeros(scratch, labels.length, 2);
  const [inside, agreeing] = [sums.plane(0), sums.plane(1)];
  labels.forEach((label, pixel) => {
    if (isMarked(label)) [inside[pixel], agreeing[pixel]] = [1, confidence.data[pixel]];
  });
  const anywhere = ELSEWHERE * meanWhere(confidence.data, labels, isMarked) ** 4;
  sums.set(blurField(scratch, sums, size, OUTLINE_REACH));
  labels.forEach((label, pixel) => {
    if (!isMarked(label)) confidence.data[pixel] = Math.max(anywhere, agreeing[pixel] / (inside[pixel] + 0.02));
  });
}

/** Whether the photograph shows all of its subject, and so tells that what lies beyond its edge is background. */
function isFramed({ labels, miniature: { width } }: LabelledSource): boolean {
  const isOnBorder = (pixel: number): boolean =>
    pixel < width || pixel >= labels.length - width || (pixel + 1) % width < 2;
  return labels.every((label, pixel) => label === BACKGROUND || (label !== UNLABELLED && !isOnBorder(pixel)));
}

export function warpLabels(
  source: LabelledSource,
  target: Miniature,
  targetView: KeypointImage,
  motion: SourceMotion,
): WarpedLabels {
  using scratch = new Arena();
  const { miniature } = source;
  const toSource = compose(
    resizing(source.image, miniature),
    invert(motion.matrix),
    resizing(target, targetView.image),
  );
  const labelAt = labelSampler({ ...miniature, data: source.labels }, toSource);
  const { width, height } = target;
  const labels = new Uint8Array(width * height).map((_, pixel) => labelAt(pixel % width, Math.floor(pixel / width)));
  const moved = warpField(scratch, softColours(scratch, miniature.image), miniature, toSource, target);
  const isAligned = (label: number): boolean => label !== UNLABELLED && (motion.of === 'scene' || isSubject(label));
  const pixels: number[] = [];
  for (let pixel = 0; pixel < labels.length; pixel++) if (isAligned(labels[pixel])) pixels.push(pixel);
  const agreement = blurField(
    scratch,
    agreementOf(scratch, moved, softColours(scratch, target.image), pixels),
    target,
    1,
  );
  if (motion.of === 'subject') {
    if (isFramed(source)) labels.set(labels.map((label) => (label === UNLABELLED ? BACKGROUND : label)));
    spreadToBackground(agreement, labels, target);
  }
  const most = motion.exact ? 1 : ROUGH;
  const confidence = agreement.plane(0).map((agrees, pixel) => (labels[pixel] === UNLABELLED ? 0 : most * agrees));
  return { source, toSource, labels, confidence };
}
