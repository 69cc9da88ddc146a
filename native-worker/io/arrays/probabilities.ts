import { inputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import type { Probabilities } from '../../solvers/crf/refine/guess.ts';
import { type NpyArray, readNpy } from './npy.ts';

/** 255 is not a label. */
const MAX_CLASSES = 255;
/** Half precision rounds a probability of 1 by this much. */
const SLACK = 1e-3;

type AxisLayout = Omit<Probabilities, 'data'>;

/** The ways to read the array's axes as the photograph's rows and columns, and classes. */
function layoutsOf({ shape, strides }: NpyArray, { width, height }: Size): AxisLayout[] {
  const axes = shape.map((length, axis) => ({ length, stride: strides[axis] }));
  // A batch of one image, as networks give it, or a single class with no axis of its own.
  if (axes.length === 4 && axes[0].length === 1) axes.shift();
  if (axes.length === 2) axes.push({ length: 1, stride: 0 });
  if (axes.length !== 3) return [];
  return [axes, [axes[1], axes[2], axes[0]]]
    .filter(([rows, columns]) => rows.length === height && columns.length === width)
    .map(([y, x, own]) => ({
      width,
      height,
      classes: own.length,
      strides: { x: x.stride, y: y.stride, class: own.stride },
    }));
}

/** How far the first column's probabilities are from summing to one. */
function misfit({ height, classes, strides }: AxisLayout, data: ArrayLike<number>): number {
  let total = 0;
  for (let y = 0; y < height; y++) {
    let sum = 0;
    for (let own = 0; own < classes; own++) sum += data[y * strides.y + own * strides.class];
    total += Math.abs(sum - 1);
  }
  return total;
}

function checkValues(file: string, data: ArrayLike<number>): void {
  for (let index = 0; index < data.length; index++) {
    const value = data[index];
    if (value >= 0 && value <= 1 + SLACK) continue;
    if (Number.isNaN(value)) throw inputError(file, 'it holds NaN; write 0 for every class where nothing is known');
    const shown = Number(value.toPrecision(3));
    throw inputError(
      file,
      `it holds ${shown}, but probabilities are from 0 to 1; if these are logits, take their softmax`,
    );
  }
}

/** Bytes run to 255, unless they are all 0 or 1. */
function scaled(data: NpyArray['data']): ArrayLike<number> {
  return data instanceof Uint8Array && data.some((value) => value > 1)
    ? new Float32Array(data).map((value) => value / 255)
    : data;
}

/** One class is an object's probability: it becomes class 1, and the rest class 0. */
function withBackground({ width, height, strides, data }: Probabilities): Probabilities {
  const both = new Float32Array(2 * width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 2) {
      both[at + 1] = Math.min(1, data[y * strides.y + x * strides.x]);
      both[at] = 1 - both[at + 1];
    }
  }
  return { width, height, classes: 2, data: both, strides: { x: 2, y: 2 * width, class: 1 } };
}

/** Reads a .npy array of a photograph's class probabilities, with the classes first or last. */
export async function readProbabilities(file: string, size: Size): Promise<Probabilities> {
  const array = await readNpy(file);
  const layouts = layoutsOf(array, size);
  if (layouts.length === 0) {
    const wanted = `(${size.height}, ${size.width}, classes) or (classes, ${size.height}, ${size.width})`;
    throw inputError(
      file,
      `its shape is (${array.shape.join(', ')}), but the photograph needs ${wanted}; resize it to match`,
    );
  }
  const data = scaled(array.data);
  checkValues(file, data);
  const layout = layouts.reduce((best, next) => (misfit(next, data) < misfit(best, data) ? next : best));
  if (layout.classes > MAX_CLASSES)
    throw inputError(
      file,
      `it has ${layout.classes} classes, but a label image holds ${MAX_CLASSES}; merge or drop some`,
    );
  return layout.classes === 1 ? withBackground({ ...layout, data }) : { ...layout, data };
}
