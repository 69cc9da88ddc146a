// One tile of a channel as a labelling problem on four neighbours, at the head of a thread's scratch memory.
import { gridFlowBytes, initGridFlow } from '../../graphcut/kernels/grid';
import { intAt } from '../../imaging/kernels/lanes';

const HEADER_BYTES: usize = 128;
const ARRAYS: usize = 11;

/** Each array has a row and a vector to spare at either end, so that any pixel's neighbours can be read. */
function arrayBytes(side: i32): usize {
  return (<usize>(((side + 2) * side + 16) * 4 + 15)) & ~15;
}

export function restoredTileBytes(side: i32): f64 {
  return <f64>(HEADER_BYTES + ARRAYS * arrayBytes(side)) + gridFlowBytes(side, side, 4);
}

@unmanaged
export class TileGraph {
  width: i32;
  count: i32;
  levels: i32;
  /** The unary costs are by label and kind, and the penalty by two labels. */
  costs: usize;
  kindCount: i32;
  penalty: usize;

  labels: usize;
  kinds: usize;
  /** The weights of the edges to the right and down. They are 0 where there is no edge. */
  across: usize;
  down: usize;
  /** What each pixel pays for its label, and the weight of all its edges. */
  unary: usize;
  totalWeight: usize;
  /** Working space for a move. `undecided` is all zero between moves. */
  undecided: usize;
  margin: usize;
  sites: usize;
  fixed: usize;
  spare: usize;
  grid: usize;

  /** `memory` must be zero. */
  @inline static start(memory: usize, side: i32, width: i32, height: i32): TileGraph {
    const tile = changetype<TileGraph>(memory);
    const stride = arrayBytes(side);
    const first = memory + HEADER_BYTES + <usize>(4 * (side + 4));
    tile.grid = memory + HEADER_BYTES + ARRAYS * stride;
    initGridFlow(tile.grid, width, height, 4);
    tile.width = width;
    tile.count = width * height;
    tile.labels = first;
    tile.kinds = first + stride;
    tile.across = first + 2 * stride;
    tile.down = first + 3 * stride;
    tile.unary = first + 4 * stride;
    tile.totalWeight = first + 5 * stride;
    tile.undecided = first + 6 * stride;
    tile.margin = first + 7 * stride;
    tile.sites = first + 8 * stride;
    tile.fixed = first + 9 * stride;
    tile.spare = first + 10 * stride;
    return tile;
  }

  /** Arcs 0 to 3 go right, left, down and up, as a `Grid`'s do. */
  @inline neighbour(pixel: i32, arc: i32): i32 {
    const step = arc < 2 ? 1 : this.width;
    return arc & 1 ? pixel - step : pixel + step;
  }

  @inline weight(pixel: i32, arc: i32): i32 {
    return intAt(arc < 2 ? this.across : this.down, arc & 1 ? this.neighbour(pixel, arc) : pixel);
  }

  @inline cost(pixel: i32, label: i32): i32 {
    return intAt(this.costs, label * this.kindCount + intAt(this.kinds, pixel));
  }

  @inline between(first: i32, second: i32): i32 {
    return intAt(this.penalty, first * this.levels + second);
  }

  @inline energy(): f64 {
    let total: i64 = 0;
    for (let pixel = 0; pixel < this.count; pixel++) {
      const own = intAt(this.labels, pixel);
      total += intAt(this.unary, pixel);
      total += intAt(this.across, pixel) * this.between(own, intAt(this.labels, pixel + 1));
      total += intAt(this.down, pixel) * this.between(own, intAt(this.labels, pixel + this.width));
    }
    return <f64>total;
  }
}
