// One direction of the pair: a picture, its layers and their labels, which lead to the other picture.
import type { Point } from '../../../api/geometry.ts';
import type { PairOptions } from '../../../tools/match/api/pair.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Random } from '../../random.ts';
import { ColourModel } from './colours.ts';
import { LEAST_ALPHA, smoothnessFor } from './energy.ts';
import { Hierarchy } from './hierarchy.ts';
import {
  blankLabels,
  centroidOf,
  connectedGroups,
  isSubject,
  type RegionLabels,
  type RegionLayer,
  meansOver,
  mergedLayer,
  sumsOver,
} from './layer.ts';
import { centroidSamples, latticeSamples, type FlowDataTerm, type SampleCells } from './data-term.ts';
import type { WorkingPicture } from './picture.ts';
import { markCost, type LocationCues } from './location-cues.ts';
import {
  applySimilarity,
  invertSimilarity,
  type Similarity,
  similarityAt,
  tangentTo,
  similarityThrough,
} from './similarity.ts';
import type { Oversegmentation } from './oversegment.ts';
import type { Partition } from './slic.ts';
import { grabCutRegions } from './initial-mask.ts';
import { fusedRatio, type WordMatcher } from './bag-of-words.ts';

/** λseg, what a nat of log odds is worth in the energy. The paper has 0.8, beside a data term of another scale. */
const APPEARANCE_WEIGHT = 0.18;
/** The first colour models are learned from a poor guess, so they count for this share of what they claim. */
const INITIAL_COLOUR_WEIGHT = 0.2;
/** A match of words is proposed as a flow only if its ratio is below this. The rest mostly lead astray. */
const PROPOSED_RATIO = 0.15;
/** A label in layer n costs the first of these times the second to the power n. They are the paper's λnod and β. */
const [NODE_COST, NODE_COST_GROWTH] = [125, 2];
const LEAST_COLOUR_SHARE = 0.003;
/** The log odds, in nats, that a generosity of 1 adds to every pixel. */
const MOST_SUBJECT_BIAS = 3;

export const subjectRegions = ({ alphas }: RegionLayer): number => alphas.filter(isSubject).length;

export class PairDirection {
  readonly pixels: RegionLayer;
  readonly superpixels: Partition;
  /** The layers run from the superpixels up. */
  readonly layers: RegionLayer[];
  readonly colours: ColourModel;
  readonly place: LocationCues;
  private readonly samples: SampleCells;
  private colourCounts: Float32Array;
  private hasPixelLabels = false;

  constructor(
    readonly picture: WorkingPicture,
    parts: Oversegmentation,
    readonly pose: Similarity,
    private readonly dataTerm: FlowDataTerm,
    private readonly options: PairOptions,
  ) {
    this.pixels = parts.pixels;
    this.superpixels = parts.superpixels;
    this.place = parts.place;
    this.layers = [parts.base];
    this.samples = latticeSamples(parts.base, parts.superpixels, picture.width, dataTerm);
    this.colours = new ColourModel(parts.colourBins);
    this.colourCounts = parts.colourCounts;
  }

  get base(): RegionLayer {
    return this.layers[0];
  }

  get top(): RegionLayer {
    return this.layers[this.layers.length - 1];
  }

  /** The finest labels so far, and which of them each pixel has. */
  get finest(): { layer: RegionLayer; owners?: Int32Array } {
    return this.hasPixelLabels ? { layer: this.pixels } : { layer: this.base, owners: this.superpixels.owners };
  }

  /** Each superpixel's mean of a value that its pixels have. */
  means(values: ArrayLike<number>): Float32Array {
    return meansOver(values, this.superpixels, this.base);
  }

  superpixelAt(point: Point): number | undefined {
    const [[x, y], { width, height }] = [point.map(Math.round), this.picture];
    return x >= 0 && y >= 0 && x < width && y < height ? this.superpixels.owners[y * width + x] : undefined;
  }

  /** Where a superpixel's label takes its centroid. */
  partnerOf(region: number): Point {
    return applySimilarity(similarityAt(this.base.similarities, region), centroidOf(this.base, region));
  }

  /** Gives the superpixels their first labels, and returns as proposals the flows that the bags of words suggest. */
  start(partnerOf: (point: Point) => Point, words: WordMatcher[]): RegionLabels {
    const {
      base,
      pose: [a, b],
    } = this;
    const matches = Array.from(base.areas, (_, region) => words.map((match) => match(centroidOf(base, region))));
    const ratios = Float32Array.from(matches, (levels) => fusedRatio(levels.map(({ ratio }) => ratio)));
    const { subject, costs } = grabCutRegions(this, ratios);
    for (let pixel = 0; pixel < costs.length; pixel++) costs[pixel] *= -INITIAL_COLOUR_WEIGHT;
    this.weigh(
      costs,
      base.areas.map(() => this.dataTerm.typical),
    );
    const proposals = blankLabels(base.count * words.length);
    matches.forEach((levels, region) => {
      const [centroid, alpha] = [centroidOf(base, region), subject[region] ? 1 : LEAST_ALPHA];
      base.similarities.set(tangentTo(partnerOf, centroid, this.picture.width / 8), 4 * region);
      base.alphas[region] = alpha;
      levels.forEach(({ partner, ratio }, level) => {
        const place = region * levels.length + level;
        proposals.similarities.set(similarityThrough(a, b, centroid, partner), 4 * place);
        proposals.alphas[place] = ratio < PROPOSED_RATIO ? alpha : 0;
      });
    });
    return proposals;
  }

  /**
   * Sets what being the subject costs, from each pixel's log odds of it, in nats, and from what each superpixel pays
   * per pixel as background in place of a mismatch.
   */
  weigh(logOdds: Float32Array, backgroundCosts: Float32Array): void {
    const [{ biases }, { owners }, { marks }] = [this.pixels, this.superpixels, this.picture];
    const bias = MOST_SUBJECT_BIAS * this.options.generosity;
    for (let pixel = 0; pixel < biases.length; pixel++)
      biases[pixel] =
        APPEARANCE_WEIGHT * (markCost(marks[pixel]) - logOdds[pixel] - bias) - backgroundCosts[owners[pixel]];
    this.base.biases = sumsOver(biases, this.superpixels);
  }

  /** The layers as they stand, with the pixels beneath them once they have joined. */
  hierarchy(): Hierarchy {
    const { dataTerm, layers, pixels } = this;
    const weights = smoothnessFor(this.options);
    const smoothness = layers.map(() => weights.regions);
    if (!this.hasPixelLabels)
      return new Hierarchy({ layers: [...layers], smoothness, dataTerm, samples: this.samples });
    using scratch = new Arena();
    return new Hierarchy({
      layers: [pixels, ...layers],
      smoothness: [weights.pixels, ...smoothness],
      dataTerm,
      samples: centroidSamples(scratch, pixels, dataTerm),
    });
  }

  addPixels(): void {
    using scratch = new Arena();
    const { count, similarities, alphas } = this.pixels;
    const inherited = [scratch.copy(this.base.similarities), scratch.copy(this.base.alphas)] as const;
    parallel.inheritLabels(count, 1 << 15, this.superpixels.owners, ...inherited, similarities, alphas);
    this.hasPixelLabels = true;
  }

  /** The paper's temporary graph copies the layers, and puts over them a second top one whose labels have costs. */
  draft(): Hierarchy {
    const copy = (layer: RegionLayer): RegionLayer => ({
      ...layer,
      similarities: layer.similarities.slice(),
      alphas: layer.alphas.slice(),
    });
    const layers = [...this.layers, this.top].map(copy);
    layers[layers.length - 2].parents = new Int32Array(this.top.count).map((_, region) => region);
    const labelCost = NODE_COST * NODE_COST_GROWTH ** layers.length;
    const labelCosts = { colourCounts: this.colourCounts, labelCost, leastShare: LEAST_COLOUR_SHARE };
    const smoothness = layers.map(() => smoothnessFor(this.options).regions);
    return new Hierarchy({ layers, smoothness, dataTerm: this.dataTerm, samples: this.samples, labelCosts });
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
    this.colourCounts = sumsOver(this.colourCounts, parts);
    return after > 1 && after < before;
  }

  /** For each superpixel, its region in a layer. */
  ancestors(level: number): Int32Array {
    const own = new Int32Array(this.base.count).map((_, region) => region);
    return this.layers
      .slice(0, level)
      .reduce((regions, { parents }) => regions.map((region) => (parents as Int32Array)[region]), own);
  }

  /** The cross-view proposer inverts a label that leads into each region from the other picture, drawn by alpha. */
  crossViewProposals(other: PairDirection, level: number, random: Random): RegionLabels {
    const [ancestors, { count }] = [this.ancestors(level), this.layers[level]];
    const [proposals, arrivals] = [blankLabels(count), new Float32Array(count)];
    other.base.alphas.forEach((alpha, source) => {
      const landing = this.superpixelAt(other.partnerOf(source));
      if (landing === undefined) return;
      const [region, similarity] = [ancestors[landing], similarityAt(other.base.similarities, source)];
      arrivals[region] += alpha;
      if (random.uniform(0, arrivals[region]) >= alpha) return;
      proposals.similarities.set(invertSimilarity(similarity), 4 * region);
      proposals.alphas[region] = alpha;
    });
    return proposals;
  }
}
