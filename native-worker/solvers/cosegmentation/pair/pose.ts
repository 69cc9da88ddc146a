// The pose of one subject relative to the other, and whether they face opposite ways. The paper starts every region
// upright and at its own size, and has no mirror.
import { area } from '../../../api/boxes.ts';
import type { Point } from '../../../api/geometry.ts';
import type { PairOptions } from '../../../tools/match/api/pair.ts';
import { Arena } from '../../../parallel/index.ts';
import { toPlane } from '../../imaging/raster.ts';
import { detectSift, type SiftFeatures } from '../../matching/sift.ts';
import { matchFeatures } from '../../matching/match.ts';
import { during, type Monitor } from '../../monitor.ts';
import { ransac } from '../../motion/ransac.ts';
import { boxAround } from '../../motion/models.ts';
import { Random } from '../../random.ts';
import { isRuledOut, mirrored, type WorkingPicture } from './picture.ts';
import { PoseGrids, type DeformedPose, searchPose } from './pose-search.ts';
import { scaleOf, type Similarity } from './similarity.ts';

export interface PairPose extends DeformedPose {
  /** The second picture, mirrored if that is how the pose takes it. */
  second: WorkingPicture;
  isMirrored: boolean;
  /** This counts the SIFT matches that are inliers of the pose, if it came from them. */
  keypoints: number;
}

const KEYPOINTS = 1000;
/** This is RANSAC's threshold, as a share of the longer side. */
const KEYPOINT_TOLERANCE = 0.015;
/** Fewer keypoints agree by chance, and a huddle of them is a logo or a number plate. */
const [LEAST_KEYPOINTS, LEAST_SPREAD] = [10, 0.02];
const LARGEST_ZOOM = 5;
/** Many subjects are nearly symmetric, and a wrong mirror swaps their sides, so it must score this much higher. */
const MIRROR_MARGIN = 1.1;

function keypointsOf(picture: WorkingPicture): SiftFeatures {
  using scratch = new Arena();
  const isAllowed = ([x, y]: Point): boolean =>
    !isRuledOut(picture.marks[Math.round(y) * picture.width + Math.round(x)]);
  return detectSift(toPlane(scratch, picture), KEYPOINTS, isAllowed);
}

/** The pose of the very same object, at any angle, if there is one. */
function keypointPose(
  first: SiftFeatures,
  second: WorkingPicture,
  seed: number,
): (DeformedPose & { keypoints: number }) | undefined {
  const tolerance = KEYPOINT_TOLERANCE * Math.max(second.width, second.height);
  const found = ransac(matchFeatures(first, keypointsOf(second)), 'similarity', tolerance, new Random(seed));
  if (!found || found.inliers.length < LEAST_KEYPOINTS) return undefined;
  const { matrix, inliers } = found;
  const similarity: Similarity = [matrix[0], matrix[3], matrix[2], matrix[5]];
  const zoom = scaleOf(similarity);
  const spread = area(boxAround(inliers.map(({ to }) => to))) / Math.min(zoom, 1) ** 2;
  if (spread < LEAST_SPREAD * area(second) || Math.max(zoom, 1 / zoom) > LARGEST_ZOOM) return undefined;
  return { similarity, score: inliers.length, keypoints: inliers.length, deformationAt: () => [0, 0] };
}

/** Tries SIFT matches first, which only the very same object has, and otherwise searches by correlation. */
export function findPose(
  arena: Arena,
  [first, upright]: [WorkingPicture, WorkingPicture],
  { mirror, anyAngle }: Pick<PairOptions, 'mirror' | 'anyAngle'>,
  seed: number,
  monitor: Monitor,
): PairPose {
  using scratch = new Arena();
  const ways = { auto: [false, true], never: [false], always: [true] }[mirror].map((isMirrored) => ({
    isMirrored,
    second: isMirrored ? mirrored(arena, upright) : upright,
  }));
  const features = keypointsOf(first);
  let poses: PairPose[] = ways.flatMap((way) => {
    monitor(0);
    const pose = keypointPose(features, way.second, seed);
    return pose ? [{ ...way, ...pose }] : [];
  });
  if (poses.length === 0) {
    const grids = new PoseGrids(scratch, first);
    poses = ways.map((way, index) => {
      const step = during(monitor, index / ways.length, (index + 1) / ways.length);
      return { ...way, ...searchPose(grids, new PoseGrids(scratch, way.second), anyAngle, step), keypoints: 0 };
    });
  }
  return poses.reduce((plain, other) => (other.score > MIRROR_MARGIN * plain.score ? other : plain));
}
