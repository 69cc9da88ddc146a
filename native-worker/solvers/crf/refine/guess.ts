import type { EvidenceKind } from '../../../tools/segment/api/crf-settings.ts';
import { sameSize, type Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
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
  /** Adds what the pixels of one row say for each label to the cells that they fall in. */
  addRow(row: number, cells: Int32Array, planes: Float32Array[]): void;
}

export function guessFromLabels({ width, height, data }: LabelMap): Guess {
  const present = new Uint8Array(256);
  for (let pixel = 0; pixel < data.length; pixel++) present[data[pixel]] = 1;
  const values = [...present.keys()].filter((value) => present[value] && value !== UNLABELLED);
  const places = Int16Array.from(present, (_, value) => values.indexOf(value));
  const addRow: Guess['addRow'] = (row, cells, planes) => {
    for (let column = 0, pixel = row * width; column < width; column++, pixel++)
      if (data[pixel] !== UNLABELLED) planes[places[data[pixel]]][cells[column]]++;
  };
  return { kind: 'labels', width, height, values, addRow };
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
  const columns = cellsAlong(guess.width, width);
  cellsAlong(guess.height, height).forEach((cell, row) => {
    checkpoint();
    guess.addRow(
      row,
      columns,
      guess.values.map((_, label) => shares.plane(label).subarray(cell * width)),
    );
  });
  if (sameSize(guess, size)) return shares;

  using scratch = new Arena();
  const [lefts, tops] = [cellStarts(guess.width, width), cellStarts(guess.height, height)];
  const scales = Field.zeros(scratch, shares.count);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      scales.data[y * width + x] = 1 / ((lefts[x + 1] - lefts[x]) * (tops[y + 1] - tops[y]));
  return shares.setProduct(shares, scales);
}
