import type { EvidenceKind } from '../../../tools/segment/api/crf-settings.ts';
import { sameSize, type Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { countLabels, indexTable } from '../../imaging/labels.ts';
import { cellsAlong, cellStarts, type LabelMap } from '../../imaging/resize.ts';
import { Field } from '../field.ts';

export const UNLABELLED = 255;

/** Classes that never reach this probability anywhere are left out, to save time. */
const NEGLIGIBLE = 0.01;

/** A first guess at an image's labels, at any size. */
export interface Guess extends Size {
  kind: EvidenceKind;
  /** The label values that it names, in rising order. Everything else refers to a label by its place in this list. */
  values: number[];
  /** Each pixel's label value, if the guess is a label map. */
  labels?: Uint8Array;
  /** Otherwise, this adds what the pixels of one row say for each label to the cells that they fall in. */
  addRow?(row: number, cells: Int32Array, planes: Float32Array[]): void;
}

/** The values that a label map has, rising. */
export function labelsIn(data: Uint8Array): number[] {
  const counts = countLabels(data);
  return [...counts.keys()].filter((value) => counts[value] > 0 && value !== UNLABELLED);
}

export function guessFromLabels({ width, height, data }: LabelMap): Guess {
  return { kind: 'labels', width, height, values: labelsIn(data), labels: data };
}

/** A probability for each class at each pixel, found at `data[x × strides.x + y × strides.y + class × strides.class]`. */
export interface Probabilities extends Size {
  classes: number;
  data: ArrayLike<number>;
  strides: { x: number; y: number; class: number };
}

export function guessFromProbabilities({ width, height, classes, data, strides }: Probabilities): Guess {
  const matters = (value: number): boolean => {
    for (let y = 0; y < height; y++)
      for (let x = 0, at = y * strides.y + value * strides.class; x < width; x++, at += strides.x)
        if (data[at] >= Math.min(NEGLIGIBLE, 0.5 / classes)) return true;
    return false;
  };
  const values = Array.from({ length: classes }, (_, value) => value).filter(matters);
  const addRow: Guess['addRow'] = (row, cells, planes) =>
    planes.forEach((plane, label) => {
      for (let x = 0, at = row * strides.y + values[label] * strides.class; x < width; x++, at += strides.x)
        plane[cells[x]] += data[at];
    });
  return { kind: 'probabilities', width, height, values, addRow };
}

/** Each label's share of each pixel at a size no larger than the guess. Thin strokes survive as small shares. */
export function sharesAt(arena: Arena, guess: Guess, size: Size, checkpoint: () => void): Field {
  const { width, height } = size;
  const shares = Field.zeros(arena, width * height, guess.values.length);
  using scratch = new Arena();
  const [columns, tops] = [cellsAlong(guess.width, width), cellStarts(guess.height, height)];
  if (guess.labels) {
    const cells = scratch.struct('LabelCells', {
      labels: scratch.share(guess.labels),
      width: guess.width,
      planes: scratch.copy(indexTable(guess.values)),
      rowStarts: scratch.copy(tops),
      columns: scratch.copy(columns),
      cellsAcross: width,
    });
    parallel.countInCells(height, rowsPerChunk(guess.width), cells, shares.strideBytes, shares.data);
  } else {
    cellsAlong(guess.height, height).forEach((cell, row) => {
      checkpoint();
      const planes = guess.values.map((_, label) => shares.plane(label).subarray(cell * width));
      guess.addRow?.(row, columns, planes);
    });
  }
  if (sameSize(guess, size)) return shares;

  const lefts = cellStarts(guess.width, width);
  const scales = Field.zeros(scratch, shares.count);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      scales.data[y * width + x] = 1 / ((lefts[x + 1] - lefts[x]) * (tops[y + 1] - tops[y]));
  return shares.setProduct(shares, scales);
}
