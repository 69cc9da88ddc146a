// A grid stores no structure: a node's residuals follow it in memory, so that with eight neighbours it fills one
// cache line, and its neighbours lie at fixed offsets. Arcs that would leave the grid keep a capacity of zero.
import { HEADER_BYTES, Network, Node, NODE_BYTES, orphanRingBytes } from './network';
import { advance } from './search';

/** Where in the header the offset to the neighbour is kept, for each arc. */
const OFFSETS: usize = 64;

/** Directions 0 to 3 are right, down, down right and down left. Arc 2d goes in direction d, and arc 2d + 1 back. */
@unmanaged
export class Grid extends Network {
  width: i32;
  height: i32;

  @inline static at(memory: usize): Grid {
    return changetype<Grid>(memory);
  }

  @inline static stepX(direction: i32): i32 {
    return direction == 3 ? -1 : <i32>(direction != 1);
  }

  @inline static stepY(direction: i32): i32 {
    return <i32>(direction != 0);
  }

  @inline get arcBytes(): usize {
    return 4;
  }

  @inline firstArc(node: Node): usize {
    return node.address + NODE_BYTES;
  }

  @inline endArc(node: Node): usize {
    return node.address + this.nodeBytes;
  }

  @inline offset(node: Node, arc: usize): usize {
    return load<usize>(changetype<usize>(this) + (arc - node.address), OFFSETS - NODE_BYTES);
  }

  @inline head(node: Node, arc: usize): Node {
    return Node.at(node.address + this.offset(node, arc));
  }

  @inline sister(node: Node, arc: usize): usize {
    return (arc ^ 4) + this.offset(node, arc);
  }

  /** Adds to the edge from a pixel to its neighbour in `direction`, which must lie in the grid. */
  @inline addEdge(pixel: i32, direction: i32, forward: i32, backward: i32): void {
    const node = this.node(pixel);
    const arc = this.firstArc(node) + ((<usize>direction) << 3);
    this.addCapacity(node, this.head(node, arc), arc, this.sister(node, arc), forward, backward);
  }
}

export function gridFlowBytes(width: i32, height: i32, neighbours: i32): f64 {
  const padded = <f64>width * <f64>(height + 2) + 2;
  return <f64>HEADER_BYTES + padded * <f64>(<i32>NODE_BYTES + 4 * neighbours) + <f64>orphanRingBytes(width * height);
}

/** Makes a grid with no capacities in `gridFlowBytes` of memory, aligned to 8 bytes. */
export function initGridFlow(memory: usize, width: i32, height: i32, neighbours: i32): void {
  const grid = Grid.at(memory);
  const nodeBytes = NODE_BYTES + <usize>(4 * neighbours);
  const padding = <usize>(width + 1) * nodeBytes;
  const used = HEADER_BYTES + 2 * padding + <usize>(width * height) * nodeBytes;
  for (let byte: usize = 0; byte < used; byte += 16) v128.store(memory + byte, i32x4.splat(0));
  grid.width = width;
  grid.height = height;
  grid.nodeCount = width * height;
  grid.nodeBytes = nodeBytes;
  grid.nodes = memory + HEADER_BYTES + padding;
  grid.orphans = memory + used;
  for (let direction = 0; direction < neighbours / 2; direction++) {
    const offset = (Grid.stepY(direction) * width + Grid.stepX(direction)) * <i32>nodeBytes;
    store<i32>(memory + <usize>direction * 8, offset, OFFSETS);
    store<i32>(memory + <usize>direction * 8, -offset, OFFSETS + 4);
  }
}

export function addGridEdges(memory: usize, direction: i32, forward: usize, backward: usize): void {
  const grid = Grid.at(memory);
  const stepX = Grid.stepX(direction);
  for (let y = 0; y < grid.height - Grid.stepY(direction); y++) {
    for (let x = max(0, -stepX); x < grid.width - max(0, stepX); x++) {
      const pixel = y * grid.width + x;
      const at = (<usize>pixel) << 2;
      const ahead = load<i32>(forward + at);
      const behind = load<i32>(backward + at);
      if (ahead | behind) grid.addEdge(pixel, direction, ahead, behind);
    }
  }
}

export function advanceGridFlow(memory: usize, steps: i32): i32 {
  return <i32>advance(Grid.at(memory), steps);
}
