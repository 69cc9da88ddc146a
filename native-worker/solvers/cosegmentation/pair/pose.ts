// The pose of one subject relative to the other, and whether they face opposite ways. The paper starts every region
// upright and at its own size, and has no mirror.
import { area } from '../../../api/boxes.ts';
import type { Point, Size } from '../../../api/geometry.ts';
import type { PairOptions } from '../../../tools/match/api/pair.ts';
import { Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import { toPlane } from '../../imaging/raster.ts';
import { detectSift, type SiftFeatures } from '../../matching/sift.ts';
import { matchFeatures } from '../../matching/match.ts';
import { during, type Monitor } from '../../monitor.ts';
import { ransac } from '../../motion/ransac.ts';
import { boxAround } from '../../motion/models.ts';
import { Random } from '../../random.ts';
import { isRuledOut, mirrored, type WorkingPicture } from './picture.ts';
import { type DeformedPose, searchPoses } from './pose-search.ts';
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
  features: SiftFeatures,
  second: Size,
  seed: number,
): (DeformedPose & { keypoints: number }) | undefined {
  const tolerance = KEYPOINT_TOLERANCE * Math.max(second.width, second.height);
  const found = ransac(matchFeatures(first, features), 'similarity', tolerance, new Random(seed));
  if (!found || found.inliers.length < LEAST_KEYPOINTS) return undefined;
  const { matrix, inliers } = found;
  const similarity: Similarity = [matrix[0], matrix[3], matrix[2], matrix[5]];
  const zoom = scaleOf(similarity);
  const spread = area(boxAround(inliers.map(({ to }) => to))) / Math.min(zoom, 1) ** 2;
  if (spread < LEAST_SPREAD * area(second) || Math.max(zoom, 1 / zoom) > LARGEST_ZOOM) return undefined;
  return { similarity, score: inliers.length, keypoints: inliers.length };
}

const detectPairKeypoints = defineTask('detectPairKeypoints', () => keypointsOf);

const fitKeypointPose = defineTask(
  'fitKeypointPose',
  ({ first, size, seed }: { first: SiftFeatures; size: Size; seed: number }) =>
    (second: SiftFeatures) =>
      keypointPose(first, second, size, seed),
);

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
  const seconds = ways.map(({ second }) => second);
  const [own, ...others] = runTasks(
    scratch,
    detectPairKeypoints,
    undefined,
    [first, ...seconds],
    during(monitor, 0, 0.3),
  );
  const shared = { first: own, size: { width: upright.width, height: upright.height }, seed };
  let poses: PairPose[] = runTasks(scratch, fitKeypointPose, shared, others).flatMap((pose, way) =>
    pose ? [{ ...ways[way], ...pose }] : [],
  );
  if (poses.length === 0)
    poses = searchPoses(first, seconds, anyAngle, during(monitor, 0.4, 1)).map((pose, way) => ({
      ...ways[way],
      ...pose,
      keypoints: 0,
    }));
  return poses.reduce((plain, other) => (other.score > MIRROR_MARGIN * plain.score ? other : plain));
}
