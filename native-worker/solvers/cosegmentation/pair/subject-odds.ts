// A second look at what the subject is, once there is a flow to go by. The paper keeps the colour models that it
// started with, and lets a fixed threshold on the mismatch decide the rest. Evidence is in nats, for the subject.
import { quantile } from '../../statistics.ts';
import { centroidOf, type RegionLayer } from './layer.ts';
import { applySimilarity, similarityAt } from './similarity.ts';
import type { PairDirection } from './direction.ts';

/** What each cue counts for. All but the colours' run from 0 to 1. */
interface Weights {
  base: number;
  offCentre: number;
  depth: number;
  border: number;
  strength: number;
  roundTrip: number;
  /** How far the partner is believed to be the subject. */
  partner: number;
  colour: number;
  /** Of the difference in colour from the partner. */
  likeness: number;
}

const TWO_OBJECTS: Weights = {
  base: -2.95,
  offCentre: -6,
  depth: 1.4,
  border: -1.1,
  strength: 2.9,
  roundTrip: 2.6,
  partner: 2.2,
  colour: 0.75,
  likeness: 0,
};
/** The same object matches so well that it need not be central, and keeps its colours. */
const ONE_OBJECT: Weights = { ...TWO_OBJECTS, base: -5.25, offCentre: -1, depth: 0.5, likeness: 1 };

const ROUNDS = 3;
/** The evidence counts the mismatch already, so as background a region pays this share of its own. */
const COUNTED_SHARE = 0.7;
/** As shares of the longer side: how far the flow's cues are pooled, and how far a round trip may miss. */
const [POOLING, ROUND_TRIP] = [0.04, 0.03];
/** Differences in colour, summed over the channels, are counted in bins this wide. */
const LIKENESS_BIN = 12;

const chance = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** Gaussian means over the regions around each. */
function pooled({ count, centroids, areas }: RegionLayer, values: Float32Array, width: number): Float32Array {
  return values.map((_, region) => {
    let [sum, total] = [0, 0];
    for (let other = 0; other < count; other++) {
      const across = centroids[2 * region] - centroids[2 * other];
      const down = centroids[2 * region + 1] - centroids[2 * other + 1];
      const square = (across * across + down * down) / width ** 2;
      const weight = square < 9 ? areas[other] * Math.exp(-square / 2) : 0;
      sum += weight * values[other];
      total += weight;
    }
    return sum / total;
  });
}

/** The evidence that does not depend on what is believed so far. */
function fixedEvidence(
  direction: PairDirection,
  other: PairDirection,
  mismatches: Float32Array,
  weights: Weights,
): Float32Array {
  const { base, place, picture } = direction;
  const side = Math.max(picture.width, picture.height);
  const [best, worst] = [0.1, 0.9].map((share) => quantile([...mismatches], share));
  const matched = mismatches.map((mismatch, region) => {
    const strength = Math.min(Math.max((worst - mismatch) / (worst - best || 1), 0), 1);
    const [partner, [x, y]] = [direction.partnerOf(region), centroidOf(base, region)];
    const there = other.superpixelAt(partner);
    if (there === undefined) return 0;
    const [backX, backY] = applySimilarity(similarityAt(other.base.similarities, there), partner);
    return (
      weights.strength * strength +
      weights.roundTrip / (1 + (Math.hypot(backX - x, backY - y) / (ROUND_TRIP * side)) ** 2)
    );
  });
  return pooled(base, matched, POOLING * side).map(
    (logOdds, region) =>
      logOdds +
      weights.base +
      weights.offCentre * place.offCentre[region] +
      weights.depth * place.depth[region] +
      weights.border * place.border[region],
  );
}

/** What each pixel's difference in colour from its partner says, going by how those of subject and background differ. */
function likeness(direction: PairDirection, { picture: other }: PairDirection, beliefs: Float32Array): Float32Array {
  const { width, height, data } = direction.picture;
  const [{ owners }, { similarities }] = [direction.superpixels, direction.base];
  const bins = new Uint8Array(owners.length);
  const [inside, outside] = [0, 1].map(() => new Float64Array(Math.ceil((3 * 256) / LIKENESS_BIN)).fill(1));
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const at = 4 * owners[pixel];
      const column = Math.round(similarities[at] * x - similarities[at + 1] * y + similarities[at + 2]);
      const row = Math.round(similarities[at + 1] * x + similarities[at] * y + similarities[at + 3]);
      let difference = 3 * 255;
      if (column >= 0 && row >= 0 && column < other.width && row < other.height)
        for (let c = 0; c < 3; c++)
          difference += Math.abs(data[3 * pixel + c] - other.data[3 * (row * other.width + column) + c]) - 255;
      bins[pixel] = difference / LIKENESS_BIN;
      inside[bins[pixel]] += beliefs[at / 4];
      outside[bins[pixel]] += 1 - beliefs[at / 4];
    }
  }
  const [subject, background] = [inside, outside].map((counts) => counts.reduce((sum, count) => sum + count));
  const byBin = inside.map((count, bin) => Math.log(count / subject / (outside[bin] / background)));
  return new Float32Array(bins).map((bin) => byBin[bin]);
}

/** For each view, the evidence that each pixel is the subject. `mismatches` are those of the superpixels. */
function subjectEvidence(views: PairDirection[], mismatches: Float32Array[], isOneObject: boolean): Float32Array[] {
  const weights = isOneObject ? ONE_OBJECT : TWO_OBJECTS;
  const fixed = views.map((direction, side) => fixedEvidence(direction, views[1 - side], mismatches[side], weights));
  const believe = (logOdds: Float32Array, side: number): Float32Array =>
    logOdds.map((own, region) => chance(own - views[side].place.markCosts[region]));
  // At first the fixed cues stand in for the others too.
  let beliefs = fixed.map((logOdds, side) =>
    believe(
      logOdds.map((own) => 1.5 * (own + weights.partner / 2)),
      side,
    ),
  );
  for (let round = 1; ; round++) {
    const logOdds = views.map((direction, side) => {
      const regions = fixed[side].map((own, region) => {
        const there = views[1 - side].superpixelAt(direction.partnerOf(region));
        return own + (there === undefined ? 0 : weights.partner * beliefs[1 - side][there]);
      });
      const pixels = direction.colours.costs(
        direction.superpixels,
        beliefs[side],
        beliefs[side].map((belief) => 1 - belief),
      );
      const alike = weights.likeness > 0 ? likeness(direction, views[1 - side], beliefs[side]) : undefined;
      const { owners } = direction.superpixels;
      for (let pixel = 0; pixel < pixels.length; pixel++)
        pixels[pixel] =
          regions[owners[pixel]] - weights.colour * pixels[pixel] + (alike ? weights.likeness * alike[pixel] : 0);
      return pixels;
    });
    if (round === ROUNDS) return logOdds;
    beliefs = logOdds.map((pixels, side) => believe(views[side].means(pixels), side));
  }
}

/** Replaces the views' first guess at the subject with all that the flow between them now says. */
export function reestimateSubject(views: PairDirection[], mismatches: Float32Array[], isOneObject: boolean): void {
  subjectEvidence(views, mismatches, isOneObject).forEach((logOdds, side) =>
    views[side].weigh(
      logOdds,
      mismatches[side].map((mismatch) => COUNTED_SHARE * mismatch),
    ),
  );
}
