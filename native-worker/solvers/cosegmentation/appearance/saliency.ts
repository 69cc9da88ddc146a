// Saliency is what one photograph says of where its subject is. A subject is walled off from the border, looks unlike
// it, is sharper than the rest and lies near the middle.
import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { patchDensities, type PatchGrid, DENSITY_FLOOR } from './patches.ts';
import { blurField, resizeField } from './planes.ts';

const BARRIER_SCANS = 3;
/** One pixel in so many stands for the rest. */
const BARRIER_SAMPLING = 7;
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
  const sample = scratch.f32(Math.ceil(sum.count / BARRIER_SAMPLING));
  for (let i = 0; i < sample.length; i++) sample[i] = barriers[BARRIER_SAMPLING * i];
  const top = kernels.selectRank(sample, sample.length, Math.floor(0.99 * sample.length));
  kernels.saturateAt(0, sum.count, barriers, Math.max(top, 0.1));
  return sum;
}

/** Each patch's density under the second most alike side of the border. A subject often runs off one, but seldom two. */
function borderDensities(arena: Arena, patches: PatchGrid): Field {
  using scratch = new Arena();
  const { width, height } = patches.grid;
  const [left, right, top, bottom] = [
    { x: 0, y: 0, width: BORDER, height },
    { x: width - BORDER, y: 0, width: BORDER, height },
    { x: 0, y: 0, width, height: BORDER },
    { x: 0, y: height - BORDER, width, height: BORDER },
  ].map((side) => {
    const isOnSide = scratch.u8(width * height);
    for (let y = side.y; y < side.y + side.height; y++)
      isOnSide.fill(1, y * width + side.x, y * width + side.x + side.width);
    return patchDensities(scratch, patches, patches, isOnSide, 1).data;
  });
  const scores = Field.zeros(arena, width * height);
  kernels.secondLargest(0, scores.count, left, right, top, bottom, scores.data);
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
  const usualness = patchDensities(arena, patches, patches, scratch.u8(roughness.count), 0);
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
