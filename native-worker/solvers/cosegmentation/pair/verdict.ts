// Whether two pictures have a subject in common. The solver always finds something, so this asks how well it matches.
import type { PairResult } from '../../../tools/match/api/pair.ts';
import { forwardBackwardConsistency, type DenseMatches } from './dense-matches.ts';
import type { PairPose } from './pose.ts';
import type { PairDirection } from './direction.ts';

export type PairJudgement = Pick<PairResult, 'verdict' | 'reason' | 'confidence'>;

/** This forward-backward error, as a share of the longer side, is tolerated. */
const CONSISTENCY_TOLERANCE = 0.03;
/**
 * These bound the pose's score times the consistency. Few unrelated pairs of WILLOW and iCoseg photographs reach the
 * first, and most miss the second.
 */
const [MATCHED, DOUBTFUL] = [0.17, 0.105];
/** Subjects whose colours overlap this much may be one that has moved too freely to be matched. */
const SAME_COLOURS = 0.8;

/** How much of the two subjects is led back to where it started by the other's flow. */
function consistency(matches: DenseMatches[]): number {
  let [agreed, total] = [0, 0];
  matches.forEach((own, side) => {
    const shares = forwardBackwardConsistency(
      own,
      matches[1 - side],
      CONSISTENCY_TOLERANCE * Math.max(own.width, own.height),
    );
    for (let pixel = 0; pixel < shares.length; pixel++) {
      agreed += own.mask[pixel] * shares[pixel];
      total += own.mask[pixel];
    }
  });
  return agreed / (total || 1);
}

export function judgePair(
  { keypoints, score }: PairPose,
  views: PairDirection[],
  matches: DenseMatches[],
): PairJudgement {
  const unrelated = { verdict: 'unrelated', reason: 'The photographs seem to have nothing in common.' } as const;
  if (matches.some(({ mask }) => !mask.includes(1)) || score <= 0) return { ...unrelated, confidence: 0 };
  if (keypoints > 0)
    return { verdict: 'matched', confidence: 1, reason: `The same object is in both: ${keypoints} details agree.` };

  const quality = score * consistency(matches);
  const confidence = quality ** 2 / (quality ** 2 + MATCHED ** 2);
  const doubtful = (cause: string): PairJudgement => ({
    verdict: 'doubtful',
    confidence,
    reason: `${cause} Check the match, or box each subject.`,
  });
  if (quality >= MATCHED) return { verdict: 'matched', confidence, reason: 'The two subjects are alike in shape.' };
  if (quality >= DOUBTFUL) return doubtful('The subjects are only a little alike.');
  const overlap = views[0].colours.overlap(matches[0].mask, views[1].colours, matches[1].mask);
  return overlap >= SAME_COLOURS
    ? doubtful('The subjects are alike in colour, but not in shape.')
    : { ...unrelated, confidence };
}
