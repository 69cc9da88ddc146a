// Poses of a template at one scale, from the votes of its parts: sections 3.2 and 3.3 of Kim's paper.
import { centreOf, type Point, scaling } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import type { FindOptions } from '../../../tools/find/api/find.ts';
import { warpPlane } from '../../imaging/warp.ts';
import type { Monitor } from '../../monitor.ts';
import type { TemplatePose } from '../matches.ts';
import type { Searchable } from '../searchable.ts';
import { distanceWeights, FeatureExtractor, type FourierFeatures } from './features.ts';
import { accumulatorHough, type HoughPeak, matrixHough, readVotes, type Vote } from './hough.ts';
import { chooseParts, matchParts, STABLE } from './parts.ts';

export type ProposalOptions = Pick<FindOptions, 'count' | 'verification' | 'features' | 'parts' | 'partRadius'>;

export interface PoseProposal extends TemplatePose {
  /** The weight of its votes, as a share of the most that there could be. */
  support: number;
}

/** A template is shrunk by halves until its shorter side is from this many radii to twice as many. */
const RADII_ACROSS = 2.6;
/** A small template needs smaller parts. Few sizes are allowed, because each costs the image a set of features. */
const SMALL_RADII = [7, 5, 3];
/** The paper has this many candidates for each part. One is added for each match wanted. */
export const CANDIDATES = 10;
/** Votes this close, in working pixels, are for the same match. The paper leaves the distance open. */
const VOTE_RADIUS = 3;

/** Describes the template magnified by `zoom`. */
function describeTemplate(
  arena: Arena,
  template: Searchable,
  zoom: number,
  extractor: FeatureExtractor,
): FourierFeatures {
  const level = Math.max(Math.floor(-Math.log2(zoom)), 0);
  const [width, height] = [template.width, template.height].map((side) => Math.floor((side - 1) * zoom) + 1);
  const scaled = warpPlane(arena, template.grey(level), scaling(1 / (zoom * 2 ** level)), { width, height }, 2);
  return extractor.describe(arena, scaled, true);
}

/** Forapro-NCC has no Hough transform. It tries each vote at its angle, and as far to each side as that may be out. */
const withAngleOffsets = (votes: Vote[]): HoughPeak[] =>
  votes.flatMap((vote) =>
    [-1, 0, 1].map((side) => ({ ...vote, rotation: vote.rotation + (side * STABLE.degrees * Math.PI) / 180 })),
  );

export function proposePoses(
  image: Searchable,
  template: Searchable,
  scale: number,
  options: ProposalOptions,
  monitor: Monitor,
): PoseProposal[] {
  const { partRadius, verification } = options;
  const side = (Math.min(template.width, template.height) - 1) * scale;
  const level = Math.max(Math.floor(Math.log2(side / (RADII_ACROSS * partRadius))), 0);
  const radius = [partRadius, ...SMALL_RADII].find((radius) => radius <= partRadius && RADII_ACROSS * radius <= side);
  if (!radius) return [];
  const extractor = template.keep(`extractor ${radius}`, (arena) => new FeatureExtractor(arena, radius));
  const imageFeatures = image.keep(`features ${level} ${radius}`, (arena) =>
    extractor.describe(arena, image.grey(level), false, monitor),
  );

  using arena = new Arena();
  const [pixel, zoom] = [2 ** level, scale / 2 ** level];
  const weights = distanceWeights(arena, options.features);
  const [partCount, candidates] = verification === 'ncc' ? [1, 2 * CANDIDATES] : [options.parts, CANDIDATES];
  const { templateFeatures, parts } = template.keep(
    `parts ${zoom} ${radius} ${options.features} ${partCount}`,
    (kept) => {
      const templateFeatures = describeTemplate(kept, template, zoom, extractor);
      return { templateFeatures, parts: chooseParts(templateFeatures, radius, weights, partCount) };
    },
  );
  const [centreX, centreY] = centreOf(template);
  const centre: Point = [centreX * zoom, centreY * zoom];
  const votes = matchParts(
    arena,
    imageFeatures,
    { features: templateFeatures, parts, centre },
    weights,
    candidates + options.count,
  );
  const peaks = {
    'matrix-hough': () => matrixHough(votes, VOTE_RADIUS, CANDIDATES + options.count),
    'accumulator-hough': () =>
      accumulatorHough(arena, readVotes(votes), imageFeatures, VOTE_RADIUS, CANDIDATES + options.count),
    ncc: () => withAngleOffsets(readVotes(votes)),
  }[verification]();
  return peaks.map(({ x, y, rotation, weight }) => ({
    centre: [x * pixel, y * pixel],
    rotation,
    scale,
    support: weight / parts.length,
  }));
}
