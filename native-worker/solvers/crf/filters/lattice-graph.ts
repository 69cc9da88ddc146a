import { Arena, kernels, parallel, threadCount } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import type { Field } from '../field.ts';

/** This is small enough for 16-bit slots, as a point touches at most six vertices. The kernels have it as CHUNK_BITS. */
export const POINTS_PER_CHUNK = 1 << 13;
export const VERTICES_PER_CHUNK = 1 << 12;
/** A vertex's coordinates have 12 bits each, so features may span about 1,500 standard deviations. */
const MAX_DIMENSIONS = 5;
const CHUNK_TABLE_BITS = 16;
/** This many chunks for each thread are located at a time, which bounds the keys that wait to be numbered. */
const CHUNKS_PER_THREAD = 2;

/** Which vertices each point touches, and which vertices are neighbours; kernels/lattice-build.ts has the layout. */
export interface LatticeGraph {
  corners: number;
  records: Uint16Array;
  /** Where the slots of each chunk of points begin. */
  firstSlots: Int32Array;
  slotVertices: Int32Array;
  vertices: number;
  memberStarts: Int32Array;
  members: Int32Array;
  /** For each axis, the rows of each vertex's two neighbours. */
  neighbours: Int32Array[];
}

/** Adams's spacing, at which splatting, blurring and slicing together have unit variance. */
const AXIS_SCALE = Math.sqrt(2 / 3);

/** From features to coordinates along the lattice's first axes, row by row: the elevation, less its last row. */
function latticeBasis(dimensions: number): Float32Array {
  const elevation = (row: number, feature: number): number =>
    (row <= feature ? 1 : row === feature + 1 ? -row : 0) / Math.sqrt((feature + 1) * (feature + 2));
  return Float32Array.from({ length: dimensions ** 2 }, (_, entry) => {
    const [axis, feature] = [Math.floor(entry / dimensions), entry % dimensions];
    return AXIS_SCALE * (elevation(dimensions, feature) - elevation(axis, feature));
  });
}

/** Vertices per unit volume of feature space. */
export const vertexDensity = (dimensions: number): number => AXIS_SCALE ** dimensions * Math.sqrt(dimensions + 1);

/** Numbers vertices in the order in which their keys first come. */
class VertexTable implements Disposable {
  count = 0;
  bits = 12;
  private arena = new Arena();
  cells = this.arena.i32(2 ** this.bits);
  keys = this.arena.f64(2 ** this.bits / 2);

  /** Writes the vertex of each key. The keys are 64 bits each, and only kernels read them. */
  number(keys: Float64Array, vertices: Int32Array | null): void {
    if (this.count + keys.length > this.keys.length) this.grow(this.count + keys.length);
    this.count = kernels.latticeNumber(keys, keys.length, this.cells, this.bits, this.keys, this.count, vertices);
  }

  private grow(capacity: number): void {
    const outgrown = this.arena;
    const known = this.keys.subarray(0, this.count);
    this.arena = new Arena();
    try {
      this.bits = Math.ceil(Math.log2(capacity)) + 2;
      this.cells = this.arena.i32(2 ** this.bits);
      this.keys = this.arena.f64(2 ** this.bits / 2);
      this.count = 0;
      this.number(known, null);
    } finally {
      outgrown[Symbol.dispose]();
    }
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}

/** Fills the records, and returns the vertices of each chunk's slots. */
function locate(
  arena: Arena,
  features: Field,
  records: Uint16Array,
  table: VertexTable,
  monitor: Monitor,
): Int32Array[] {
  using scratch = new Arena();
  const { count, strideBytes, labels: dimensions } = features;
  const corners = dimensions + 1;
  const basis = scratch.copy(latticeBasis(dimensions));
  const batchSize = CHUNKS_PER_THREAD * threadCount() * POINTS_PER_CHUNK;
  const keys = scratch.f64(Math.min(count, batchSize) * corners);
  const slotCounts = scratch.i32(batchSize / POINTS_PER_CHUNK);
  const working = [keys, slotCounts, scratch.perThread(256 + 4 * 2 ** CHUNK_TABLE_BITS)] as const;
  const chunks: Int32Array[] = [];
  for (let first = 0; first < count; first += batchSize) {
    monitor(first / count);
    const size = Math.min(batchSize, count - first);
    const batch = [features.data.subarray(first), strideBytes, dimensions, basis] as const;
    const ownRecords = records.subarray(2 * corners * first);
    parallel.latticeLocate(size, POINTS_PER_CHUNK, ...batch, ownRecords, ...working);
    for (let chunk = 0; chunk * POINTS_PER_CHUNK < size; chunk++) {
      const vertices = arena.i32(slotCounts[chunk]);
      table.number(keys.subarray(chunk * POINTS_PER_CHUNK * corners).subarray(0, vertices.length), vertices);
      chunks.push(vertices);
    }
  }
  return chunks;
}

export function buildLatticeGraph(arena: Arena, features: Field, monitor: Monitor): LatticeGraph {
  const dimensions = features.labels;
  if (dimensions > MAX_DIMENSIONS) throw new RangeError(`a lattice takes at most ${MAX_DIMENSIONS} features`);
  using scratch = new Arena();
  using table = new VertexTable();
  const corners = dimensions + 1;
  const records = arena.u16((corners * features.strideBytes) / 2);
  const chunks = locate(scratch, features, records, table, monitor);

  const firstSlots = arena.i32(chunks.length + 1);
  chunks.forEach((chunk, index) => (firstSlots[index + 1] = firstSlots[index] + chunk.length));
  const slotVertices = arena.i32(firstSlots[chunks.length]);
  chunks.forEach((chunk, index) => slotVertices.set(chunk, firstSlots[index]));

  const vertices = table.count;
  const [memberStarts, members] = [arena.i32(vertices + 1), arena.like(slotVertices)];
  kernels.latticeGroup(slotVertices, slotVertices.length, vertices, memberStarts, members);
  const links = arena.i32(2 * (corners * vertices + 3));
  parallel.latticeLink(vertices, VERTICES_PER_CHUNK, table.cells, table.bits, table.keys, vertices, dimensions, links);
  const neighbours = Array.from({ length: corners }, (_, axis) => links.subarray(2 * axis * vertices));
  return { corners, records, firstSlots, slotVertices, vertices, memberStarts, members, neighbours };
}
