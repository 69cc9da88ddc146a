import type { DirectOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { compose, invert, type Matrix3 } from '../../api/geometry.ts';
import type { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import type { Random } from '../random.ts';
import { type Hypothesis, Contest, isSettled, isStill } from './hypotheses.ts';
import { weigh } from './fit-quality.ts';
import { withoutHotPixels } from './hot-pixels.ts';
import type { PicturePair } from './pair.ts';
import { matchedStarts, sameFraming, shiftsWithin } from './starts.ts';
import { measureResiduals } from './residual-field.ts';
import { RANK } from './verdict.ts';

export interface MotionSearchOptions {
  model: MotionModelName;
  options: DirectOptions;
  random: Random;
  /** A motion to try first. */
  hint?: Matrix3;
  /** `hint`: try nothing else. `shift`: also the likeliest shift. `full`: everything. */
  effort: 'hint' | 'shift' | 'full';
}

export interface CoarseAlignment {
  /** The pictures on which the candidate was found, and should be refined. */
  pair: PicturePair;
  hypothesis: Hypothesis;
}

// The sizes at which phase correlation runs. The small one tolerates more rotation; the large one sees stars.
const [SMALL, LARGE] = [256, 1024];

/** Unrelated detail is nowhere near so alike, even before refining. */
const PLAUSIBLE = 0.4;

/** Where else the frame might fit, if the scene is a repeating pattern. */
function repeatsOf(pair: PicturePair, { matrix, quality }: Hypothesis): Matrix3[] {
  const [strongest, ...others] = shiftsWithin(pair, SMALL, 'half');
  return others
    .map((shift) => compose(shift, invert(strongest), matrix))
    .filter((moved) => weigh(measureResiduals(pair, quality.field.level + 1, moved)).correlation > PLAUSIBLE);
}

/** Tries ever costlier starts until one is convincing, and returns the best. */
function tryStarts(
  pair: PicturePair,
  { model, options, random, hint, effort }: MotionSearchOptions,
  monitor: Monitor,
): Hypothesis {
  let fraction = 0;
  const contest = new Contest(pair, model, options, () => monitor(fraction));
  if (hint) {
    const near = contest.enter({ matrix: hint, close: true });
    const best = contest.settled ? near : contest.enter({ matrix: hint, close: false });
    if (contest.settled || effort === 'hint') return best;
  }

  const [likeliest = sameFraming(pair)] = shiftsWithin(pair, SMALL);
  let best = contest.enter({ matrix: likeliest, close: false });
  if (contest.settled) for (const matrix of repeatsOf(pair, best)) best = contest.enter({ matrix, close: true });
  if ((contest.settled || effort === 'shift') && !isStill(pair, best)) return best;

  fraction = 0.2;
  if (!contest.settled) best = contest.enter({ matrix: sameFraming(pair), close: false });
  for (const matrix of shiftsWithin(pair, LARGE)) best = contest.enter({ matrix, close: true });
  if (contest.settled || effort === 'shift') return best;

  const advance: Monitor = (share) => monitor((fraction = 0.4 + 0.6 * share));
  for (const start of matchedStarts(pair, random, advance, () => best.verdict !== 'aligned')) {
    best = contest.enter(start);
    if (contest.settled) break;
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
  const cleaned = isStill(pair, hypothesis) || !isSettled(hypothesis) ? withoutHotPixels(arena, pair) : undefined;
  if (!cleaned) return { pair, hypothesis };
  const second = tryStarts(cleaned, settings, during(monitor, 0.9, 1));
  // Trying only a shift may fail, since a full search follows it.
  const trusted = RANK[second.verdict] >= RANK[hypothesis.verdict] || settings.effort === 'shift';
  return trusted ? { pair: cleaned, hypothesis: second } : { pair, hypothesis };
}
