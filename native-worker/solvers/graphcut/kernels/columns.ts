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
  next: Ints;
  first: i32 = 0;
  last: i32 = 0;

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

/** Each strip has one of these. They share every array but `path`. */
@unmanaged
export class Columns {
  labels: i32;
  /** A site's arcs run from `first[site]` to `first[site + 1]`; each has a neighbour and the site's end of the edge. */
  first: Ints;
  neighbours: Ints;
  arcEnds: Ints;
  weights: Ints;
  /** The prior is indexed by a difference of labels, of either sign. */
  prior: Ints;
  /** Each cell has the residual capacity of its downward edge. */
  residual: Ints;
  /** Each end and label has the sum of the exit-flows up to it. */
  messages: Ints;
  /** Each end and label has a byte: the lowest label at the other end with which the cut between them is saturated. */
  supports: usize;
  /** Each cell has the depth, in the source's tree, of the block just beneath it. */
  depth: Ints;
  /** Each site has the highest saturated cell that the tree has not got beneath. In the end this is its label. */
  top: Ints;
  path: Ints;
  active: SiteQueue;
  orphans: SiteQueue;
  augmentations: f64 = 0;

  @inline support(end: i32, label: i32): i32 {
    return load<u8>(this.supports + <usize>(end * this.labels + label));
  }

  @inline setSupport(end: i32, label: i32, support: i32): void {
    store<u8>(this.supports + <usize>(end * this.labels + label), <u8>support);
  }
}
