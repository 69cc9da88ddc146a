// A photograph and its hints at the working size, and the filters that the pair solver runs on such pictures.
import type { Size } from '../../../api/geometry.ts';
import { BACKGROUND, type Edit } from '../../../tools/segment/api/segment.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { UNLABELLED } from '../../crf/refine/guess.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { forEachIn, type Hints } from '../../segmentation/hints.ts';
import { type ColourPyramid, patchWithin, type Rgb8 } from '../../segmentation/pyramid.ts';

export const [SUBJECT, BEYOND_BOX] = [1, 2];

export const isRuledOut = (mark: number): boolean => mark === BACKGROUND || mark === BEYOND_BOX;

export interface WorkingPicture extends Rgb8 {
  /** What the user has said of each pixel: SUBJECT, BACKGROUND, BEYOND_BOX or UNLABELLED. */
  marks: Uint8Array;
  /** The side of a pixel, in the photograph's. */
  step: number;
}

/** A narrower picture is padded with copies of its edge, so that every grid laid over it has some cells. */
const LEAST_SIDE = 32;

export function resizeByTent(arena: Arena, image: Rgb8, step: number, { width, height }: Size): Rgb8 {
  using scratch = new Arena();
  const data = arena.u8(3 * width * height);
  const rows = scratch.perThread(16 * (image.width + width));
  parallel.resizeRgb8(height, rowsPerChunk(width), image.data, image.width, image.height, step, width, data, rows);
  return { width, height, channels: 3, data };
}

/** Each pixel takes the byte under its centre, in a map whose cells are 1 / `step` of its own across. */
export function resampledBytes(map: LabelMap, step: number, { width, height }: Size): Uint8Array {
  const under = (length: number, limit: number): Int32Array =>
    new Int32Array(length).map((_, at) => Math.min((at + 0.5) * step, limit - 1));
  const [columns, rows] = [under(width, map.width), under(height, map.height)];
  const data = new Uint8Array(width * height);
  for (let y = 0, pixel = 0; y < height; y++)
    for (let x = 0, row = rows[y] * map.width; x < width; x++) data[pixel++] = map.data[row + columns[x]];
  return data;
}

/** The same gestures, with every label but the background's made the subject's. */
export const asSubject = (edits: Edit[]): Edit[] =>
  edits.map((edit) => ('label' in edit && edit.label !== BACKGROUND ? { ...edit, label: SUBJECT } : edit));

function marksOf(hints: Hints, step: number, size: Size): Uint8Array {
  // No finer than the picture, so that no stroke falls between its pixels.
  const patch = patchWithin(size.width * size.height, hints.whole);
  const data = new Uint8Array(patch.width * patch.height).fill(hints.boxes.length > 0 ? BEYOND_BOX : UNLABELLED);
  for (const room of hints.rooms) forEachIn(patch, room, (pixel) => (data[pixel] = UNLABELLED));
  hints.draw(data, patch, ['stroke', 'brush', 'polygon']);
  return resampledBytes({ ...patch, data }, step / 2 ** patch.level, size);
}

export function sizeAtStep(photo: Size, step: number): Size {
  const [width, height] = [photo.width, photo.height].map((length) => Math.max(Math.round(length / step), LEAST_SIDE));
  return { width, height };
}

/** The photograph with pixels `step` of its own across. */
export function atStep(arena: Arena, pyramid: ColourPyramid, step: number): Rgb8 {
  const level = Math.max(Math.floor(Math.log2(step)), 0);
  return resizeByTent(arena, pyramid.level(level), step / 2 ** level, sizeAtStep(pyramid.level(0), step));
}

/** Resamples a photograph and the user's hints to a longer side of `side` pixels. The paper's is 512. */
export function workingPicture(arena: Arena, pyramid: ColourPyramid, hints: Hints, side: number): WorkingPicture {
  const step = Math.max(hints.whole.width, hints.whole.height) / side;
  const image = atStep(arena, pyramid, step);
  return { ...image, step, marks: marksOf(hints, step, image) };
}

/** Reverses each row of an image, in place. */
export function flipRows(data: Uint8Array | Int32Array | Float32Array, width: number, channels = 1): void {
  for (let row = 0; row < data.length; row += width * channels) {
    for (let left = row, right = row + (width - 1) * channels; left < right; right -= 2 * channels) {
      for (let c = 0; c < channels; c++, left++, right++) {
        const kept = data[left];
        data[left] = data[right];
        data[right] = kept;
      }
    }
  }
}

export function mirrored(arena: Arena, picture: WorkingPicture): WorkingPicture {
  const [data, marks] = [arena.copy(picture.data), picture.marks.slice()];
  flipRows(data, picture.width, 3);
  flipRows(marks, picture.width);
  return { ...picture, data, marks };
}

/**
 * Blurs, in place, an array of these dimensions, outermost first, whose elements are runs of floats in multiples of
 * four. The filter is a tent with a standard deviation of √(2 `radius` (`radius` + 1) / 3), and fades at the borders.
 */
export function tentFilter(data: Float32Array, dimensions: number[], radius: number): void {
  using scratch = new Arena();
  const lines = scratch.perThread(32 * Math.max(...dimensions));
  let across = data.length / 4;
  for (const length of dimensions) {
    across /= length;
    parallel.boxFilterLines(data.length / 4 / length, rowsPerChunk(length), data, length, across, radius, lines);
  }
}
