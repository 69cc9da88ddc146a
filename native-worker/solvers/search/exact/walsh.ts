// Bounds on correlation from projections on Walsh kernels: sections 3 and 4 of the paper. The kernels cover as much of
// the template as divides into equal blocks; the strip left over stays in the residual, so any size will do.
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import type { Plane } from '../../imaging/raster.ts';
import type { Monitor } from '../../monitor.ts';
import { type Bounder, type BoundedPosition, type Correlation, TILE, type OperationCount } from './correlation.ts';

/** Ten each way make the paper's 100 levels of accuracy. */
const SEQUENCIES = 10;
/** The first bounds use 4 × 4 kernels at once, because a step of the heaps takes as long as hundreds of additions. */
const FIRST_SEQUENCIES = 4;

/** The blocks along one side of the template. */
interface Blocks {
  count: number;
  length: number;
}

/** Takes as many as leave at most an eighth of the side over. */
function blocksAlong(side: number): Blocks {
  const count = [16, 8, 4, 2].find((count) => side % count <= side / 8) ?? 1;
  return { count, length: Math.floor(side / count) };
}

/** The Walsh function with `sequency` changes of sign, as weights on the differences of a running sum. */
function walshEdges(sequency: number, { count, length }: Blocks): { at: number; weight: number }[] {
  const gray = sequency ^ (sequency >> 1);
  const signAt = (block: number): number => {
    if (block < 0 || block === count) return 0;
    let sign = 1;
    for (let bit = 1; bit < count; bit *= 2) if (gray & bit && block & (count / 2 / bit)) sign = -sign;
    return sign;
  };
  return Array.from({ length: count + 1 }, (_, edge) => ({
    at: edge * length,
    weight: (signAt(edge - 1) - signAt(edge)) / Math.sqrt(count * length),
  })).filter(({ weight }) => weight !== 0);
}

/** A kernel of unit length. */
interface WalshKernel {
  across: ReturnType<typeof walshEdges>;
  down: ReturnType<typeof walshEdges>;
  /** Its projection of a window of ones. */
  total: number;
  /** The template's projection on it. */
  projection: number;
  /** The template's energy outside this kernel and those before it. */
  residual: number;
}

interface Integrals {
  sums: Float64Array;
  squares: Float64Array;
  stride: number;
}

/** How far a candidate's bounds have come. */
interface PartialProjection {
  integrals: Integrals;
  corner: number;
  mean: number;
  energy: number;
  /** What rounding in the integral images may have cost, as a share of the energy. */
  slack: number;
  kernels: number;
  product: number;
  explained: number;
}

function projectOn(
  { across, down }: Pick<WalshKernel, 'across' | 'down'>,
  sums: Float64Array,
  corner: number,
  stride: number,
): number {
  let projection = 0;
  for (const row of down) {
    for (const column of across) projection += row.weight * column.weight * sums[corner + row.at * stride + column.at];
  }
  return projection;
}

export class WalshBounds implements Bounder {
  readonly rowMultiple: number;
  private readonly blocks: [Blocks, Blocks];
  private readonly templateSums: Float64Array;
  private readonly basis: WalshKernel[] = [];
  private readonly tiles = new Map<number, Integrals>();
  private readonly progress = new Map<BoundedPosition, PartialProjection>();

  constructor(
    private readonly arena: Arena,
    private readonly correlation: Correlation,
    private readonly work: OperationCount,
  ) {
    const { width, height, data } = correlation.template;
    this.blocks = [blocksAlong(width), blocksAlong(height)];
    const sums = (this.templateSums = new Float64Array((width + 1) * (height + 1)));
    for (let y = 0; y < height; y++) {
      for (let x = 0, row = 0, above = y * (width + 1) + 1; x < width; x++, above++)
        sums[above + width + 1] = sums[above] + (row += data[y * width + x]);
    }
    this.rowMultiple = 4 * Math.ceil(correlation.rowsPerChunk / 2);
    this.chooseKernels();
  }

  /** Bounds all positions by the first kernels, by way of the equal blocks that span the same space. */
  bound(band: Plane, bounds: Plane, monitor: Monitor): void {
    monitor(0);
    const { template, positions, rowsPerChunk } = this.correlation;
    const [across, down] = this.blocks.map(({ count, length }): Blocks => {
      const merged = Math.min(count, FIRST_SEQUENCIES);
      return { count: merged, length: (length * count) / merged };
    });
    const block = { across: walshEdges(0, { ...across, count: 1 }), down: walshEdges(0, { ...down, count: 1 }) };
    const projections = Array.from({ length: across.count * down.count }, (_, index) => {
      const [x, y] = [(index % across.count) * across.length, Math.floor(index / across.count) * down.length];
      return projectOn(block, this.templateSums, y * (template.width + 1) + x, template.width + 1);
    });
    const residual = projections.reduce((left, projection) => left - projection ** 2, 1);
    using scratch = new Arena();
    const blocks = scratch.struct('WalshBlocks', {
      width: across.length,
      height: down.length,
      across: across.count,
      down: down.count,
      projections: scratch.copy(Float32Array.from(projections)),
      residual: Math.sqrt(Math.max(residual, 0) + 1e-12),
    });
    const windows = this.correlation.windowsIn(scratch, band);
    const rows = scratch.perThread(4 * (band.width + 8) * (template.height + 12));
    parallel.walshBoundRows(bounds.height, rowsPerChunk, windows, blocks, bounds.data, bounds.width, rows);
    this.work.integrated += band.width * bounds.height;
    this.work.corners += (4 + projections.length) * positions.width * bounds.height;
  }

  /** Tightens a candidate's bounds by the next kernel (equations 2 and 3). */
  refine(candidate: BoundedPosition): boolean {
    const partial = this.progress.get(candidate) ?? this.begin(candidate);
    const { integrals, corner, mean, energy, slack } = partial;
    const kernel = this.basis.at(partial.kernels++);
    if (!kernel || !(slack > 0 && slack < 1e-4)) return false;
    const projection =
      (projectOn(kernel, integrals.sums, corner, integrals.stride) - mean * kernel.total) / Math.sqrt(energy);
    partial.product += projection * kernel.projection;
    partial.explained += projection ** 2;
    const reach = Math.sqrt(kernel.residual * (Math.max(1 - partial.explained, 0) + slack)) + slack + 1e-7;
    candidate.lower = Math.max(candidate.lower, partial.product - reach);
    candidate.upper = Math.min(candidate.upper, partial.product + reach);
    this.work.corners += kernel.across.length * kernel.down.length;
    return true;
  }

  /** Takes kernels in square shells of rising sequency, for as long as they cost less together than an exact score. */
  private chooseKernels(): void {
    const { width, height } = this.correlation.template;
    const [columns, rows] = this.blocks.map((blocks) =>
      Array.from({ length: Math.min(blocks.count, SEQUENCIES) }, (_, sequency) => walshEdges(sequency, blocks)),
    );
    const pairs = rows.flatMap((_, j) => columns.map((_, i) => [i, j]));
    pairs.sort(([i, j], [k, l]) => Math.max(i, j) - Math.max(k, l) || i + j - k - l);
    const covered = this.blocks.reduce((area, { count, length }) => area * count * length, 1);
    let [residual, corners] = [1, 0];
    for (const [i, j] of pairs) {
      const edges = { across: columns[i], down: rows[j] };
      if ((corners += columns[i].length * rows[j].length) > 3 * width * height) break;
      const projection = projectOn(edges, this.templateSums, 0, width + 1);
      residual -= projection ** 2;
      const total = i + j === 0 ? Math.sqrt(covered) : 0;
      this.basis.push({ ...edges, total, projection, residual: Math.max(residual, 0) + 1e-12 });
    }
  }

  private begin(candidate: BoundedPosition): PartialProjection {
    const { template, centred } = this.correlation;
    const integrals = this.integralsAt(candidate);
    const { sums, squares, stride } = integrals;
    const corner = (candidate.y % TILE) * stride + (candidate.x % TILE);
    const below = corner + template.height * stride;
    const over = (table: Float64Array): number =>
      table[below + template.width] - table[below] - table[corner + template.width] + table[corner];
    const mean = centred ? over(sums) / template.data.length : 0;
    const energy = over(squares) - mean * over(sums);
    // Windows that are flat, or nearly, get a slack so large that they go straight to an exact score.
    const slack = (1e-12 * squares[below + template.width] + 1e-11 * template.data.length) / energy;
    const partial = { integrals, corner, mean, energy, slack, kernels: 0, product: 0, explained: 0 };
    this.progress.set(candidate, partial);
    return partial;
  }

  /** Integral images are made only for the tiles in which candidates are refined. */
  private integralsAt({ x, y }: BoundedPosition): Integrals {
    const key = Math.floor(y / TILE) * this.correlation.positions.width + Math.floor(x / TILE);
    let integrals = this.tiles.get(key);
    if (integrals) return integrals;
    const { data, width, height } = this.correlation.tileAt(x, y);
    const [sums, squares] = [0, 1].map(() => this.arena.f64((width + 1) * (height + 1)));
    kernels.integrateTile(data, width, height, sums, squares);
    this.work.integrated += width * height;
    this.tiles.set(key, (integrals = { sums, squares, stride: width + 1 }));
    return integrals;
  }
}
