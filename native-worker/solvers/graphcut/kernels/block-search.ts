// The search of memory-efficient max-flow. Saturated cells divide a column into blocks. The source holds each column's
// highest block, and gets beneath a saturated cell once it is beneath that cell's support in a neighbouring column.
// Getting beneath a column's lowest saturated cell reaches the sink. The tree is kept as depths: a block's parent is
// whichever supporting block is shallowest.
import { nth } from '../../../parallel/kernels/struct';
import { Columns, SiteQueue } from './columns';
import { pushFlowLoops } from './flow-loops';

/** Depths are compared unsigned, so this and the marks below it are deeper than any. */
const UNREACHED = -1;
/** While a path is in use, the cell at its step s has the depth `ON_PATH - s`. */
const ON_PATH = -2;

function depthThrough(columns: Columns, arc: i32, label: i32): u32 {
  return <u32>columns.depth[columns.neighbours[arc] * columns.labels + columns.support(columns.arcEnds[arc], label)];
}

function parentDepth(columns: Columns, site: i32, label: i32): u32 {
  let depth = <u32>UNREACHED;
  for (let arc = columns.first[site], last = columns.first[site + 1]; arc < last; arc++) {
    depth = min(depth, depthThrough(columns, arc, label));
  }
  return depth;
}

function addNeighbours(columns: Columns, site: i32, queue: SiteQueue): void {
  for (let arc = columns.first[site], last = columns.first[site + 1]; arc < last; arc++)
    queue.add(columns.neighbours[arc]);
}

/** Sends flow straight down a column until one of its cells is saturated. */
function drain(columns: Columns, site: i32): void {
  const residual = columns.residual.from(site * columns.labels);
  let least = i32.MAX_VALUE;
  for (let label = 0; label < columns.labels; label++) least = min(least, residual[label]);
  for (let label = 0; label < columns.labels; label++) residual[label] -= least;
}

/** Keeps in the tree those of a column's blocks that still have a shallower parent, and frees the rest. The sink is never kept. */
function adopt(columns: Columns, site: i32): void {
  const residual = columns.residual.from(site * columns.labels);
  const depths = columns.depth.from(site * columns.labels);
  const before = columns.top[site];
  let lowest = 0;
  while (residual[lowest]) lowest++;
  let label = columns.labels - 1;
  for (let depth = 0; label > lowest; label--) {
    if (!residual[label]) {
      if (depths[label] <= 0) break;
      const parent = parentDepth(columns, site, label);
      if (parent >= <u32>depths[label]) break;
      depth = max(depth, <i32>parent + 1);
    }
    depths[label] = depth;
  }
  columns.top[site] = label;
  if (label < before) addNeighbours(columns, site, columns.active);
  if (label <= before) return;
  for (; label > before; label--) depths[label] = UNREACHED;
  addNeighbours(columns, site, columns.orphans);
  columns.active.add(site);
}

/** Has the tree looked at again round a column whose capacities changed. */
function disturb(columns: Columns, site: i32): void {
  columns.orphans.add(site);
  columns.active.add(site);
}

/** Walks from the sink to the source, and returns the number of steps. Each is stored as `arc * labels + label`. */
function trace(columns: Columns, site: i32): i32 {
  const labels = columns.labels;
  let steps = 0;
  for (let label = 0; ;) {
    while (columns.residual[site * labels + label]) label++;
    let parent = columns.first[site];
    for (let arc = parent + 1; arc < columns.first[site + 1]; arc++) {
      if (depthThrough(columns, arc, label) < depthThrough(columns, parent, label)) parent = arc;
    }
    columns.depth[site * labels + label] = ON_PATH - steps;
    columns.path[steps++] = parent * labels + label;
    if (!depthThrough(columns, parent, label)) break;
    label = columns.support(columns.arcEnds[parent], label);
    site = columns.neighbours[parent];
  }
  return steps;
}

/**
 * The step after flow has entered a column, or -1 if it has got through to the sink. Flow may get further down than
 * planned, and then skips any detour by which the path would have come back to this column.
 */
function nextStep(columns: Columns, site: i32): i32 {
  const residual = columns.residual.from(site * columns.labels);
  const depths = columns.depth.from(site * columns.labels);
  let step = 0;
  for (let label = columns.labels - 1; label >= 0; label--) {
    if (!residual[label]) return step - 1;
    if (depths[label] <= ON_PATH) step = ON_PATH - depths[label];
  }
  drain(columns, site);
  return -1;
}

function augment(columns: Columns, sink: i32): void {
  const labels = columns.labels;
  const path = columns.path;
  const steps = trace(columns, sink);
  for (let step = steps - 1; step >= 0;) {
    const arc = path[step] / labels;
    const receiver = step ? columns.neighbours[path[step - 1] / labels] : sink;
    pushFlowLoops(columns, columns.neighbours[arc], receiver, columns.arcEnds[arc]);
    step = nextStep(columns, receiver);
  }
  // Parents first, so that the path's marks are gone before anything else looks for a parent.
  for (let step = steps - 1; step >= 0; step--) disturb(columns, columns.neighbours[path[step] / labels]);
  disturb(columns, sink);
  columns.augmentations++;
}

/** Extends the tree down a column, and augments if it gets to the bottom. */
function grow(columns: Columns, site: i32): void {
  const residual = columns.residual.from(site * columns.labels);
  const depths = columns.depth.from(site * columns.labels);
  const before = columns.top[site];
  let label = before;
  while (label >= 0) {
    const parent = <i32>parentDepth(columns, site, label);
    if (parent == UNREACHED) break;
    const depth = label + 1 < columns.labels ? max(parent + 1, depths[label + 1]) : parent + 1;
    do depths[label--] = depth;
    while (label >= 0 && residual[label]);
  }
  columns.top[site] = label;
  if (label < before) addNeighbours(columns, site, columns.active);
  if (label < 0) augment(columns, site);
}

/** Takes in a column whose residuals were set from outside, and starts its part of the tree afresh. */
export function plantColumn(strips: Columns, strip: i32, site: i32): void {
  const columns = nth(strips, strip);
  drain(columns, site);
  for (let label = 0; label < columns.labels; label++) columns.depth[site * columns.labels + label] = UNREACHED;
  columns.top[site] = columns.labels - 1;
  disturb(columns, site);
  addNeighbours(columns, site, columns.orphans);
}

/** Works on each strip for about `steps` steps, and sets its byte of `solved` if its flow is then a maximum. */
export function advanceStrips(begin: i32, end: i32, strips: Columns, steps: i32, solved: usize): void {
  for (let strip = begin; strip < end; strip++) {
    const columns = nth(strips, strip);
    for (let step = 0; step < steps; step++) {
      if (columns.orphans.first) adopt(columns, columns.orphans.take());
      else if (columns.active.first) grow(columns, columns.active.take());
      else break;
    }
    store<u8>(solved + <usize>strip, <u8>(!columns.orphans.first && !columns.active.first));
  }
}
