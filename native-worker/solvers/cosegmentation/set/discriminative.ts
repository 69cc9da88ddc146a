// The discriminative term of Wang, Shen and van den Hengel (CVPR 2015), equations 19b and 20: how well a kernel ridge
// regression on the points' histograms could learn their labels.
import { Matrix } from 'ml-matrix';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Filter } from '../../crf/filters/filter.ts';
import { NystromFilter } from '../../crf/filters/nystrom.ts';
import { Field } from '../../crf/index.ts';
import type { Monitor } from '../../monitor.ts';

/** The paper's κ. */
export const RIDGE = 1e-3;

/** The kernel exp(-χ²) between each of the points and each landmark, a plane for each landmark. */
export function chiSquaredColumns(arena: Arena, points: Field, landmarks: Field, monitor: Monitor): Field {
  const columns = Field.zeros(arena, points.count, landmarks.count);
  for (let landmark = 0; landmark < landmarks.count; landmark++) {
    monitor(landmark / landmarks.count);
    const own = [landmarks.data.subarray(landmark), landmarks.strideBytes] as const;
    parallel.chiSquaredKernel(
      points.count,
      1024,
      points.strideBytes,
      points.labels,
      points.data,
      ...own,
      columns.plane(landmark),
    );
  }
  return columns;
}

/**
 * The regression's hat matrix, which takes labels to what it would predict for them, less their mean. With C the
 * centred columns and W the landmarks' own kernel it is C (κN W + CᵀC)⁺ Cᵀ, which has the form of a Nyström kernel.
 */
export function regressionFilter(arena: Arena, histograms: Field, chosen: number[], monitor: Monitor): Filter {
  using scratch = new Arena();
  const { count } = histograms;
  const landmarks = histograms.selectPoints(scratch, chosen);
  const columns = chiSquaredColumns(arena, histograms, landmarks, monitor);
  const among = Matrix.from1DArray(
    chosen.length,
    chosen.length,
    chosen.flatMap((_, row) => chosen.map((point) => columns.plane(row)[point])),
  );
  const ones = Field.zeros(scratch, count).fill(1);
  columns.addCombination(ones, ones.cross(columns).div(-count));
  return new NystromFilter(columns, among.mul(RIDGE * count).add(columns.cross(columns)));
}
