// Whether two pictures have a subject in common. The solver always finds something, so this asks how well it matches.
import type { PairResult } from '../../../api/pair.ts';
import { agreement, type Matches } from './fields.ts';
import type { Facing } from './pose.ts';

export type Judgement = Pick<PairResult, 'verdict' | 'reason' | 'confidence'>;

/** As a share of the longer side. */
const ROUND_TRIP = 0.03;

/** How much of the two subjects is led back to where it started by the other's flow. */
export function consistency(matches: Matches[]): number {
  let [agreed, total] = [0, 0];
  matches.forEach((own, side) => {
    const shares = agreement(own, matches[1 - side], ROUND_TRIP * Math.max(own.width, own.height));
    for (let pixel = 0; pixel < shares.length; pixel++) {
      agreed += own.mask[pixel] * shares[pixel];
      total += own.mask[pixel];
    }
  });
  return agreed / (total || 1);
}

export function judge({ keypoints, score }: Facing, matches: Matches[]): Judgement {
  if (matches.some(({ mask }) => !mask.includes(1)))
    return { verdict: 'unrelated', confidence: 0, reason: 'No part of one photograph matches the other.' };
  if (keypoints > 0)
    return { verdict: 'matched', confidence: 1, reason: `The same object is in both: ${keypoints} details agree.` };
  const confidence = Math.min(score + consistency(matches), 1);
  if (confidence > 0.6) return { verdict: 'matched', confidence, reason: 'The two subjects are alike in shape.' };
  if (confidence > 0.4)
    return {
      verdict: 'doubtful',
      confidence,
      reason: 'The subjects are only a little alike. Check the match, or box each subject.',
    };
  return { verdict: 'unrelated', confidence, reason: 'The photographs seem to have nothing in common.' };
}
