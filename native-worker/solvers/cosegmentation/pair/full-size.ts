// From the working size to the photographs' own: flow, masks, and one photograph warped onto the other.
import type { FlowField } from '../../../api/flow.ts';
import { IDENTITY, type Matrix3, multiply, type Size } from '../../../api/geometry.ts';
import { BACKGROUND, type Edit, segmentOptions } from '../../../tools/segment/api/segment.ts';
import { Arena } from '../../../parallel/index.ts';
import { guessFromLabels } from '../../crf/refine/guess.ts';
import { colourChannels, hasAlpha, type Raster, type Samples, whiteOf } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import type { Monitor } from '../../monitor.ts';
import { type Correspondence, fitMotion } from '../../motion/fit.ts';
import { forEachIn, Hints } from '../../segmentation/hints.ts';
import type { Segmenter } from '../../segmentation/segmenter.ts';
import { patchAt } from '../../segmentation/pyramid.ts';
import type { DenseMatches } from './dense-matches.ts';
import { resampledBytes } from './picture.ts';

/** Flow in the photographs' pixels, on a grid whose cells are `step` of them across. */
export interface CoarseFlow extends FlowField {
  step: number;
}

/** For each pixel along a side, the cell before it and how far on it lies. Beyond the ends it is extrapolated. */
function between(length: number, step: number, cells: number): { before: Int32Array; share: Float32Array } {
  const places = new Float64Array(length).map((_, pixel) => (pixel + 0.5) / step - 0.5);
  const before = Int32Array.from(places, (place) => Math.min(Math.max(Math.floor(place), 0), cells - 2));
  return { before, share: Float32Array.from(places, (place, pixel) => place - before[pixel]) };
}

/** Bilinear interpolation, which is exact for a similarity. A cell of `flow` is `step` pixels of the result across. */
export function enlargedFlow(flow: FlowField, step: number, { width, height }: Size, monitor: Monitor): FlowField {
  const [columns, rows] = [between(width, step, flow.width), between(height, step, flow.height)];
  const [data, line] = [new Float32Array(2 * width * height), new Float32Array(2 * flow.width)];
  for (let y = 0, to = 0; y < height; y++) {
    if (y % 256 === 0) monitor(y / height);
    for (let at = 0, from = rows.before[y] * line.length; at < line.length; at++, from++)
      line[at] = flow.data[from] + rows.share[y] * (flow.data[from + line.length] - flow.data[from]);
    for (let x = 0; x < width; x++) {
      const at = 2 * columns.before[x];
      data[to++] = line[at] + columns.share[x] * (line[at + 2] - line[at]);
      data[to++] = line[at + 1] + columns.share[x] * (line[at + 3] - line[at + 1]);
    }
  }
  return { width, height, data };
}

/** The steps are the sides, in their photographs, of a cell of the matches and of a pixel of the other picture. */
export function flowOf({ width, height, partners }: DenseMatches, step: number, otherStep: number): CoarseFlow {
  const data = new Float32Array(partners.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 2) {
      data[at] = (partners[at] + 0.5) * otherStep - (x + 0.5) * step;
      data[at + 1] = (partners[at + 1] + 0.5) * otherStep - (y + 0.5) * step;
    }
  }
  return { width, height, data, step };
}

const FITTED_POINTS = 2000;

/** The similarity, after a mirror if there is one, that is nearest to the flow over the mask. */
export function fitSimilarity({ width, data, step }: CoarseFlow, mask: Uint8Array, isMirrored: boolean): Matrix3 {
  const [flip, stride] = [isMirrored ? -1 : 1, Math.ceil(mask.length / FITTED_POINTS)];
  const pairs: Correspondence[] = [];
  for (let pixel = 0; pixel < mask.length; pixel += stride) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)].map((cell) => (cell + 0.5) * step - 0.5);
    if (mask[pixel]) pairs.push({ from: [flip * x, y], to: [x + data[2 * pixel], y + data[2 * pixel + 1]] });
  }
  return multiply(fitMotion(pairs, 'similarity') ?? IDENTITY, [flip, 0, 0, 0, 1, 0, 0, 0, 1]);
}

export interface MarkedPhoto {
  segmenter: Segmenter;
  /** These have no labels but the background's and the subject's. */
  edits: Edit[];
  scribbles?: LabelMap;
}

/** Segment's dense CRF settles the boundary, and follows it up to the photograph's size. 255 is the subject. */
export function refineMask(
  { segmenter, edits, scribbles }: MarkedPhoto,
  matches: DenseMatches,
  step: number,
  monitor: Monitor,
): LabelMap {
  using scratch = new Arena();
  const { width, height } = segmenter.pyramid.level(0);
  const size = { width, height };
  const rough = { ...size, data: resampledBytes({ ...matches, data: matches.mask }, 1 / step, size) };
  const guess = { ...guessFromLabels(rough), name: 'pair' };
  // The marks have had their say already. Given again, they would start a cut of their own.
  const request = { edits: [], guess, options: segmentOptions.parse({}) };
  const data = guess.values.length < 2 ? rough.data : segmenter.segment(scratch, request, monitor).labels.data;
  const [hints, whole] = [new Hints(size, edits, scribbles), patchAt(0, { x: 0, y: 0, ...size })];
  const mask = new Uint8Array(data.length);
  for (const room of hints.boxes.length > 0 ? hints.rooms : [hints.whole])
    forEachIn(whole, room, (pixel) => (mask[pixel] = data[pixel]));
  hints.draw(mask, whole, ['stroke', 'brush', 'polygon']);
  for (let pixel = 0; pixel < mask.length; pixel++) if (mask[pixel] !== BACKGROUND) mask[pixel] = 255;
  return { ...size, data: mask };
}

/** `source` sampled where the flow leads, at its own depth. It is transparent off the mask and off `source`. */
export function warpByFlow(source: Raster, flow: FlowField, mask: Uint8Array, monitor: Monitor): Raster {
  const { width, height } = flow;
  const { data: from, channels } = source;
  const colours = colourChannels(source);
  const Type = (from instanceof Uint8Array ? Uint8Array : from.constructor) as new (length: number) => Samples;
  const data = new Type(width * height * (colours + 1));
  const [rounding, opaque] = [from instanceof Float32Array ? 0 : 0.5, hasAlpha(source) ? 0 : whiteOf(source)];
  for (let y = 0, pixel = 0; y < height; y++) {
    if (y % 64 === 0) monitor(y / height);
    for (let x = 0; x < width; x++, pixel++) {
      const u = x + flow.data[2 * pixel];
      const v = y + flow.data[2 * pixel + 1];
      if (mask[pixel] === 0 || !(u >= 0 && v >= 0 && u <= source.width - 1 && v <= source.height - 1)) continue;
      const across = u - Math.floor(u);
      const down = v - Math.floor(v);
      const right = Math.ceil(across) * channels;
      const below = Math.ceil(down) * source.width * channels;
      data[pixel * (colours + 1) + colours] = opaque;
      for (let c = 0, at = (Math.floor(v) * source.width + Math.floor(u)) * channels; c < channels; c++, at++) {
        const upper = from[at] + across * (from[at + right] - from[at]);
        const lower = from[at + below] + across * (from[at + below + right] - from[at + below]);
        data[pixel * (colours + 1) + c] = upper + down * (lower - upper) + rounding;
      }
    }
  }
  return { width, height, channels: colours + 1, data };
}
