// Fields whose points are a picture's pixels.
import { type Matrix3, resizing, type Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { blur } from '../../imaging/filter.ts';
import { indexTable, mapLabels } from '../../imaging/labels.ts';
import type { Plane } from '../../imaging/raster.ts';
import { warpPlane } from '../../imaging/warp.ts';

const planeOf = (field: Field, { width, height }: Size, index = 0): Plane => ({
  width,
  height,
  data: field.plane(index),
});

/** Samples a field at `matrix` times each pixel of a picture of size `to`. Beyond its edge the result is NaN. */
export function warpField(arena: Arena, field: Field, from: Size, matrix: Matrix3, to: Size): Field {
  const out = Field.zeros(arena, to.width * to.height, field.labels);
  for (let index = 0; index < field.labels; index++) {
    using scratch = new Arena();
    out.plane(index).set(warpPlane(scratch, planeOf(field, from, index), matrix, to, 1).data);
  }
  return out;
}

/** Interpolates a field at another size. To shrink one, blur it first. */
export const resizeField = (arena: Arena, field: Field, from: Size, to: Size): Field =>
  warpField(arena, field, from, resizing(to, from), to);

export function blurField(arena: Arena, field: Field, size: Size, deviation: number): Field {
  const out = field.like(arena);
  for (let index = 0; index < field.labels; index++) {
    using scratch = new Arena();
    out.plane(index).set(blur(scratch, planeOf(field, size, index), deviation).data);
  }
  return out;
}

/** A plane for each of the label values, which is 1 where the labels have it. */
export function indicatorsOf(arena: Arena, labels: Uint8Array, values: number[]): Field {
  using scratch = new Arena();
  return Field.zeros(arena, labels.length, values.length).setIndicators(mapLabels(scratch, labels, indexTable(values)));
}

/** The mean of the values at the pixels whose label passes the test; 0 if there are none. */
export function meanWhere(values: ArrayLike<number>, labels: Uint8Array, passes: (label: number) => boolean): number {
  let [sum, count] = [0, 0];
  for (let pixel = 0; pixel < labels.length; pixel++) {
    if (!passes(labels[pixel])) continue;
    sum += values[pixel];
    count++;
  }
  return sum / (count || 1);
}
