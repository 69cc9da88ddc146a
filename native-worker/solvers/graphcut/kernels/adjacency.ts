import { Ints } from './columns';

/** A site's arcs run from `first[site]` up to `first[site + 1]`. Each has a neighbour, a weight and the site's end. */
@unmanaged
class AdjacencyArrays {
  first: Ints;
  neighbours: Ints;
  weights: Ints;
  ends: Ints;
}

/** Sorts the ends of the edges by their sites. `first` must be zero. */
export function sortArcs(adjacency: AdjacencyArrays, sites: i32, edges: i32, ends: Ints, weights: Ints): void {
  const first = adjacency.first;
  for (let end = 0; end < 2 * edges; end++) first[ends[end]] += 1;
  for (let site = 1; site <= sites; site++) first[site] += first[site - 1];
  for (let end = 2 * edges - 1; end >= 0; end--) {
    const arc = first[ends[end]] - 1;
    first[ends[end]] = arc;
    adjacency.neighbours[arc] = ends[end ^ 1];
    adjacency.weights[arc] = weights[end >> 1];
    adjacency.ends[arc] = end;
  }
}

/** For some strips of `stripSites`, counts the arcs that lead to an earlier site, and those that lead to an earlier strip. */
export function countBackwardArcs(
  begin: i32,
  end: i32,
  adjacency: AdjacencyArrays,
  sites: i32,
  stripSites: i32,
  toSites: Ints,
  toStrips: Ints,
): void {
  for (let strip = begin; strip < end; strip++) {
    const start = strip * stripSites;
    let earlierSites = 0;
    let earlierStrips = 0;
    for (let site = start; site < min(start + stripSites, sites); site++) {
      for (let arc = adjacency.first[site]; arc < adjacency.first[site + 1]; arc++) {
        earlierSites += <i32>(adjacency.neighbours[arc] < site);
        earlierStrips += <i32>(adjacency.neighbours[arc] < start);
      }
    }
    toSites[strip] = earlierSites;
    toStrips[strip] = earlierStrips;
  }
}
