// A nearest-neighbour field from an image's 3 × 3 colour patches to a template's, by a k-d tree that is helped by
// propagation, as in He and Sun, "Computing Nearest-Neighbor Fields via Propagation-Assisted KD-Trees" (2012).
import type { Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { opponentAxes } from '../../imaging/opponent.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { inBatches } from '../batches.ts';
import type { Colours } from '../searchable.ts';

/** For each pixel of an image, the index of a pixel of the template. */
export interface Field extends Size {
  data: Int32Array;
  template: Size;
}

// These two are fixed by kernels/search/neighbours.ts.
const AXES = 16;
const LEAF = 16;
/** Matches propagate downwards only within a chunk, whatever the number of threads. */
const ROWS_PER_CHUNK = 16;

/** An orthonormal basis of three values: their mean, slope and curvature. Over red, green and blue it gives opponent colours. */
const WAVES = opponentAxes('green');

/** For grey and the two colour differences, the waves across and down that are kept. The rest hold little but noise. */
const KEPT = [
  ['00', '10', '01', '11', '20', '02', '21', '12'],
  ['00', '10', '01', '11'],
  ['00', '10', '01', '11'],
];

/** For each of a patch's 27 values, by channel, row and column, its weight on each axis. */
export function patchBasis(arena: Arena): Float32Array {
  const basis = arena.f32(27 * AXES);
  const axes = KEPT.flatMap((waves, colour) => waves.map((wave) => [colour, Number(wave[1]), Number(wave[0])]));
  axes.forEach(([colour, down, across], axis) => {
    for (let value = 0; value < 27; value++)
      basis[value * AXES + axis] =
        WAVES[colour][Math.floor(value / 9)] * WAVES[down][Math.floor(value / 3) % 3] * WAVES[across][value % 3];
  });
  return basis;
}

export function nearestNeighbours(
  arena: Arena,
  image: Colours,
  template: Colours,
  monitor: Monitor = unmonitored,
): Field {
  const { width, height } = image;
  const data = arena.i32(width * height);
  using scratch = new Arena();
  const basis = patchBasis(scratch);
  const count = template.width * template.height;
  const patches = scratch.f32(count * AXES);
  parallel.describePatches(count, 4096, template.data, template.width, template.height, basis, patches);
  const leafCount = 2 ** Math.max(Math.ceil(Math.log2(count / LEAF)), 0);
  const tree = [
    scratch.i32(2 * leafCount),
    scratch.f32(leafCount * LEAF * AXES),
    scratch.i32(leafCount * LEAF),
    scratch.i32(count),
  ] as const;
  kernels.buildPatchTree(patches, count, leafCount, scratch.i32(count), ...tree);
  const queries = scratch.perThread(4 * AXES);
  const sizes = [template.width, count, leafCount] as const;
  inBatches(height, ROWS_PER_CHUNK * Math.ceil(2 ** 16 / width), monitor, (first, rows) =>
    parallel.nearestPatches(
      rows,
      ROWS_PER_CHUNK,
      first,
      image.data,
      width,
      height,
      basis,
      ...sizes,
      ...tree,
      data,
      queries,
    ),
  );
  return { width, height, data, template: { width: template.width, height: template.height } };
}
