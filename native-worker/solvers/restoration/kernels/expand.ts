// The move of solvers/graphcut/expansion-cut.ts, made on a tile by one thread with no help from JavaScript. The
// pixels that persistency leaves undecided are cut in place on the tile's grid, whose other nodes stay empty.
import { ExpansionEdge } from '../../graphcut/kernels/expansion-edge';
import { drain, plantRoot } from '../../graphcut/kernels/fresh-flow';
import { Grid } from '../../graphcut/kernels/grid';
import { advance } from '../../graphcut/kernels/search';
import { intAt, offset, setInt } from '../../imaging/kernels/lanes';
import { TileGraph } from './tile';

/** Lists the pixels that would gain by moving if all their neighbours did too. */
function listCandidates(tile: TileGraph, label: i32): i32 {
  const costs = offset(tile.costs, label * tile.kindCount);
  const penalty = offset(tile.penalty, label * tile.levels);
  const kinds = tile.kinds;
  const labels = tile.labels;
  const unary = tile.unary;
  const totalWeight = tile.totalWeight;
  let count = 0;
  for (let pixel = 0, end = tile.count; pixel < end; pixel++) {
    const saved = intAt(totalWeight, pixel) * intAt(penalty, intAt(labels, pixel));
    const margin = intAt(costs, intAt(kinds, pixel)) - intAt(unary, pixel) - saved;
    if (margin >= 0) continue;
    setInt(tile.sites, count++, pixel);
    setInt(tile.margin, pixel, margin);
    setInt(tile.undecided, pixel, 1);
  }
  return count;
}

/** What a pixel loses, for each unit of weight, once a neighbour is known to stay. */
function costOfStaying(tile: TileGraph, label: i32, pixel: i32, neighbour: i32): i32 {
  const own = intAt(tile.labels, pixel);
  const other = intAt(tile.labels, neighbour);
  return tile.between(label, own) + tile.between(label, other) - tile.between(own, other);
}

function reduceByPersistency(tile: TileGraph, label: i32, count: i32): i32 {
  let queued = 0;
  for (let i = 0; i < count; i++) {
    const pixel = intAt(tile.sites, i);
    let margin = intAt(tile.margin, pixel);
    for (let arc = 0; arc < 4; arc++) {
      const neighbour = tile.neighbour(pixel, arc);
      if (!intAt(tile.undecided, neighbour))
        margin += tile.weight(pixel, arc) * costOfStaying(tile, label, pixel, neighbour);
    }
    setInt(tile.margin, pixel, margin);
    if (margin >= 0) setInt(tile.fixed, queued++, pixel);
  }
  while (queued) {
    const pixel = intAt(tile.fixed, --queued);
    setInt(tile.undecided, pixel, 0);
    for (let arc = 0; arc < 4; arc++) {
      const neighbour = tile.neighbour(pixel, arc);
      if (!intAt(tile.undecided, neighbour) || intAt(tile.margin, neighbour) >= 0) continue;
      const margin =
        intAt(tile.margin, neighbour) + tile.weight(pixel, arc) * costOfStaying(tile, label, neighbour, pixel);
      setInt(tile.margin, neighbour, margin);
      if (margin >= 0) setInt(tile.fixed, queued++, neighbour);
    }
  }
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const pixel = intAt(tile.sites, i);
    if (intAt(tile.undecided, pixel)) setInt(tile.sites, kept++, pixel);
  }
  return kept;
}

/** The pixels come in order, so each makes its edges to the left and up. */
function connect(tile: TileGraph, grid: Grid, label: i32, pixel: i32): void {
  const node = grid.node(pixel);
  const own = intAt(tile.labels, pixel);
  let gain = intAt(tile.unary, pixel) - tile.cost(pixel, label);
  for (let arc = 0; arc < 4; arc++) {
    const neighbour = tile.neighbour(pixel, arc);
    const weight = tile.weight(pixel, arc);
    const other = intAt(tile.labels, neighbour);
    const neither = weight * tile.between(own, other);
    const onlyPixel = weight * tile.between(label, other);
    if (!intAt(tile.undecided, neighbour)) gain += neither - onlyPixel;
    else if (arc & 1 && weight) {
      const onlyNeighbour = weight * tile.between(label, own);
      const share = ExpansionEdge.share(neither, onlyPixel, onlyNeighbour);
      const outward = offset(grid.firstArc(node), arc);
      gain += neither - share;
      grid.node(neighbour).residual += share;
      store<i32>(outward, ExpansionEdge.forward(onlyPixel, share));
      store<i32>(grid.sister(node, outward), max(ExpansionEdge.backward(neither, onlyNeighbour, share), 0));
    }
  }
  node.residual = gain;
}

/** Gives the label to the best set of pixels. */
export function expand(tile: TileGraph, label: i32): void {
  const grid = Grid.at(tile.grid);
  const count = reduceByPersistency(tile, label, listCandidates(tile, label));
  for (let i = 0; i < count; i++) connect(tile, grid, label, intAt(tile.sites, i));
  for (let i = 0; i < count; i++) drain(grid, grid.node(intAt(tile.sites, i)));
  for (let i = 0; i < count; i++) {
    const node = grid.node(intAt(tile.sites, i));
    plantRoot(grid, node, node.residual);
  }
  advance(grid, i32.MAX_VALUE);
  for (let i = 0; i < count; i++) {
    const pixel = intAt(tile.sites, i);
    if (grid.onSourceSide(pixel)) {
      setInt(tile.labels, pixel, label);
      setInt(tile.unary, pixel, tile.cost(pixel, label));
    }
    setInt(tile.undecided, pixel, 0);
    const node = grid.node(pixel);
    for (let at = node.address; at < grid.endArc(node); at += 16) v128.store(at, i32x4.splat(0));
  }
}
