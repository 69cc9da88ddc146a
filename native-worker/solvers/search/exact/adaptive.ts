import { type Arena, kernels } from '../../../parallel/index.ts';
import type { Plane } from '../../imaging/raster.ts';
import type { Monitor } from '../../monitor.ts';
import type { Selection } from '../matches.ts';
import { FourierBounds } from './fourier.ts';
import type { Bounder, BoundedPosition, Correlation, OperationCount } from './correlation.ts';
import { WalshBounds } from './walsh.ts';

/** Loose bounds rule out enough only against a score as high as this. */
const PRUNING_SCORE = 0.9;
/** If a greater share of a band's squares survive, refining them costs more than Fourier bounds would. */
const MOST_SURVIVORS = 1 / 1000;

/**
 * Chooses for each band. Walsh bounds are the cheaper to make, and are used once a winner is known to need a high score.
 * A band where they prune too little is handed over to Fourier bounds, with all that follow, so at most one is wasted.
 */
export class AdaptiveBounds implements Bounder {
  readonly rowMultiple: number;
  private readonly fourier: FourierBounds;
  private walsh?: WalshBounds;
  /** The rows of positions that have Walsh bounds. */
  private readonly pruned = { from: Infinity, to: -Infinity };
  private fourierOnly = false;
  /** No winner scores less. */
  private threshold: number;

  constructor(
    private readonly arena: Arena,
    private readonly correlation: Correlation,
    private readonly selection: Selection,
    private readonly work: OperationCount,
  ) {
    this.fourier = new FourierBounds(arena, correlation);
    this.rowMultiple = this.fourier.rowMultiple;
    this.threshold = selection.minScore;
  }

  bound(band: Plane, bounds: Plane, monitor: Monitor): void {
    const bounder = this.prunes
      ? (this.walsh ??= new WalshBounds(this.arena, this.correlation, this.work))
      : this.fourier;
    bounder.bound(band, bounds, monitor);
  }

  accepts(squares: Plane, top: number): boolean {
    const { data } = squares;
    const pruning = this.prunes;
    if (this.selection.count === 1) this.threshold = Math.max(this.threshold, this.bestScoreIn(squares, top));
    if (!pruning) return true;
    let survivors = 0;
    for (let i = 0; i < data.length; i++) if (data[i] >= this.threshold) survivors++;
    this.fourierOnly = survivors > 1 + MOST_SURVIVORS * data.length;
    if (this.fourierOnly) return false;
    Object.assign(this.pruned, { from: Math.min(this.pruned.from, top), to: top + 4 * squares.height });
    return true;
  }

  refine(candidate: BoundedPosition): boolean {
    return candidate.y >= this.pruned.from && candidate.y < this.pruned.to && Boolean(this.walsh?.refine(candidate));
  }

  private get prunes(): boolean {
    return this.threshold >= PRUNING_SCORE && !this.fourierOnly;
  }

  /** Gives the best exact score within the square that has the greatest bound. */
  private bestScoreIn({ data, width }: Plane, top: number): number {
    const { positions } = this.correlation;
    const square = kernels.indexOfGreatest(data, data.length);
    const [left, first] = [4 * (square % width), top + 4 * Math.floor(square / width)];
    let best = -1;
    for (let y = first; y < Math.min(first + 4, positions.height) && data[square] > this.threshold; y++)
      for (let x = left; x < Math.min(left + 4, positions.width); x++)
        best = Math.max(best, this.correlation.scoreAt(x, y));
    return best;
  }
}
