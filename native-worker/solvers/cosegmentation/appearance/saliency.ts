// Saliency is what one photograph says of where its subject is. A subject is walled off from the border, looks unlike
// it, is sharper than the rest and lies near the middle.
import type { Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { patchDensities, type PatchGrid, DENSITY_FLOOR } from './patches.ts';
import { blurField, resizeField } from './planes.ts';

const BARRIER_SCANS = 3;
/** How many patches deep the border is. */
const BORDER = 3;
/** A unit of each cue is worth this many nats. unaries.ts says how they were fitted. */
const WEIGHTS = { barrier: 3.2, border: -0.45, usualness: 0.3, roughness: 0.4, offCentre: -1.3, bias: -3.3 };

/** The minimum barrier distance (Zhang et al., ICCV 2015), summed over the colour axes, over its 99th percentile. */
export function barriersOf(arena: Arena, colours: Field, size: Size): Field {
  using scratch = new Arena();
  const values = blurField(scratch, colours, size, 0.7);
  const distances = values.like(scratch);
  const planes = [values.data, scratch.copy(values.data), scratch.copy(values.data), distances.data] as const;
  parallel.barrierDistances(3, 1, size.width, size.height, values.strideBytes, BARRIER_SCANS, ...planes);
  const sum = Field.zeros(arena, colours.count);
  for (let axis = 0; axis < 3; axis++) sum.add(distances.planes(axis));
  const barriers = sum.plane(0);
  const sample = barriers.filter((_, pixel) => pixel % 7 === 0).sort();
  const top = Math.max(sample[Math.floor(0.99 * sample.length)], 0.1);
  for (let pixel = 0; pixel < sum.count; pixel++) barriers[pixel] = Math.min(barriers[pixel] / top, 1);
  return sum;
}

/** Each patch's density under the second most alike side of the border. A subject often runs off one, but seldom two. */
function borderDensities(arena: Arena, patches: PatchGrid): Field {
  using scratch = new Arena();
  const { width, height } = patches.grid;
  const [left, right, top, bottom] = [
    (patch: number) => patch % width < BORDER,
    (patch: number) => patch % width >= width - BORDER,
    (patch: number) => patch < BORDER * width,
    (patch: number) => patch >= (height - BORDER) * width,
  ].map((isOnSide) => patchDensities(scratch, patches, patches, isOnSide).plane(0));
  const scores = Field.zeros(arena, width * height);
  for (let patch = 0; patch < scores.count; patch++) {
    const [across, down] = [Math.max(left[patch], right[patch]), Math.max(top[patch], bottom[patch])];
    const lesser = Math.max(Math.min(left[patch], right[patch]), Math.min(top[patch], bottom[patch]));
    scores.data[patch] = Math.max(Math.min(across, down), lesser);
  }
  return scores;
}

export interface Saliency {
  /** The log odds of the subject at each pixel. */
  odds: Field;
  /** The logarithm of each patch's density in the photograph as a whole. */
  usualness: Field;
}

const offCentre = (at: number, length: number): number => ((2 * at + 1) / length - 1) ** 2;

export function saliencyOf(arena: Arena, colours: Field, size: Size, patches: PatchGrid): Saliency {
  using scratch = new Arena();
  const { grid, roughness } = patches;
  const usualness = patchDensities(arena, patches, patches, () => true);
  const border = borderDensities(scratch, patches).add(usualness, 1e-3);
  usualness.setLog(1, usualness, DENSITY_FLOOR);
  const coarse = border.setLog(WEIGHTS.border, border, DENSITY_FLOOR / 100).add(usualness, WEIGHTS.usualness);
  const meanRoughness = roughness.plane(0).reduce((sum, value) => sum + value) / roughness.count;
  for (let y = 0, patch = 0; y < grid.height; y++)
    for (let x = 0; x < grid.width; x++, patch++)
      coarse.data[patch] +=
        WEIGHTS.bias +
        WEIGHTS.roughness * (roughness.data[patch] - meanRoughness) +
        WEIGHTS.offCentre * (offCentre(x, grid.width) + offCentre(y, grid.height));
  const odds = resizeField(arena, coarse, grid, size).add(barriersOf(scratch, colours, size), WEIGHTS.barrier);
  return { odds, usualness };
}
