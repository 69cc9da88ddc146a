// The sparse higher-order potentials of Joy, Desmaison, Ajanthan, Bunel, Salzmann, Kohli, Torr and Kumar.
import type { SolverOptions } from '../../../tools/segment/api/crf.ts';
import { colourChannels, type Raster, whiteOf } from '../../imaging/raster.ts';
import type { Monitor } from '../../monitor.ts';
import type { Field } from '../field.ts';
import { meanShiftSuperpixels, type Superpixels } from './superpixels.ts';

/** Disjoint sets of points, each of which pays its cost unless all of its points share a label. */
export class Cliques {
  readonly sizes: Float64Array;

  constructor(
    private readonly owners: Int32Array,
    readonly costs: Float64Array,
  ) {
    this.sizes = new Float64Array(costs.length);
    for (const clique of owners) this.sizes[clique]++;
  }

  ofLabels(labels: Uint8Array): number {
    const { owners, costs } = this;
    const [seen, split] = [new Int16Array(costs.length).fill(-1), new Uint8Array(costs.length)];
    for (let point = 0; point < owners.length; point++) {
      const clique = owners[point];
      if (seen[clique] >= 0 && seen[clique] !== labels[point]) split[clique] = 1;
      seen[clique] = labels[point];
    }
    return costs.reduce((sum, cost, clique) => sum + cost * split[clique], 0);
  }

  /** Each label's sum over each clique, label by label. */
  sums(field: Field): Float64Array {
    const { owners, costs } = this;
    const sums = new Float64Array(field.labels * costs.length);
    for (let label = 0; label < field.labels; label++) {
      const [plane, first] = [field.plane(label), label * costs.length];
      for (let point = 0; point < owners.length; point++) sums[first + owners[point]] += plane[point];
    }
    return sums;
  }

  /** Adds to each point its clique's values, which are laid out as `sums` are. */
  addToPoints(values: Float64Array, field: Field): void {
    const { owners, costs } = this;
    for (let label = 0; label < field.labels; label++) {
      const [plane, first] = [field.plane(label), label * costs.length];
      for (let point = 0; point < owners.length; point++) plane[point] += values[first + owners[point]];
    }
  }

  /**
   * The LP charges a clique's cost times the widest range of any one label's scores in it (equation 5.1). This adds
   * a subgradient, shared evenly where points tie for an extreme, as many do at 0 and 1.
   */
  addRangeSubgradient(scores: Field, out: Field): void {
    const { owners, costs } = this;
    const extremes = Array.from({ length: scores.labels }, (_, label) => this.extremes(scores.plane(label)));
    const widest = costs.map((_, clique) => {
      const ranges = extremes.map(({ low, high }) => high[clique] - low[clique]);
      return ranges.indexOf(Math.max(...ranges));
    });
    extremes.forEach(({ low, high, lows, highs }, label) => {
      const [plane, target] = [scores.plane(label), out.plane(label)];
      for (let point = 0; point < owners.length; point++) {
        const clique = owners[point];
        if (widest[clique] !== label) continue;
        if (plane[point] === high[clique]) target[point] += costs[clique] / highs[clique];
        if (plane[point] === low[clique]) target[point] -= costs[clique] / lows[clique];
      }
    });
  }

  /** Each clique's lowest and highest value, and how many points have them. */
  private extremes(plane: Float32Array): Record<'low' | 'high' | 'lows' | 'highs', Float32Array> {
    const { owners, costs } = this;
    const [low, high, lows, highs] = [Infinity, -Infinity, 0, 0].map((start) =>
      new Float32Array(costs.length).fill(start),
    );
    for (let point = 0; point < owners.length; point++) {
      low[owners[point]] = Math.min(low[owners[point]], plane[point]);
      high[owners[point]] = Math.max(high[owners[point]], plane[point]);
    }
    for (let point = 0; point < owners.length; point++) {
      if (plane[point] === low[owners[point]]) lows[owners[point]]++;
      if (plane[point] === high[owners[point]]) highs[owners[point]]++;
    }
    return { low, high, lows, highs };
  }
}

/** The mean squared distance from each superpixel's mean colour, on a scale of 0 to 255. */
function colourVariances(image: Raster, { count, owners }: Superpixels): Float64Array {
  const variances = new Float64Array(count);
  const [colours, gain] = [colourChannels(image), 255 / whiteOf(image)];
  for (let colour = 0; colour < colours; colour++) {
    const [sizes, sums, squares] = [0, 0, 0].map(() => new Float64Array(count));
    owners.forEach((owner, pixel) => {
      const value = gain * image.data[pixel * image.channels + colour];
      sizes[owner]++;
      sums[owner] += value;
      squares[owner] += value ** 2;
    });
    sizes.forEach(
      (size, owner) => (variances[owner] += (3 / colours) * (squares[owner] / size - (sums[owner] / size) ** 2)),
    );
  }
  return variances;
}

/** Equation 3.10: splitting a superpixel costs less the more its colours vary. */
export function superpixelCliques(image: Raster, options: SolverOptions, monitor: Monitor): Cliques {
  const superpixels = meanShiftSuperpixels(image, options.cliqueSize, monitor);
  const cost = (variance: number): number => options.cliqueWeight * Math.exp(-variance / options.cliqueVariance);
  return new Cliques(superpixels.owners, colourVariances(image, superpixels).map(cost));
}
