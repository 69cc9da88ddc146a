// Taniai, Sinha and Sato, "Joint Recovery of Dense Correspondence and Cosegmentation in Two Images" (CVPR 2016), at the
// working size. docs/methods/cosegmentation.md lists the departures.
import type { Point } from '../../../api/geometry.ts';
import type { PairOptions, PairResult } from '../../../tools/match/api/pair.ts';
import { type Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import { Random } from '../../random.ts';
import { reestimateSubject } from './subject-odds.ts';
import { hogPyramids } from './hog.ts';
import { fillAndSmooth, type DenseMatches, matchesOf, unmirror } from './dense-matches.ts';
import { dataTermOf } from './data-term.ts';
import { HierarchyOptimiser } from './optimise.ts';
import type { WorkingPicture } from './picture.ts';
import { findPose } from './pose.ts';
import { oversegment } from './oversegment.ts';
import { deformationAt, type DeformedPose } from './pose-search.ts';
import { applySimilarity, invertSimilarity, scaleOf, type Similarity } from './similarity.ts';
import { judgePair, type PairJudgement } from './verdict.ts';
import { PairDirection } from './direction.ts';
import { matchWords } from './bag-of-words.ts';

export interface PairObserver {
  /** A monitor for the stage that takes the work from `from` to `to`. */
  stage(name: string, from: number, to: number): Monitor;
  /** This is told of each new best, and may ask for it at every `stride`-th pixel. */
  improved?(matches: (stride: number) => DenseMatches[]): void;
}

export interface PairSolution extends PairJudgement, Pick<PairResult, 'mirrored' | 'trace'> {
  /** These lead from each picture to the other. */
  matches: DenseMatches[];
  /** These hold the hierarchies. If `mirrored`, the second is of a mirrored picture. */
  views: PairDirection[];
  /** Whether the subjects are the very same object, so that their shading can be compared. */
  isOneObject: boolean;
}

/** The share of the whole work that the single layer takes. */
const QUICK_SHARE = 0.35;

/** These apply the pose with its deformation, from the first picture to the second and back. */
function partnersUnder(pose: DeformedPose): ((point: Point) => Point)[] {
  const { similarity } = pose;
  const moved = ([x, y]: Point, [across, down]: Point, way: number): Point => [x + way * across, y + way * down];
  const back = invertSimilarity(similarity);
  return [
    (point) => moved(applySimilarity(similarity, point), deformationAt(pose, point), 1),
    // The deformation varies slowly, so two fixed-point steps invert it.
    (point) =>
      [1, 2].reduce(
        (source) => applySimilarity(back, moved(point, deformationAt(pose, source), -1)),
        applySimilarity(back, point),
      ),
  ];
}

const smoothPairSide = defineTask(
  'smoothPairSide',
  ({ labelled, poses }: { labelled: DenseMatches[]; poses: Similarity[] }) =>
    (side: number) =>
      fillAndSmooth(labelled[side], labelled[1 - side], poses[side]),
);

/**
 * Finds the subject that two pictures share, and each pixel's partner in the other, in both directions. Every region of
 * a hierarchy has a similarity and an alpha, and local expansion moves lower the energy of equation 8: a data term on
 * HOG descriptors, an appearance term, and smoothness terms between neighbours and between parents and children.
 *
 * The pictures come from `workingPicture`, and all positions are in their pixels, with (0, 0) at the centre of the top
 * left one. `options` are those of `pairOptions`. The seed fixes the order of the moves and the proposals. `matches` are
 * ordinary arrays, while `views` last as long as `arena`.
 */
export function solvePair(
  arena: Arena,
  given: [WorkingPicture, WorkingPicture],
  options: PairOptions,
  seed: number,
  observer: PairObserver,
): PairSolution {
  const random = new Random(seed);
  const isQuick = options.model === 'single-layer';
  const stage = (name: string, from: number, to: number): Monitor =>
    observer.stage(name, ...([from, to].map((share) => (isQuick ? share / QUICK_SHARE : share)) as [number, number]));

  const pose = findPose(arena, given, options, seed, stage('Finding the pose', 0, 0.12));
  const [pictures, isOneObject] = [[given[0], pose.second], pose.keypoints > 0];
  const poses = [pose.similarity, invertSimilarity(pose.similarity)];
  const describing = stage('Describing the photographs', 0.12, 0.28);
  const zooms = poses.toReversed().map((motion) => Math.max(1, scaleOf(motion)));
  const descriptors = hogPyramids(arena, pictures, zooms, options.comparison, during(describing, 0, 0.25));
  const words = matchWords(descriptors, poses[0], random, during(describing, 0.25, 0.5));
  const views = oversegment(arena, pictures, options.superpixels, during(describing, 0.5, 0.9)).map(
    (parts, side) =>
      new PairDirection(
        pictures[side],
        parts,
        poses[side],
        dataTermOf(arena, descriptors[side], descriptors[1 - side]),
        options,
      ),
  );
  const candidates = partnersUnder(pose).map((partnerOf, side) => views[side].start(partnerOf, words[side]));

  const upright = (matches: DenseMatches[]): DenseMatches[] => {
    if (pose.isMirrored) unmirror(matches, pose.second.width);
    return matches;
  };
  const improved = (): void =>
    observer.improved?.((stride) => upright(views.map((direction) => matchesOf(direction, stride))));
  const optimiser = new HierarchyOptimiser(views, options, random, improved);
  const mismatches = optimiser.superpixels('first match', stage('Matching regions', 0.28, 0.31), candidates);
  reestimateSubject(views, mismatches, isOneObject);
  optimiser.superpixels('superpixels', stage('Matching regions', 0.33, QUICK_SHARE));
  if (!isQuick) {
    optimiser.bottomUp(stage('Grouping regions into parts', QUICK_SHARE, 0.52));
    optimiser.topDown(stage('Refining the parts', 0.52, 0.65));
    optimiser.pixels(stage('Refining the pixels', 0.65, 1));
  }
  const labelled = views.map((direction) => matchesOf(direction));
  const matches = upright(runTasks(arena, smoothPairSide, { labelled, poses }, [0, 1]));
  return {
    ...judgePair(pose, views, labelled),
    mirrored: pose.isMirrored,
    trace: optimiser.trace,
    matches,
    views,
    isOneObject,
  };
}
