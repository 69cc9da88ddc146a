// A nearest-neighbour field from an image's 3 × 3 colour patches to a template's, by a k-d tree that is helped by
// propagation, as in He and Sun, "Computing Nearest-Neighbor Fields via Propagation-Assisted KD-Trees" (2012).
import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { opponentAxes } from '../../imaging/opponent.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { inBatches } from '../batches.ts';
import type { RgbPlanes } from '../searchable.ts';

/** For each pixel of an image, the index of a pixel of the template. */
export interface NeighbourField extends Size {
  data: Int32Array;
  template: Size;
}

// These two are fixed by kernels/neighbours.ts.
const AXES = 16;
const LEAF = 16;
/** Matches propagate downwards only within a chunk, whatever the number of threads. */
const ROWS_PER_CHUNK = 16;

/** An orthonormal basis of three values: their mean, slope and curvature. Over red, green and blue it gives opponent colours. */
const DCT_BASIS = opponentAxes('green');

/** For grey and the two colour differences, the frequencies across and down that are kept. The rest hold little but noise. */
const KEPT = [
  ['00', '10', '01', '11', '20', '02', '21', '12'],
  ['00', '10', '01', '11'],
  ['00', '10', '01', '11'],
];

/** For each of a patch's 27 values, by channel, row and column, its weight on each axis. */
export function patchBasis(arena: Arena): Float32Array {
  const basis = arena.f32(27 * AXES);
  const axes = KEPT.flatMap((frequencies, colour) =>
    frequencies.map((wave) => [colour, Number(wave[1]), Number(wave[0])]),
  );
  axes.forEach(([colour, down, across], axis) => {
    for (let value = 0; value < 27; value++)
      basis[value * AXES + axis] =
        DCT_BASIS[colour][Math.floor(value / 9)] *
        DCT_BASIS[down][Math.floor(value / 3) % 3] *
        DCT_BASIS[across][value % 3];
  });
  return basis;
}

/** Finds for each 3 × 3 patch of the image the patch of the template that is about the nearest in L2. */
export function nearestNeighbours(
  arena: Arena,
  image: RgbPlanes,
  template: RgbPlanes,
  monitor: Monitor = unmonitored,
): NeighbourField {
  const { width, height } = image;
  const data = arena.i32(width * height);
  using scratch = new Arena();
  const basis = patchBasis(scratch);
  const count = template.width * template.height;
  const patches = scratch.f32(count * AXES);
  parallel.describePatches(count, 4096, scratch.struct('FloatPlane', template), basis, patches);
  const leafCount = 2 ** Math.max(Math.ceil(Math.log2(count / LEAF)), 0);
  const tree = scratch.struct('PatchTree', {
    count,
    leafCount,
    splits: scratch.i32(2 * leafCount),
    leaves: scratch.f32(leafCount * LEAF * AXES),
    members: scratch.i32(leafCount * LEAF),
    leafOf: scratch.i32(count),
  });
  kernels.buildPatchTree(patches, scratch.i32(count), tree);
  const [planes, queries] = [scratch.struct('FloatPlane', image), scratch.perThread(4 * AXES)];
  inBatches(height, ROWS_PER_CHUNK * Math.ceil(2 ** 16 / width), monitor, (first, rows) =>
    parallel.nearestPatches(rows, ROWS_PER_CHUNK, first, planes, basis, template.width, tree, data, queries),
  );
  return { width, height, data, template: { width: template.width, height: template.height } };
}
