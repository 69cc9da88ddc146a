// Kim's "Forapro" search, section 3.4: at each of a few scales, parts of the template vote for poses. Correlation over
// the whole template then verifies the poses in three stages, each dearer than the last and given fewer of them.
import type { Size } from '../../../api/geometry.ts';
import type { FindOptions } from '../../../tools/find/api/find.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import type { HeatMap } from '../heat-map.ts';
import { placementOf, type ScoredPlacement, selectDistinct, type Selection, type TemplatePose } from '../matches.ts';
import type { Searchable } from '../searchable.ts';
import { PoseScorer, type ScoredPose } from './pose-scorer.ts';
import { CANDIDATES, type ProposalOptions, proposePoses } from './proposals.ts';
import { refinePose } from './refine.ts';

export type RotatedOptions = Selection & ProposalOptions & Pick<FindOptions, 'minScale' | 'maxScale' | 'occlusion'>;

export const LEAST_ROTATED_SIDE = 12;
/** The paper covers 0.7 to 1.4 in three to six scales, and this ratio does so in five. */
const SCALE_STEP = 1.2;
/** Poses are scored on this many of the template's pixels, at first and in the end. */
const [COARSE_SAMPLES, FINE_SAMPLES] = [400, 20_000];
/** A pose is kept while it could reach the least score by gaining this much from pattern search, or from refinement. */
const [SEARCH_GAIN, REFINEMENT_GAIN] = [0.3, 0.02];
const SEARCH_ROUNDS = 10;
/** Only poses that overlap by more than this count as one before they are precise, lest a wrong one hide a right one. */
const DUPLICATE_OVERLAP = 0.85;
/** Less support would not show in the heat map. */
const FAINT_SUPPORT = 0.2;

const markRadius = ({ width, height }: Size): number => Math.min(width, height) / 4;

/** The scales run in even ratios from the least to the greatest. */
function scalesOf({ minScale, maxScale }: RotatedOptions): number[] {
  const steps = Math.ceil(Math.log(maxScale / minScale) / Math.log(SCALE_STEP));
  return Array.from({ length: steps + 1 }, (_, step) => minScale * (maxScale / minScale) ** (step / (steps || 1)));
}

/** Suppresses non-maxima among poses. */
function bestPoses(poses: ScoredPose[], template: Size, selection: Selection): (ScoredPose & ScoredPlacement)[] {
  const passing = poses.filter(({ score }) => score >= selection.minScore);
  return selectDistinct(
    passing.map((pose) => ({ ...pose, ...placementOf(pose, template) })),
    selection,
  );
}

/** Scores all proposals on a few pixels, and moves the best of them to their local maxima. */
function searchCoarsely(
  image: Searchable,
  template: Searchable,
  proposals: TemplatePose[],
  options: RotatedOptions,
): ScoredPose[] {
  const { count, minScore, minScale, maxScale, occlusion } = options;
  const scorer = new PoseScorer(image, template, COARSE_SAMPLES, occlusion);
  const selection = { count: 2 * count + CANDIDATES, minScore: minScore - SEARCH_GAIN, overlap: DUPLICATE_OVERLAP };
  const limits = { rounds: SEARCH_ROUNDS, minScale, maxScale, abandonBelow: minScore - SEARCH_GAIN / 3 };
  return scorer.score(bestPoses(scorer.score(proposals), template, selection), limits);
}

/** Scores the local maxima on many pixels, and refines the best. A refinement that scores clearly less is dropped. */
function refineBest(
  image: Searchable,
  template: Searchable,
  maxima: ScoredPose[],
  options: RotatedOptions,
  monitor: Monitor,
): ScoredPose[] {
  const { count, minScore, occlusion } = options;
  const scorer = new PoseScorer(image, template, FINE_SAMPLES, occlusion);
  const loose = { count: 2 * count, minScore: minScore - 2 * REFINEMENT_GAIN, overlap: DUPLICATE_OVERLAP };
  const tight = { count, minScore: minScore - REFINEMENT_GAIN, overlap: Math.min(options.overlap, DUPLICATE_OVERLAP) };
  const starts = bestPoses(scorer.score(bestPoses(maxima, template, loose)), template, tight);
  const refined = starts.map((pose, index) => {
    monitor(index / starts.length);
    return refinePose(image, template, pose) ?? pose;
  });
  return scorer
    .score(refined)
    .map((pose, index) => (pose.score >= starts[index].score - REFINEMENT_GAIN / 4 ? pose : starts[index]));
}

/**
 * Finds up to `count` copies of a template at any rotation, and at scales from `minScale` to `maxScale`. The score is
 * the zero-mean normalised correlation under the pose, leaving out up to a share `occlusion` of the template.
 *
 * `parts` discs of `partRadius` pixels are matched by their Fourier `features`, and `verification` joins their votes.
 * `hints` are further poses to try. The image and the template each keep their features for later searches.
 */
export function searchRotated(
  image: Searchable,
  template: Searchable,
  options: RotatedOptions,
  heat?: HeatMap,
  monitor: Monitor = unmonitored,
  hints: TemplatePose[] = [],
): ScoredPlacement[] {
  const proposals = scalesOf(options).flatMap((scale, index, { length }) => {
    const progress = during(monitor, (0.8 * index) / length, (0.8 * (index + 1)) / length);
    progress(0);
    return proposePoses(image, template, scale, options, progress);
  });
  const maxima = searchCoarsely(image, template, [...hints, ...proposals], options);
  for (const { centre, support } of proposals)
    if (support > FAINT_SUPPORT) heat?.mark(centre, markRadius(template), support);
  for (const { centre, score } of maxima) heat?.mark(centre, markRadius(template), score);
  const poses = refineBest(image, template, maxima, options, during(monitor, 0.8, 1));
  return bestPoses(poses, template, options).map((pose) => ({ ...placementOf(pose, template), score: pose.score }));
}
