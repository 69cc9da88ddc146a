// The flow data term, or mismatch (Taniai et al., equation 4): how unlike two descriptors are, when the second follows
// a similarity's scale and angle.
import { type Arena, parallel, type Struct } from '../../../parallel/index.ts';
import { BLOCK_SPREAD, BLOCK_UNIT, type HogPyramid, SCALES } from './hog.ts';
import type { RegionLayer } from './layer.ts';
import type { Partition } from './slic.ts';

export interface FlowDataTerm {
  struct: Struct<'DataTermTable'>;
  /** The side of the cells in which samples are given, in pixels. */
  step: number;
  /** A mismatch that speaks neither for the subject nor against it: λocc. */
  typical: number;
}

/**
 * A mismatch is `gain` times the squared distance between two descriptors, or times minus their product, up to
 * `ceiling`. Beyond the other picture it is `outside`. The distance has the paper's λflo, τD and λocc.
 */
export const MISMATCHES = {
  correlation: { gain: 1 / BLOCK_UNIT ** 2, ceiling: 0.3, outside: 0.1, typical: -0.2 },
  distance: { gain: 0.25 / BLOCK_UNIT ** 2, ceiling: 0.25 * 6.5, outside: 0.25 * 2.8, typical: 0.25 * 2.4 },
};

export function dataTermOf(arena: Arena, own: HogPyramid, other: HogPyramid): FlowDataTerm {
  const fields = [own.at(0), own.at(0, 0.5), ...SCALES.map((scale) => other.at(scale))];
  const { typical, ...weights } = MISMATCHES[own.comparison];
  const struct = arena.struct('DataTermTable', {
    ...weights,
    fields: arena.struct('HogGrid', fields),
    scales: SCALES.length,
    spread: BLOCK_SPREAD,
    isDistance: own.comparison === 'distance',
  });
  return { struct, step: own.at(0).step, typical };
}

/** Where the mismatch of each region of the lowest layer is measured: runs of columns and rows of the matcher's cells. */
export interface SampleCells {
  starts: Int32Array;
  cells: Float32Array;
}

const SAMPLE_SPACING = 3;

const cellOf = (pixel: number, step: number): number => Math.floor((pixel + 0.5) / step);

/** Each region is measured in the cell that holds its centroid. */
export function centroidSamples(arena: Arena, { count, centroids }: RegionLayer, { step }: FlowDataTerm): SampleCells {
  const [starts, cells] = [arena.i32(count + 1), arena.f32(2 * count)];
  parallel.sampleCentroids(count, 1 << 15, centroids, step, starts, cells);
  return { starts, cells };
}

/** Descriptors overlap so much that one cell in nine says as much of a superpixel as all its pixels. */
export function latticeSamples(
  layer: RegionLayer,
  { owners }: Partition,
  width: number,
  { step }: FlowDataTerm,
): SampleCells {
  const height = owners.length / width;
  const lists = Array.from({ length: layer.count }, (): number[] => []);
  for (let row = 0; (row + 0.5) * step < height; row += SAMPLE_SPACING)
    for (let column = (row / SAMPLE_SPACING) % SAMPLE_SPACING; (column + 0.5) * step < width; column += SAMPLE_SPACING)
      lists[owners[Math.floor((row + 0.5) * step) * width + Math.floor((column + 0.5) * step)]].push(column, row);
  const starts = new Int32Array(layer.count + 1);
  lists.forEach((list, region) => {
    if (list.length === 0)
      list.push(...layer.centroids.subarray(2 * region, 2 * region + 2).map((at) => cellOf(at, step)));
    starts[region + 1] = starts[region] + list.length / 2;
  });
  return { starts, cells: Float32Array.from(lists.flat()) };
}
