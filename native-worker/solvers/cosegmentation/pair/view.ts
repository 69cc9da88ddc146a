// One direction of the pair: a picture, its layers and their labels, which lead to the other picture.
import type { Point } from '../../../api/geometry.ts';
import type { PairOptions } from '../../../api/pair.ts';
import { BACKGROUND } from '../../../api/segment.ts';
import type { Random } from '../../random.ts';
import { Colours } from './colours.ts';
import { LEAST_ALPHA, smoothnessFor } from './energy.ts';
import { Hierarchy } from './hierarchy.ts';
import {
  centroidOf,
  connectedGroups,
  copyLabels,
  isSubject,
  type Layer,
  mergedLayer,
  pixelLayer,
  summed,
  weighByContrast,
} from './layer.ts';
import { centroidSamples, latticeSamples, type Matcher, type Samples } from './matcher.ts';
import { type Picture, SUBJECT } from './picture.ts';
import { applied, inverted, type Similarity, similarityAt, through } from './similarity.ts';
import { type Partition, slic } from './slic.ts';
import { borderLikeness, grabCutRegions } from './start.ts';
import { OFFER_FLOATS } from './sweep.ts';
import { fusedRatio, type WordMatcher } from './words.ts';

const MARK_COST = 50;

export const subjectRegions = ({ alphas }: Layer): number => alphas.filter(isSubject).length;

export class View {
  readonly pixels: Layer;
  readonly superpixels: Partition;
  /** From the superpixels up. */
  readonly layers: Layer[];
  readonly colours: Colours;
  private readonly samples: Samples;
  private colourCounts: Float32Array;
  private hasPixelLabels = false;
  ratios!: Float32Array;
  border!: Float32Array;

  constructor(
    readonly picture: Picture,
    readonly pose: Similarity,
    private readonly matcher: Matcher,
    private readonly options: PairOptions,
  ) {
    this.pixels = pixelLayer(picture);
    this.superpixels = slic(picture, options.superpixels);
    this.pixels.parents = this.superpixels.owners;
    const base = mergedLayer(this.pixels, this.superpixels);
    weighByContrast(
      base.borders,
      summed(picture.data, this.superpixels).map((sum, at) => sum / base.areas[Math.floor(at / 3)]),
    );
    this.layers = [base];
    this.samples = latticeSamples(base, this.superpixels, picture.width, matcher);
    this.colours = new Colours(picture);
    this.colourCounts = this.colours.histograms(this.superpixels);
  }

  get base(): Layer {
    return this.layers[0];
  }

  get top(): Layer {
    return this.layers[this.layers.length - 1];
  }

  /** The finest labels so far, and which of them each pixel has. */
  get finest(): { layer: Layer; owners?: Int32Array } {
    return this.hasPixelLabels ? { layer: this.pixels } : { layer: this.base, owners: this.superpixels.owners };
  }

  means(values: ArrayLike<number>): Float32Array {
    return summed(values, this.superpixels).map((sum, region) => sum / this.base.areas[region]);
  }

  /** Gives the superpixels their first labels, and returns the flow candidates that the words suggest. */
  start(partnerOf: (point: Point) => Point, words: WordMatcher[]): Float32Array {
    const { base, pose, picture } = this;
    const matches = Array.from(base.areas, (_, region) => words.map((match) => match(centroidOf(base, region))));
    const marks = Float32Array.from(picture.marks, (mark) =>
      mark === SUBJECT ? -MARK_COST : mark === BACKGROUND ? MARK_COST : 0,
    );
    const centre = base.areas.map((_, region) => {
      const [x, y] = centroidOf(base, region);
      return Math.hypot(x / picture.width - 0.5, y / picture.height - 0.5) - 0.33;
    });
    const priors = this.means(marks).map((cost, region) => cost + 6 * centre[region]);
    this.ratios = Float32Array.from(matches, (levels) => fusedRatio(levels.map(({ ratio }) => ratio)));
    this.border = this.means(borderLikeness(picture));
    const { subject, costs } = grabCutRegions(base, this.superpixels, this.colours, {
      ratios: this.ratios,
      border: this.border,
      priors,
    });
    const { owners } = this.superpixels;
    this.setBiases(costs.map((cost, pixel) => marks[pixel] + 0.05 * cost + 0.1 + 0.3 * centre[owners[pixel]]));

    const offers = matches.flatMap((levels, region) => {
      const centroid = centroidOf(base, region);
      const alpha = subject[region] ? 1 : LEAST_ALPHA;
      base.similarities.set(through(pose[0], pose[1], centroid, partnerOf(centroid)), 4 * region);
      base.alphas[region] = alpha;
      return levels.flatMap(({ partner }) => [...through(pose[0], pose[1], centroid, partner), alpha * 1]);
    });
    return Float32Array.from(offers);
  }

  setBiases(biases: Float32Array): void {
    this.pixels.biases = biases;
    this.base.biases = summed(biases, this.superpixels);
  }

  /** The layers as they stand, with the pixels beneath them once they have joined. */
  hierarchy(): Hierarchy {
    const { matcher, layers, pixels } = this;
    const weights = smoothnessFor(this.options);
    const smoothness = layers.map(() => weights.regions);
    if (!this.hasPixelLabels) return new Hierarchy({ layers: [...layers], smoothness, matcher, samples: this.samples });
    return new Hierarchy({
      layers: [pixels, ...layers],
      smoothness: [weights.pixels, ...smoothness],
      matcher,
      samples: centroidSamples(pixels, matcher),
    });
  }

  addPixels(): void {
    copyLabels(this.pixels, this.base, this.superpixels.owners);
    this.hasPixelLabels = true;
  }

  /** The temporary graph: copies of the layers, and over them a second copy of the top one whose labels have costs. */
  draft(): Hierarchy {
    const copy = (layer: Layer): Layer => ({
      ...layer,
      similarities: layer.similarities.slice(),
      alphas: layer.alphas.slice(),
    });
    const layers = [...this.layers, this.top].map(copy);
    layers[layers.length - 2].parents = new Int32Array(this.top.count).map((_, region) => region);
    const labelCost = 125 * 2 ** layers.length;
    const grouping = { colourCounts: this.colourCounts, labelCost, leastShare: 0.003 };
    const smoothness = layers.map(() => smoothnessFor(this.options).regions);
    return new Hierarchy({ layers, smoothness, matcher: this.matcher, samples: this.samples, grouping });
  }

  /** Makes a layer of a draft's groups, unless none is the subject. Returns whether another layer is worth trying. */
  adopt({ layers, groups }: Hierarchy): boolean {
    const draft = layers[layers.length - 1];
    const parts = connectedGroups(draft, groups);
    const layer = mergedLayer(draft, parts);
    const [before, after] = [subjectRegions(this.top), subjectRegions(layer)];
    if (after === 0) return false;
    this.layers.splice(0, Infinity, ...layers.slice(0, -1));
    this.top.parents = parts.owners;
    this.layers.push(layer);
    this.colourCounts = summed(this.colourCounts, parts);
    return after > 1 && after < before;
  }

  /** For each superpixel, its region in a layer. */
  ancestors(level: number): Int32Array {
    const own = new Int32Array(this.base.count).map((_, region) => region);
    return this.layers
      .slice(0, level)
      .reduce((regions, { parents }) => regions.map((region) => (parents as Int32Array)[region]), own);
  }

  /** For each region of a layer, the inverse of a label that leads into it from the other picture, drawn at random. */
  crossViewOffers(other: View, level: number, random: Random): Float32Array {
    const { width, height } = this.picture;
    const [ancestors, { count }] = [this.ancestors(level), this.layers[level]];
    const [offers, arrivals] = [new Float32Array(OFFER_FLOATS * count), new Float32Array(count)];
    other.base.alphas.forEach((alpha, source) => {
      const similarity = similarityAt(other.base.similarities, source);
      const [x, y] = applied(similarity, centroidOf(other.base, source)).map(Math.round);
      if (x < 0 || y < 0 || x >= width || y >= height) return;
      const region = ancestors[this.superpixels.owners[y * width + x]];
      arrivals[region] += alpha;
      if (random.uniform(0, arrivals[region]) < alpha)
        offers.set([...inverted(similarity), alpha], OFFER_FLOATS * region);
    });
    return offers;
  }
}
