// The best positions of a template by normalised correlation, exactly as exhaustive search would rank them.
// Walsh projections or Fourier correlation bound every position's score, and the two heaps decide which to look at.
import type { FindOptions } from '../../../tools/find/api/find.ts';
import { centreOf } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Plane } from '../../imaging/raster.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import type { HeatMap } from '../heat-map.ts';
import { type ScoredPlacement, type Selection, sharedArea } from '../matches.ts';
import type { Searchable } from '../searchable.ts';
import { AdaptiveBounds } from './adaptive.ts';
import { FourierBounds } from './fourier.ts';
import { type Bounder, type BoundedPosition, Correlation, OperationCount } from './correlation.ts';
import { byUpperBound, RivalHeap, poolBounds, type SearchRules, sideOf, takeBest } from './two-heaps.ts';
import { WalshBounds } from './walsh.ts';

export type ExactSearchOptions = Selection & Pick<FindOptions, 'zeroMean' | 'bounds'>;

export interface ExactResult {
  /** The best comes first. Positions are given to a fraction of a pixel: rounding gives the whole position that was scored. */
  matches: ScoredPlacement[];
  /** They are counted by the paper's equation 9, which leaves out Fourier transforms. */
  operationsPerPixel: number;
}

class Ranking {
  readonly work = new OperationCount();

  constructor(
    private readonly correlation: Correlation,
    private readonly options: ExactSearchOptions,
    private readonly monitor: Monitor,
  ) {}

  /** The winners with their exact scores, best first. */
  run(levels: Plane[], bounder: Bounder): BoundedPosition[] {
    const { work, options } = this;
    const winners: BoundedPosition[] = [];
    let steps = 0;
    const rules: SearchRules = {
      floor: options.minScore,
      refine: (candidate) => {
        if (++steps % 16 === 0) this.monitor(winners.length / options.count);
        if (!bounder.refine?.(candidate)) this.settle(candidate);
      },
      excluded: (candidate) => winners.some((winner) => this.covers(winner, candidate)),
    };
    const rivals = new RivalHeap(this.correlation.positions, levels, rules, work);
    // Each distinct match rules out its neighbours, so they must be taken one at a time.
    const together = options.overlap < 1 ? 1 : options.count;
    while (winners.length < options.count) {
      const best = takeBest(rivals, together, rules, work);
      for (const winner of best) if (winner.lower < winner.upper) this.settle(winner);
      winners.push(...best);
      if (best.length < together) break;
    }
    return winners.sort((first, second) => (byUpperBound(first, second) ? -1 : 1));
  }

  private settle(candidate: BoundedPosition): void {
    candidate.lower = candidate.upper = this.correlation.scoreAt(candidate.x, candidate.y);
    this.work.scored += this.correlation.template.data.length;
  }

  /** Whether even the farthest of a candidate's positions overlaps the winner too much. */
  private covers(winner: BoundedPosition, { x, y, level }: BoundedPosition): boolean {
    const last = sideOf(level) - 1;
    const [across, down] = [Math.max(winner.x - x, x + last - winner.x), Math.max(winner.y - y, y + last - winner.y)];
    return sharedArea(this.correlation.template, across, down) > this.options.overlap;
  }
}

/** Moves a winner to the vertex of a parabola through its neighbours' scores. A perfect copy is already there. */
function toMatch(correlation: Correlation, { x, y, upper: score }: BoundedPosition): ScoredPlacement {
  const { positions, template } = correlation;
  const shift = (at: number, count: number, scoreAt: (at: number) => number): number => {
    if (at === 0 || at === count - 1 || score > 1 - 1e-6) return at;
    const [before, after] = [scoreAt(at - 1), scoreAt(at + 1)];
    const curvature = 2 * score - before - after;
    return curvature > 0 ? at + Math.min(Math.max((after - before) / (2 * curvature), -0.499), 0.499) : at;
  };
  return {
    x: shift(x, positions.width, (at) => correlation.scoreAt(at, y)),
    y: shift(y, positions.height, (at) => correlation.scoreAt(x, at)),
    width: template.width,
    height: template.height,
    angle: 0,
    scale: 1,
    score,
  };
}

/**
 * Finds the `count` best translations of a template t by normalised cross-correlation with each window w of the image,
 * t·w / (|t| |w|). With `zeroMean`, the means of t and w are taken out first. A flat window scores 0.
 *
 * Matches score at least `minScore`, and no better match covers more than `overlap` of one. `bounds` changes only the
 * time taken. The template must fit in the image, and not be flat. `heat` gets the first upper bounds.
 */
export function searchExact(
  image: Searchable,
  template: Searchable,
  options: ExactSearchOptions,
  heat?: HeatMap,
  monitor: Monitor = unmonitored,
): ExactResult {
  using arena = new Arena();
  const correlation = new Correlation(arena, image, template.grey(), options.zeroMean);
  const ranking = new Ranking(correlation, options, during(monitor, 0.8, 1));
  const area = correlation.positions.width * correlation.positions.height;
  const bounder = {
    auto: () => new AdaptiveBounds(arena, correlation, options, ranking.work),
    walsh: () => new WalshBounds(arena, correlation, ranking.work),
    fourier: () => new FourierBounds(arena, correlation),
  }[options.bounds]();
  const levels = poolBounds(arena, correlation.boundSquares(arena, bounder, during(monitor, 0, 0.8)));
  const winners = ranking.run(levels, bounder);
  if (heat) {
    const index = Math.max(
      levels.findLastIndex((_, index) => sideOf(index + 1) <= heat.pixelSize),
      0,
    );
    heat.raise(levels[index], centreOf(template), sideOf(index + 1));
  }
  const matches = winners.map((winner) => toMatch(correlation, winner));
  return { matches, operationsPerPixel: ranking.work.operations / area };
}
