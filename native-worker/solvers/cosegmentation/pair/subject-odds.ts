// The log odds of the subject, estimated again once there is a flow. The paper keeps its first colour models and lets
// the fixed λocc decide the rest. Here a logistic model combines the flow's cues with location and colour, and
// alternates, as EM does, between each superpixel's probability and the histograms that those probabilities weight.
import { distance } from '../../../api/geometry.ts';
import { quantile } from '../../statistics.ts';
import type { PairDirection } from './direction.ts';
import { centroidOf, type RegionLayer } from './layer.ts';
import { applySimilarity, similarityAt } from './similarity.ts';

/**
 * The coefficients, in nats, for two objects of a kind. They were fitted by logistic regression, and then adjusted, on
 * the three sample pairs of the paper's data set and on 30 pairs of PF-WILLOW (Ham et al., CVPR 2016) with masks that
 * GrabCut made from their keypoints.
 */
const TWO_OBJECTS = {
  intercept: -2.95,
  /** These three multiply the `LocationCues` of the same names. */
  offCentre: -6,
  depth: 1.4,
  border: -1.1,
  /** These three multiply cues from 0 to 1: a low mismatch, a flow that the other undoes, a partner that is subject. */
  matchQuality: 2.9,
  consistency: 2.6,
  partner: 2.2,
  /** These two multiply log-likelihood ratios: of a pixel's colour, and of its difference from its partner's. */
  colour: 0.75,
  colourDifference: 0,
};
type Coefficients = typeof TWO_OBJECTS;
/** The same object matches so well that it need not be central, and it keeps its colours. */
const ONE_OBJECT: Coefficients = { ...TWO_OBJECTS, intercept: -5.25, offCentre: -1, depth: 0.5, colourDifference: 1 };

const ROUNDS = 3;
/** The log odds count the mismatch already, so as background a region pays this share of its own in place of λocc. */
const COUNTED_SHARE = 0.7;
/** The σ over which the flow's cues are pooled, and the forward-backward error that halves consistency, in sides. */
const [POOLING_SIGMA, CONSISTENCY_TOLERANCE] = [0.04, 0.03];
/** Differences in colour, summed over the channels, are counted in bins this wide. */
const DIFFERENCE_BIN = 12;

const sigmoid = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** Smooths a value of each region with a Gaussian of `sigma` pixels, weighting the regions by area. */
function smoothOverRegions(
  { count, centroids, areas }: RegionLayer,
  values: Float32Array,
  sigma: number,
): Float32Array {
  return values.map((_, region) => {
    let [sum, total] = [0, 0];
    for (let other = 0; other < count; other++) {
      const across = centroids[2 * region] - centroids[2 * other];
      const down = centroids[2 * region + 1] - centroids[2 * other + 1];
      const square = (across * across + down * down) / sigma ** 2;
      const weight = square < 9 ? areas[other] * Math.exp(-square / 2) : 0;
      sum += weight * values[other];
      total += weight;
    }
    return sum / total;
  });
}

/** The part of each superpixel's log odds that comes from its flow and its location, and so is the same in every round. */
function fixedLogOdds(
  own: PairDirection,
  other: PairDirection,
  mismatches: Float32Array,
  model: Coefficients,
): Float32Array {
  const { base, place, picture } = own;
  const side = Math.max(picture.width, picture.height);
  const [best, worst] = [0.1, 0.9].map((share) => quantile([...mismatches], share));
  const flowTerms = mismatches.map((mismatch, region) => {
    const partner = own.partnerOf(region);
    const landing = other.superpixelAt(partner);
    if (landing === undefined) return 0;
    const quality = Math.min(Math.max((worst - mismatch) / (worst - best || 1), 0), 1);
    const error = distance(
      applySimilarity(similarityAt(other.base.similarities, landing), partner),
      centroidOf(base, region),
    );
    return model.matchQuality * quality + model.consistency / (1 + (error / (CONSISTENCY_TOLERANCE * side)) ** 2);
  });
  return smoothOverRegions(base, flowTerms, POOLING_SIGMA * side).map(
    (flowTerm, region) =>
      flowTerm +
      model.intercept +
      model.offCentre * place.offCentre[region] +
      model.depth * place.depth[region] +
      model.border * place.border[region],
  );
}

/** The bin of each pixel's absolute difference in colour from its partner. Without a partner it is the last. */
function differenceBins(
  { picture, superpixels, base: { similarities } }: PairDirection,
  { picture: other }: PairDirection,
): Uint8Array {
  const { width, height, data } = picture;
  const bins = new Uint8Array(width * height);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const at = 4 * superpixels.owners[pixel];
      const column = Math.round(similarities[at] * x - similarities[at + 1] * y + similarities[at + 2]);
      const row = Math.round(similarities[at + 1] * x + similarities[at] * y + similarities[at + 3]);
      const isInside = column >= 0 && row >= 0 && column < other.width && row < other.height;
      let difference = 0;
      for (let c = 0; c < 3; c++)
        difference += isInside ? Math.abs(data[3 * pixel + c] - other.data[3 * (row * other.width + column) + c]) : 255;
      bins[pixel] = difference / DIFFERENCE_BIN;
    }
  }
  return bins;
}

/** Each bin's log-likelihood ratio of subject to background, with Laplace smoothing. */
function differenceRatios(bins: Uint8Array, owners: Int32Array, probabilities: Float32Array): Float32Array {
  const [subject, background] = [0, 1].map(() => new Float64Array(Math.ceil((3 * 256) / DIFFERENCE_BIN)).fill(1));
  for (let pixel = 0; pixel < bins.length; pixel++) {
    subject[bins[pixel]] += probabilities[owners[pixel]];
    background[bins[pixel]] += 1 - probabilities[owners[pixel]];
  }
  const [subjectTotal, backgroundTotal] = [subject, background].map((counts) => counts.reduce((a, b) => a + b));
  return Float32Array.from(subject, (count, bin) =>
    Math.log(count / subjectTotal / (background[bin] / backgroundTotal)),
  );
}

/** Adds the terms of each pixel's colour to its superpixel's log odds. `differences` come from `differenceBins`. */
function pixelLogOdds(
  { colours, superpixels }: PairDirection,
  regionLogOdds: Float32Array,
  probabilities: Float32Array,
  model: Coefficients,
  differences?: Uint8Array,
): Float32Array {
  const { owners } = superpixels;
  const logOdds = colours.costs(
    superpixels,
    probabilities,
    probabilities.map((probability) => 1 - probability),
  );
  const ratios = differences && differenceRatios(differences, owners, probabilities);
  for (let pixel = 0; pixel < logOdds.length; pixel++) {
    const differenceTerm = ratios ? model.colourDifference * ratios[differences[pixel]] : 0;
    logOdds[pixel] = regionLogOdds[owners[pixel]] - model.colour * logOdds[pixel] + differenceTerm;
  }
  return logOdds;
}

/** Sets both directions' unaries from the flow between them. `mismatches` are their superpixels' mean data terms. */
export function reestimateSubject(views: PairDirection[], mismatches: Float32Array[], isOneObject: boolean): void {
  const model = isOneObject ? ONE_OBJECT : TWO_OBJECTS;
  const fixed = views.map((own, side) => fixedLogOdds(own, views[1 - side], mismatches[side], model));
  const differences = isOneObject ? views.map((own, side) => differenceBins(own, views[1 - side])) : [];
  // In the first round the fixed terms, scaled up, stand in for the rest.
  let regionLogOdds: Float32Array[] = fixed.map((terms) => terms.map((term) => 1.5 * (term + model.partner / 2)));
  for (let round = 1; round <= ROUNDS; round++) {
    const probabilities = views.map(({ place }, side) =>
      regionLogOdds[side].map((logOdds, region) => sigmoid(logOdds - place.markCosts[region])),
    );
    regionLogOdds = views.map((own, side) => {
      const withPartners = fixed[side].map((term, region) => {
        const landing = views[1 - side].superpixelAt(own.partnerOf(region));
        return term + (landing === undefined ? 0 : model.partner * probabilities[1 - side][landing]);
      });
      const logOdds = pixelLogOdds(own, withPartners, probabilities[side], model, differences.at(side));
      if (round === ROUNDS)
        own.weigh(
          logOdds,
          mismatches[side].map((mismatch) => COUNTED_SHARE * mismatch),
        );
      return own.means(logOdds);
    });
  }
}
