import { type Arena, kernels, memoryLimit, parallel, type Struct } from '../../parallel/index.ts';
import type { Monitor } from '../monitor.ts';

/** These are the sizes of the structs in kernels/parallel-cut.ts. */
const BYTES = { strip: 128, node: 40, arc: 12, seam: 24, keptEdge: 12 };
/** More or smaller strips spend more on their seams than their size saves. With these, one thread loses little. */
const [MOST_STRIPS, LEAST_STRIP_SITES] = [16, 4096];

export const stripsFor = (sites: number): number =>
  Math.min(MOST_STRIPS, 2 ** Math.floor(Math.log2(Math.max(1, sites / LEAST_STRIP_SITES))));

/** Flows that are kept from one cycle to the next may take this many bytes by default. */
export const RECYCLING_BYTES = 256 * 2 ** 20;

/**
 * Room for the flows of as many labels as fit in `bytes`, and in an eighth of the memory. A label's next move starts from
 * its last flow, and little is left to search for (Alahari, Kohli and Torr, "Reduce, Reuse & Recycle", 2008).
 */
export function keptFlows(arena: Arena, labels: number, terms: number, bytes: number): Int16Array[] {
  const length = terms && Math.min(labels, Math.floor(Math.min(bytes, memoryLimit() / 8) / (2 * terms)));
  return Array.from({ length }, () => arena.i16(terms));
}

export interface CutRoom {
  sites: number;
  auxiliaryNodes: number;
  /** This is at least the sum of all the degrees that one move asks for. */
  arcs: number;
  /** A strip has at most so many sites, terms whose first site it holds, and such terms that reach another strip. */
  stripSites: number;
  stripEdges: number;
  stripSeams: number;
  keepsFlows: boolean;
}

/** The network of one binary move after another, which kernels build and solve strip by strip. */
export class ParallelCut {
  readonly graph: Struct<'CutGraph'>;
  readonly strips: number;
  private readonly reports: Int32Array;

  constructor(arena: Arena, room: CutRoom) {
    const { sites, stripSites, stripEdges, stripSeams } = room;
    const nodeCount = sites + room.auxiliaryNodes;
    const strips = (this.strips = Math.ceil(sites / stripSites));
    this.reports = arena.i32(strips);
    this.graph = arena.struct('CutGraph', {
      ...{ siteCount: sites, nodeCount, stripCount: strips, stripSites, stripEdges, stripSeams, reports: this.reports },
      strips: arena.u8(strips * BYTES.strip),
      nodes: arena.u8(nodeCount * BYTES.node),
      arcs: arena.u8(room.arcs * BYTES.arc),
      orphans: arena.i32(nodeCount + strips),
      freeSites: arena.i32(sites),
      isFree: arena.u8(sites),
      seams: strips > 1 ? arena.u8(strips * stripSeams * BYTES.seam) : null,
      keptEdges: room.keepsFlows ? arena.u8(strips * stripEdges * BYTES.keptEdge) : null,
    });
  }

  /** Counts the free sites, between laying out the strips and solving. */
  get freeSites(): number {
    return this.reports.reduce((sum, count) => sum + count, 0);
  }

  /** Finds the maximum flow, once every strip has its terms. */
  solve(monitor: Monitor): void {
    kernels.addSeamGains(this.graph);
    for (let span = 1; span < 2 * this.strips; span *= 2) this.advance(span, true, monitor);
  }

  /** Completes the flow again after auxiliary nodes were added. */
  resume(monitor: Monitor): void {
    this.advance(this.strips, false, monitor);
  }

  private advance(span: number, fresh: boolean, monitor: Monitor): void {
    const networks = Math.ceil(this.strips / span);
    for (; ; fresh = false) {
      parallel.advanceCut(networks, 1, this.graph, span, fresh);
      if (this.reports.lastIndexOf(1, networks - 1) < 0) return;
      monitor(0);
    }
  }
}
