import type { Matrix3 } from '../../api/geometry.ts';
import type { Verdict } from '../../api/operation.ts';
import { percent } from '../../api/words.ts';
import { anisotropyOf, type FitQuality, conditionNumber } from './fit-quality.ts';
import type { PicturePair } from './pair.ts';
import { type ResidualMap, residualWithin } from './residual-map.ts';

export interface MotionVerdict {
  verdict: Verdict;
  reason: string;
}

export const RANK: Record<Verdict, number> = { failed: 0, doubtful: 1, aligned: 2 };

// A fit with eight parameters can make a handful of cells agree between any two pictures.
const CHANCE = { cells: 8, score: 0.15 };
const CONVINCING = { cells: 12, score: 0.5 };
/** A wall seen 70° from the side is squeezed threefold. */
const MOST_ANISOTROPY = 4;
const MOST_CONDITION_NUMBER = 40;

export function judge(pair: PicturePair, matrix: Matrix3, quality: FitQuality, ambiguous = false): MotionVerdict {
  const { inliers, textured, score } = quality;
  if (inliers.length < CHANCE.cells || score < CHANCE.score) {
    if (textured < CHANCE.cells)
      return { verdict: 'failed', reason: 'There is too little detail in common to align on.' };
    return {
      verdict: 'failed',
      reason: 'Nothing lines up with the reference. It may show something else, or have moved too far.',
    };
  }
  if (anisotropyOf(pair, matrix) > MOST_ANISOTROPY) {
    return { verdict: 'failed', reason: 'It would fit only if stretched or mirrored beyond what a camera can do.' };
  }
  if (score < CONVINCING.score) {
    const causes = 'The subject, the viewpoint or the light may have changed.';
    return { verdict: 'doubtful', reason: `Only ${percent(score)} of the detail lines up. ${causes}` };
  }
  if (inliers.length < CONVINCING.cells)
    return { verdict: 'doubtful', reason: 'It lines up, but on very little detail.' };
  if (conditionNumber(quality) > MOST_CONDITION_NUMBER) {
    return { verdict: 'doubtful', reason: 'The detail all runs one way, so the frame could have slid along it.' };
  }
  if (ambiguous)
    return { verdict: 'doubtful', reason: 'The pattern repeats, so the frame fits in more than one place.' };
  return { verdict: 'aligned', reason: `${percent(score)} of the detail lines up.` };
}

/** A double image shows from about this many pixels, of the full size and of the judging level. */
const VISIBLE = { pixels: 2, judged: 0.75 };

/** Puts in doubt a frame of which most lines up, but a quarter is measurably off. */
export function judgeResidual(
  { verdict, reason }: MotionVerdict,
  map: ResidualMap,
  judgedPixelSize: number,
): MotionVerdict {
  const worstQuarter = residualWithin(map, 0.75) ?? 0;
  if (verdict !== 'aligned' || worstQuarter < Math.max(VISIBLE.pixels, VISIBLE.judged * judgedPixelSize))
    return { verdict, reason };
  const causes = 'Near and far things may have shifted differently, or something moved.';
  return {
    verdict: 'doubtful',
    reason: `A quarter of the picture is still ${Math.floor(worstQuarter)} pixels or more off. ${causes}`,
  };
}
