// Taniai, Sinha and Sato, "Joint Recovery of Dense Correspondence and Cosegmentation in Two Images" (CVPR 2016), at the
// working size. docs/cosegmentation.md lists the departures. Everything here is in the working pictures' pixels.
import type { Point } from '../../../api/geometry.ts';
import type { PairOptions, PairResult } from '../../../tools/match/api/pair.ts';
import type { Arena } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import { Random } from '../../random.ts';
import { reconsider } from './belief.ts';
import { Descriptors } from './blocks.ts';
import { completed, type Matches, matchesOf, unmirror } from './fields.ts';
import { matcherOf } from './matcher.ts';
import { Optimiser } from './optimise.ts';
import type { Picture } from './picture.ts';
import { findFacing } from './pose.ts';
import type { Pose } from './pose-search.ts';
import { applied, inverted, scaleOf } from './similarity.ts';
import { judge, type Judgement } from './verdict.ts';
import { View } from './view.ts';
import { matchWords } from './words.ts';

export interface PairObserver {
  /** A monitor for the stage that takes the work from `from` to `to`. */
  stage(name: string, from: number, to: number): Monitor;
  /** Hears of each new best, and may ask for it at every `stride`-th pixel. */
  improved?(matches: (stride: number) => Matches[]): void;
}

export interface PairSolution extends Judgement, Pick<PairResult, 'mirrored' | 'trace'> {
  /** From each picture to the other. */
  matches: Matches[];
  /** The hierarchies. If `mirrored`, the second is of a mirrored picture. */
  views: View[];
  /** Whether the subjects are the very same object, so that their shading can be compared. */
  isOneObject: boolean;
}

/** The share of the whole work that the single layer takes. */
const QUICK_SHARE = 0.35;

/** The pose with its bends, from the first picture to the second and back. */
function partnersUnder({ similarity, bendAt }: Pose): ((point: Point) => Point)[] {
  const moved = ([x, y]: Point, [across, down]: Point, way: number): Point => [x + way * across, y + way * down];
  const back = inverted(similarity);
  return [
    (point) => moved(applied(similarity, point), bendAt(point), 1),
    // Bends vary slowly, so two rounds undo one.
    (point) => [1, 2].reduce((source) => applied(back, moved(point, bendAt(source), -1)), applied(back, point)),
  ];
}

export function solvePair(
  arena: Arena,
  given: [Picture, Picture],
  options: PairOptions,
  seed: number,
  observer: PairObserver,
): PairSolution {
  const random = new Random(seed);
  const isQuick = options.model === 'single-layer';
  const stage = (name: string, from: number, to: number): Monitor =>
    observer.stage(name, ...([from, to].map((share) => (isQuick ? share / QUICK_SHARE : share)) as [number, number]));

  const facing = findFacing(arena, given, options, seed, stage('Finding the pose', 0, 0.12));
  const [pictures, isOneObject] = [[given[0], facing.second], facing.keypoints > 0];
  const poses = [facing.similarity, inverted(facing.similarity)];
  const describing = stage('Describing the photographs', 0.12, 0.28);
  const descriptors = pictures.map(
    (picture, side) => new Descriptors(arena, picture, Math.max(1, scaleOf(poses[1 - side])), options.comparison),
  );
  const words = matchWords(descriptors, poses[0], random, during(describing, 0, 0.3));
  const views = pictures.map((picture, side) => {
    describing(0.3 + 0.2 * side);
    return new View(picture, poses[side], matcherOf(arena, descriptors[side], descriptors[1 - side]), options);
  });
  const candidates = partnersUnder(facing).map((partnerOf, side) => {
    describing(0.7 + 0.15 * side);
    return views[side].start(partnerOf, words[side]);
  });

  const upright = (matches: Matches[]): Matches[] => {
    if (facing.isMirrored) unmirror(matches, facing.second.width);
    return matches;
  };
  const improved = (): void => observer.improved?.((stride) => upright(views.map((view) => matchesOf(view, stride))));
  const optimiser = new Optimiser(views, options, random, improved);
  const mismatches = optimiser.superpixels('first match', stage('Matching regions', 0.28, 0.31), candidates);
  reconsider(views, mismatches, isOneObject);
  optimiser.superpixels('superpixels', stage('Matching regions', 0.33, QUICK_SHARE));
  if (!isQuick) {
    optimiser.bottomUp(stage('Grouping regions into parts', QUICK_SHARE, 0.52));
    optimiser.topDown(stage('Refining the parts', 0.52, 0.65));
    optimiser.pixels(stage('Refining the pixels', 0.65, 1));
  }
  const labelled = views.map((view) => matchesOf(view));
  const matches = upright(labelled.map((own, side) => completed(own, labelled[1 - side], poses[side])));
  return {
    ...judge(facing, views, labelled),
    mirrored: facing.isMirrored,
    trace: optimiser.trace,
    matches,
    views,
    isOneObject,
  };
}
