// How a marked photograph lines up with another: as a whole, and on its subject, which may have moved by itself.
import { alignOptions } from '../../../tools/align/api/align.ts';
import { type Matrix3, project, resizing, scaling } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { finishPair } from '../../alignment/align-pair.ts';
import { inRegion, type PicturePair, type AlignmentRegion } from '../../alignment/pair.ts';
import { greyOf, preparePicture } from '../../alignment/picture.ts';
import { search, type MotionSearchOptions } from '../../alignment/search.ts';
import { levelWithin } from '../../imaging/pyramid.ts';
import type { Raster } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { detectSift, type SiftFeatures } from '../../matching/sift.ts';
import { type FeatureMatch, matchFeatures } from '../../matching/match.ts';
import { during, type Monitor } from '../../monitor.ts';
import { ransac } from '../../motion/ransac.ts';
import { Random } from '../../random.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { isSubject } from '../appearance/confidence.ts';
import { shrinkToRgb8 } from '../appearance/miniature.ts';

/** Aligning at this size is still good to well under a pixel of a camera's photograph. */
const ALIGNED_PIXELS = 1_000_000;
const [KEYPOINT_SIDE, KEYPOINTS] = [720, 1200];
/** RANSAC's motion is taken if this many keypoints lie within this share of the longer side of where it puts them. */
const LEAST_INLIERS = { homography: { count: 12, within: 0.005 }, similarity: { count: 5, within: 0.01 } };
/** The aligner can't judge a subject of fewer pixels across. */
const SMALLEST_SUBJECT = 32;
const OPTIONS = alignOptions.parse({});

/** A photograph at the size at which it is aligned, and its SIFT features. */
export interface KeypointImage {
  image: Rgb8;
  features: SiftFeatures;
}

export function keypointImageOf(arena: Arena, photo: Raster): KeypointImage {
  using scratch = new Arena();
  const image = shrinkToRgb8(arena, photo, ALIGNED_PIXELS);
  const level = levelWithin(Math.max(image.width, image.height), KEYPOINT_SIDE);
  const { keypoints, descriptors } = detectSift(greyOf(preparePicture(scratch, image)).at(level), KEYPOINTS);
  const placed = keypoints.map((each) => ({ ...each, position: project(scaling(2 ** level), each.position) }));
  return { image, features: { keypoints: placed, descriptors } };
}

export interface SourceMotion {
  /** This maps the source's image to the target's. */
  matrix: Matrix3;
  of: 'scene' | 'subject';
  /** The aligner is sure of it. Otherwise only a part of the detail lines up. */
  exact: boolean;
}

function subjectRegion(arena: Arena, view: Rgb8, labels: LabelMap): AlignmentRegion | undefined {
  const { width, height } = labels;
  const data = arena.copy(labels.data.map((label) => Number(isSubject(label))));
  let [left, top, right, bottom] = [width, height, -1, -1];
  data.forEach((inside, pixel) => {
    if (!inside) return;
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
  });
  const bounds = { x: left, y: top, width: right - left, height: bottom - top };
  if ((Math.min(bounds.width, bounds.height) * view.width) / width < SMALLEST_SUBJECT) return undefined;
  return { mask: { width, height, data }, bounds, toMask: resizing(view, labels) };
}

/** The motions that the aligner bears out, the subject's first. `labels` are the source's, at any size. */
export function findMotions(
  source: KeypointImage,
  labels: LabelMap,
  target: KeypointImage,
  seed: number,
  monitor: Monitor,
): SourceMotion[] {
  using scratch = new Arena();
  const random = new Random(seed);
  const robustFit = (matches: FeatureMatch[], model: keyof typeof LEAST_INLIERS): Matrix3 | undefined => {
    const { count, within } = LEAST_INLIERS[model];
    const found = ransac(matches, model, within * Math.max(target.image.width, target.image.height), random);
    return found && found.inliers.length >= count ? found.matrix : undefined;
  };
  const align = (
    pair: PicturePair,
    start: Pick<MotionSearchOptions, 'model' | 'effort' | 'hint'>,
    progress: Monitor,
  ): SourceMotion[] => {
    const found = search(scratch, pair, { ...start, options: OPTIONS, random }, during(progress, 0, 0.5));
    if (found.hypothesis.verdict === 'failed') return [];
    const options = { ...OPTIONS, model: start.model };
    const { transform, verdict } = finishPair(found.pair, found.hypothesis, options, during(progress, 0.5, 1));
    if (verdict === 'failed') return [];
    return [{ matrix: transform.matrix, of: pair.region ? 'subject' : 'scene', exact: verdict === 'aligned' }];
  };

  const pair = { reference: preparePicture(scratch, source.image), frame: preparePicture(scratch, target.image) };
  const matches = matchFeatures(source.features, target.features);
  const whole = { model: 'homography', effort: 'shift', hint: robustFit(matches, 'homography') } as const;
  const scene = align(pair, whole, during(monitor, 0, 0.6));
  const region = subjectRegion(scratch, source.image, labels);
  const onSubject = region ? matches.filter(({ from }) => inRegion(region, from)) : [];
  const hint = robustFit(onSubject, 'similarity') ?? scene.at(0)?.matrix;
  if (!region || !hint) return scene;
  return [
    ...align({ ...pair, region }, { model: 'homography', effort: 'hint', hint }, during(monitor, 0.6, 1)),
    ...scene,
  ];
}
