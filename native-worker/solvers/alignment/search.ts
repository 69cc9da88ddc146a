import type { DirectOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { compose, invert, type Matrix3 } from '../../api/geometry.ts';
import type { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import type { Random } from '../random.ts';
import { type Hypothesis, betterHypothesis, isConclusive, isStill, isWithin, verify } from './hypotheses.ts';
import { qualityOf } from './fit-quality.ts';
import { withoutHotPixels } from './hot-pixels.ts';
import type { PicturePair } from './pair.ts';
import type { Picture } from './picture.ts';
import { matchedStarts, type MotionStart, sameFraming, shiftsWithin } from './starts.ts';
import { measureResiduals } from './residual-field.ts';
import { RANK } from './verdict.ts';

export interface MotionSearchOptions {
  model: MotionModelName;
  options: DirectOptions;
  random: Random;
  /** This motion is tried first. */
  hint?: Matrix3;
  /**
   * `hint` tries nothing else, `shift` adds phase correlation, and `full` adds keypoints and stars. `likeliest` tries
   * only the strongest shift, unless that is no motion, which dust or hot pixels may feign.
   */
  effort: 'hint' | 'likeliest' | 'shift' | 'full';
}

export interface CoarseAlignment<Pixels = Picture> {
  /** These are the pictures on which the hypothesis was found, and should be refined. */
  pair: PicturePair<Pixels>;
  hypothesis: Hypothesis;
}

// Phase correlation runs at these sizes. The small one tolerates more rotation; the large one sees stars.
const [SMALL, LARGE] = [256, 1024];

/** Unrelated detail correlates far less than this, even before refining. */
const PLAUSIBLE = 0.4;

/** Where else the frame might fit, if the scene is a repeating pattern. */
function repeatsOf(pair: PicturePair, { matrix, quality }: Hypothesis): Matrix3[] {
  const [strongest, ...others] = shiftsWithin(pair, SMALL, 'half');
  return others
    .map((shift) => compose(shift, invert(strongest), matrix))
    .filter((moved) => qualityOf(measureResiduals(pair, quality.field.level + 1, moved)).correlation > PLAUSIBLE);
}

/** Tries ever costlier starts until one is convincing, and returns the best. */
function tryStarts(
  pair: PicturePair,
  { model, options, random, hint, effort }: MotionSearchOptions,
  monitor: Monitor,
): Hypothesis {
  let fraction = 0;
  const tryStart = (start: MotionStart, best?: Hypothesis): Hypothesis => {
    if (best && start.close && isWithin(pair, best, start.matrix, 2)) return best;
    const found = verify(pair, start, model, options, () => monitor(fraction));
    return best ? betterHypothesis(pair, best, found) : found;
  };
  let hinted = hint && tryStart({ matrix: hint, close: true });
  if (hint && hinted && !isConclusive(hinted)) hinted = tryStart({ matrix: hint, close: false }, hinted);
  if (hinted && (isConclusive(hinted) || effort === 'hint')) return hinted;

  const [likeliest = sameFraming(pair)] = shiftsWithin(pair, SMALL);
  let best = tryStart({ matrix: likeliest, close: false }, hinted);
  if (isConclusive(best)) for (const matrix of repeatsOf(pair, best)) best = tryStart({ matrix, close: true }, best);
  if ((isConclusive(best) || effort !== 'full') && !isStill(pair, best)) return best;

  fraction = 0.2;
  if (!isConclusive(best)) best = tryStart({ matrix: sameFraming(pair), close: false }, best);
  for (const matrix of shiftsWithin(pair, LARGE)) best = tryStart({ matrix, close: true }, best);
  if (isConclusive(best) || effort !== 'full') return best;

  const advance: Monitor = (share) => monitor((fraction = 0.4 + 0.6 * share));
  for (const start of matchedStarts(pair, random, advance, () => best.verdict !== 'aligned')) {
    best = tryStart(start, best);
    if (isConclusive(best)) break;
  }
  return best;
}

/** Finds the rough motion of a pair. In a night sky hot pixels can outnumber the stars, so it may remove them first. */
export function search(
  arena: Arena,
  pair: PicturePair,
  settings: MotionSearchOptions,
  monitor: Monitor,
): CoarseAlignment {
  const hypothesis = tryStarts(pair, settings, during(monitor, 0, 0.9));
  const isSuspect = isStill(pair, hypothesis) || (!isConclusive(hypothesis) && settings.effort !== 'likeliest');
  const cleaned = isSuspect ? withoutHotPixels(arena, pair) : undefined;
  if (!cleaned) return { pair, hypothesis };
  const second = tryStarts(cleaned, settings, during(monitor, 0.9, 1));
  // Trying only a shift may fail, since a full search follows it.
  const trusted = RANK[second.verdict] >= RANK[hypothesis.verdict] || ['likeliest', 'shift'].includes(settings.effort);
  return trusted ? { pair: cleaned, hypothesis: second } : { pair, hypothesis };
}
