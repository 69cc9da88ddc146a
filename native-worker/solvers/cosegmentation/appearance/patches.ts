// Dense matching of patches between photographs. A patch is described by what survives a change of pose: its colour,
// the colours around it and its texture.
import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { blurField, resizeField } from './planes.ts';

/** Patches are this many pixels apart. */
const SPACING = 3.5;
/** What a unit of each part of a descriptor counts for: brightness and chroma, or gradients across, down and of chroma. */
const GAINS = { colour: [1.7, 4, 4], surroundings: [0.9, 2.2, 2.2], texture: [0.28, 0.28, 0.2], height: 0.7 };
/** A gradient of this size is as good as flat. */
const GRADIENT_FLOOR = 0.01;
/** The most patches that stand for one label of one photograph. */
const MOST_CANDIDATES = 600;
/** The density at a patch that resembles nothing. */
export const DENSITY_FLOOR = 1e-5;
const QUERIES_PER_CHUNK = 128;

export interface PatchGrid {
  /** Both sides are multiples of four. */
  grid: Size;
  descriptors: Field;
  /** The logarithm of each patch's contrast. */
  roughness: Field;
}

/** The magnitudes of the gradient of brightness across and down, and of chroma. */
function gradientsOf(arena: Arena, colours: Field, { width, height }: Size): Field {
  const gradients = Field.zeros(arena, colours.count, 3);
  parallel.gradientMagnitudes(
    height,
    rowsPerChunk(8 * width),
    width,
    height,
    colours.data,
    colours.strideBytes,
    gradients.data,
  );
  return gradients;
}

export function describePatches(arena: Arena, colours: Field, size: Size): PatchGrid {
  using scratch = new Arena();
  const [width, height] = [size.width, size.height].map((side) => 4 * Math.ceil(side / SPACING / 4));
  const grid = { width, height };
  const onGrid = (field: Field, deviation: number): Field =>
    resizeField(scratch, blurField(scratch, field, size, deviation), size, grid);
  const gradients = gradientsOf(scratch, colours, size);
  const [own, texture] = [onGrid(colours, 1), onGrid(gradients.setLog(1, gradients, GRADIENT_FLOOR), 2)];
  const parts: [Field, number[]][] = [
    [own, GAINS.colour],
    [blurField(scratch, own, grid, 2), GAINS.surroundings],
    [texture, GAINS.texture],
    [blurField(scratch, texture, grid, 2), GAINS.texture],
  ];
  const descriptors = Field.zeros(arena, width * height, 3 * parts.length + 1);
  let dimension = 0;
  for (const [field, gains] of parts)
    gains.forEach((gain, index) => descriptors.planes(dimension++).setScaled(gain, field.planes(index)));
  const heights = descriptors.plane(dimension);
  for (let row = 0; row < height; row++) heights.fill((GAINS.height * row) / height, row * width, (row + 1) * width);
  const roughness = Field.zeros(arena, descriptors.count).setMix(0.5, texture.planes(0), 0.5, texture.planes(1));
  return { grid, descriptors, roughness };
}

/**
 * A kernel density estimate at each patch, from those of `others` whose entry in `labels` is `label`. It is 1 if all
 * equal it. The nearest few decide the sum, so this is a nearest-neighbour field made soft.
 */
export function patchDensities(
  arena: Arena,
  patches: PatchGrid,
  others: PatchGrid,
  labels: Uint8Array,
  label: number,
): Field {
  using scratch = new Arena();
  const room = scratch.i32(labels.length);
  const chosen = room.subarray(
    0,
    kernels.thinPatches(scratch.share(labels), labels.length, label, MOST_CANDIDATES, room),
  );
  const { count, labels: dimensions, data, strideBytes } = patches.descriptors;
  const groups = Math.ceil(chosen.length / 4);
  const packed = scratch.f32(4 * groups * (dimensions + 1));
  kernels.packCandidates(
    dimensions,
    others.descriptors.data,
    others.descriptors.strideBytes,
    chosen,
    chosen.length,
    packed,
  );
  const sums = Field.zeros(arena, count);
  parallel.sumPatchKernels(count, QUERIES_PER_CHUNK, dimensions, data, strideBytes, packed, groups, sums.data);
  return sums.setScaled(1 / (chosen.length || 1), sums);
}
