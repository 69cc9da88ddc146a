// The state of memory-efficient max-flow; solvers/graphcut/memory-efficient-flow.ts explains the encoding.
// A cell is `site * labels + label`. An end is one of an edge's two, and `end ^ 1` is the other.

@unmanaged
export class Ints {
  [key: number]: i32;

  @inline static at(address: usize): Ints {
    return changetype<Ints>(address);
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  @inline from(index: i32): Ints {
    return Ints.at(changetype<usize>(this) + ((<usize>index) << 2));
  }
}

/** Sites, first in first out, each at most once. Numbers are stored plus one, so that zeroed memory is an empty queue. */
@unmanaged
export class SiteQueue {
  next: Ints = Ints.at(0);
  first: i32;
  last: i32;

  @inline add(site: i32): void {
    if (this.next[site]) return;
    this.next[site] = site + 1;
    if (this.first) this.next[this.last - 1] = site + 1;
    else this.first = site + 1;
    this.last = site + 1;
  }

  @inline take(): i32 {
    const site = this.first - 1;
    this.first = this.first == this.last ? 0 : this.next[site];
    this.next[site] = 0;
    return site;
  }
}

/** A strip's state is its `Columns` followed by its two queues. Strips share every array but `path`. */
export const STRIP_BYTES: usize = 128;
const ACTIVE: usize = 96;
const ORPHANS: usize = 112;

@unmanaged
export class Columns {
  labels: i32;
  /** A site's arcs run from `first[site]` to `first[site + 1]`; each has a neighbour and the site's end of the edge. */
  first: Ints = Ints.at(0);
  neighbours: Ints = Ints.at(0);
  arcEnds: Ints = Ints.at(0);
  weights: Ints = Ints.at(0);
  /** Indexed by a difference of labels, of either sign. */
  prior: Ints = Ints.at(0);
  /** By cell, what is left of its downward edge. */
  residual: Ints = Ints.at(0);
  /** By end and label, the sum of the exit-flows up to it. */
  messages: Ints = Ints.at(0);
  /** By end and label, a byte: the lowest label at the other end with which the cut between them is saturated. */
  supports: usize;
  /** By cell, the depth in the source's tree of the block just beneath it. */
  depth: Ints = Ints.at(0);
  /** By site, the highest saturated cell that the tree has not got beneath. In the end this is the site's label. */
  top: Ints = Ints.at(0);
  path: Ints = Ints.at(0);
  augmentations: f64;

  @inline static at(strips: usize, strip: i32): Columns {
    return changetype<Columns>(strips + <usize>strip * STRIP_BYTES);
  }

  @inline get active(): SiteQueue {
    return changetype<SiteQueue>(changetype<usize>(this) + ACTIVE);
  }

  @inline get orphans(): SiteQueue {
    return changetype<SiteQueue>(changetype<usize>(this) + ORPHANS);
  }

  @inline support(end: i32, label: i32): i32 {
    return load<u8>(this.supports + <usize>(end * this.labels + label));
  }

  @inline setSupport(end: i32, label: i32, support: i32): void {
    store<u8>(this.supports + <usize>(end * this.labels + label), <u8>support);
  }
}

export function initStrip(
  strips: usize,
  strip: i32,
  labels: i32,
  first: usize,
  neighbours: usize,
  arcEnds: usize,
  weights: usize,
  prior: usize,
  residual: usize,
  messages: usize,
  supports: usize,
  depth: usize,
  top: usize,
  path: usize,
  nextActive: usize,
  nextOrphan: usize,
): void {
  const columns = Columns.at(strips, strip);
  columns.labels = labels;
  columns.first = Ints.at(first);
  columns.neighbours = Ints.at(neighbours);
  columns.arcEnds = Ints.at(arcEnds);
  columns.weights = Ints.at(weights);
  columns.prior = Ints.at(prior).from(labels - 1);
  columns.residual = Ints.at(residual);
  columns.messages = Ints.at(messages);
  columns.supports = supports;
  columns.depth = Ints.at(depth);
  columns.top = Ints.at(top);
  columns.path = Ints.at(path);
  columns.active.next = Ints.at(nextActive);
  columns.orphans.next = Ints.at(nextOrphan);
}

export function stripBytes(): i32 {
  return <i32>STRIP_BYTES;
}

export function stripAugmentations(strips: usize, strip: i32): f64 {
  return Columns.at(strips, strip).augmentations;
}
