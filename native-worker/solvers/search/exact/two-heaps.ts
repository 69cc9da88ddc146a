// The acceptance-rejection search of "A Near Optimal Acceptance-Rejection Algorithm for Exact Cross-Correlation
// Search", figure 1. Equal scores rank in reading order.
import type { Size } from '../../../api/geometry.ts';
import { type Arena, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { Plane } from '../../imaging/raster.ts';
import { Heap } from './heap.ts';
import { type BoundedPosition, newPooledMap, type OperationCount } from './correlation.ts';

export const sideOf = (level: number): number => 4 ** level;

/** From the bounds of 4 × 4 squares, those of ever larger ones, up to one for all. Level n is at index n - 1. */
export function poolBounds(arena: Arena, squares: Plane): Plane[] {
  const levels = [squares];
  for (let map = squares; sideOf(levels.length - 1) < Math.max(squares.width, squares.height); levels.push(map)) {
    const { data, width, height } = map;
    map = newPooledMap(arena, map);
    parallel.poolMaxima(map.height, rowsPerChunk(width), data, width, height, map.data, map.width);
  }
  return levels;
}

const outranks = (score: number, first: BoundedPosition, otherScore: number, second: BoundedPosition): boolean =>
  score === otherScore ? (first.y - second.y || first.x - second.x) < 0 : score > otherScore;

export const byUpperBound = (first: BoundedPosition, second: BoundedPosition): boolean =>
  outranks(first.upper, first, second.upper, second);

export interface SearchRules {
  /** Candidates whose upper bound falls below it are deleted, as in step 4.3.1. */
  floor: number;
  /** Tightens a position's bounds; enough calls make them meet. */
  refine(candidate: BoundedPosition): void;
  /** Whether all of a candidate's positions are out of the running. */
  excluded(candidate: BoundedPosition): boolean;
}

/** The paper's heap B. Positions enter it a square at a time, and only once that square's bound is the greatest. */
export class RivalHeap {
  private readonly heap: Heap<BoundedPosition>;

  constructor(
    private readonly positions: Size,
    private readonly levels: Plane[],
    private readonly rules: SearchRules,
    work: OperationCount,
  ) {
    this.heap = new Heap(byUpperBound, work);
    this.add({ x: 0, y: 0, level: levels.length, lower: -1, upper: levels[levels.length - 1].data[0] });
  }

  add(candidate: BoundedPosition): void {
    if (candidate.upper >= this.rules.floor) this.heap.push(candidate);
  }

  /** The position with the greatest upper bound. */
  best(): BoundedPosition | undefined {
    for (let top = this.heap.top; top; top = this.heap.top) {
      const excluded = this.rules.excluded(top);
      if (top.level === 0 && !excluded) return top;
      this.heap.pop();
      if (!excluded) this.split(top);
    }
    return undefined;
  }

  take(): BoundedPosition | undefined {
    const best = this.best();
    this.heap.pop();
    return best;
  }

  /** Single positions start from the bound of their square. */
  private split(square: BoundedPosition): void {
    const level = square.level - 1;
    const side = sideOf(level);
    const bounds = level > 0 ? this.levels[level - 1] : undefined;
    for (let y = square.y; y < Math.min(square.y + 4 * side, this.positions.height); y += side) {
      for (let x = square.x; x < Math.min(square.x + 4 * side, this.positions.width); x += side)
        this.add({ x, y, level, lower: -1, upper: bounds?.data[(y / side) * bounds.width + x / side] ?? square.upper });
    }
  }
}

/**
 * Takes the `count` best of the contenders, in no order, with bounds that need not have met.
 * Fewer come back if fewer reach the floor.
 */
export function takeBest(
  rivals: RivalHeap,
  count: number,
  rules: SearchRules,
  work: OperationCount,
): BoundedPosition[] {
  const accepted = new Heap<BoundedPosition>(
    (first, second) => outranks(second.lower, second, first.lower, first),
    work,
  );
  for (;;) {
    const newcomer = accepted.items.length < count && rivals.take();
    if (newcomer) {
      accepted.push(newcomer);
      continue;
    }
    const [weakest, rival] = [accepted.top, rivals.best()];
    if (!weakest) return [];
    if (weakest.lower >= rules.floor && (!rival || outranks(weakest.lower, weakest, rival.upper, rival)))
      return accepted.items;
    if (weakest.upper < rules.floor || (rival && byUpperBound(rival, weakest))) {
      accepted.pop();
      rivals.add(weakest);
    } else {
      rules.refine(weakest);
      accepted.replaceTop(weakest);
    }
  }
}
