import type { DirectOptions, MotionModelName } from '../../api/align.ts';
import { type Matrix3, IDENTITY } from '../../api/geometry.ts';
import { during, type Monitor } from '../monitor.ts';
import { cornerDistance, middleOf, restrict } from '../motion/models.ts';
import type { Random } from '../random.ts';
import { coarsestLevel, refineCoarseToFine } from './direct/coarse-to-fine.ts';
import type { Refinement } from './direct/lucas-kanade.ts';
import { type Evidence, gatherEvidence, judgingLevel, zoneOf } from './evidence.ts';
import { areaOf, overlapOf, type Pair } from './pair.ts';
import { matchedStarts, sameFraming, shiftsWithin, type Start } from './starts.ts';
import { judge, type Judgement, RANK } from './verdict.ts';

/** A motion refined as far as the judged level. */
export interface Candidate extends Refinement, Judgement {
  evidence: Evidence;
}

export interface SearchSettings {
  model: MotionModelName;
  options: DirectOptions;
  random: Random;
  /** Motions to try first. */
  hints: Matrix3[];
  /** `hints`: try nothing else. `shift`: also the likeliest shift. `full`: everything. */
  effort: 'hints' | 'shift' | 'full';
}

/** Whether it is so good that no other start is worth its time. */
export const isSettled = ({ verdict, evidence }: Candidate): boolean => verdict === 'aligned' && evidence.score >= 0.75;

/** The search only has to tell right from wrong, which takes few pixels and few steps. */
const ROUGH = { tolerance: 0.05, detail: 0.15, iterations: 15 };

function attempt(pair: Pair, start: Start, { model, options }: SearchSettings, monitor: Monitor): Candidate {
  const first = restrict(start.matrix, model, middleOf(overlapOf(pair, start.matrix)));
  const finest = judgingLevel(pair, first);
  const coarsest = start.close ? finest + 1 : coarsestLevel(overlapOf(pair, first));
  const loose = {
    ...options,
    ...ROUGH,
    iterations:
      options.optimiser === 'gauss-newton' ? Math.min(options.iterations, ROUGH.iterations) : options.iterations,
  };
  const refined = refineCoarseToFine(pair, first, model, loose, { coarsest, finest }, monitor);
  const evidence = gatherEvidence(pair, refined.matrix);
  return { ...refined, evidence, ...judge(pair, refined.matrix, evidence) };
}

/** The area that agrees, counting most where it agrees best. */
function supportOf({ evidence: { agreeing, survey } }: Candidate): number {
  return agreeing.reduce((sum, { correlation }) => sum + correlation ** 2, 0) * survey.cellSide ** 2;
}

/** Whether the candidate leaves the frame where it is, as far as the judged level can tell. */
export const isStill = (pair: Pair, { matrix, evidence }: Candidate): boolean =>
  cornerDistance(matrix, IDENTITY, areaOf(pair)) < evidence.survey.pixelSize;

const ZONES = 6;

/**
 * Dust and sensor patterns stay put and vote for no motion. They show themselves by being mixed, all over the frame,
 * with detail that matches better when moved; a subject that moved before a still camera fills only its own part.
 */
function outvotesSensor(pair: Pair, moved: Candidate, still: Candidate): boolean {
  const { witnesses, cellSide } = still.evidence.survey;
  const zones = new Set<number>();
  for (const { centre, correlation } of moved.evidence.agreeing) {
    const near = witnesses.find((other) =>
      other.centre.every((value, axis) => Math.abs(value - centre[axis]) <= cellSide / 2),
    );
    if (near && near.correlation < correlation - 0.3) zones.add(zoneOf(centre, areaOf(pair), ZONES));
  }
  return zones.size >= 0.75 * ZONES * ZONES;
}

function better(pair: Pair, first: Candidate, second: Candidate): Candidate {
  const [moved, still] = isStill(pair, first) ? [second, first] : [first, second];
  if (moved.verdict !== 'failed' && isStill(pair, still) && outvotesSensor(pair, moved, still)) return moved;
  const lead = RANK[second.verdict] - RANK[first.verdict] || supportOf(second) - supportOf(first);
  return lead > 0 ? second : first;
}

/** Tries ever costlier starts until one is convincing, and returns the best. */
export function search(pair: Pair, settings: SearchSettings, monitor: Monitor): Candidate {
  let best: Candidate | undefined;
  let fraction = 0;
  const consider = (start: Start): Candidate => {
    // A start that leads to where the best already is has nothing to add.
    if (
      best &&
      start.close &&
      cornerDistance(start.matrix, best.matrix, overlapOf(pair, best.matrix)) < 2 * best.evidence.survey.pixelSize
    )
      return best;
    const candidate = attempt(pair, start, settings, () => monitor(fraction));
    fraction += (1 - fraction) / 8;
    return (best = best ? better(pair, best, candidate) : candidate);
  };
  const settled = (): boolean => best !== undefined && isSettled(best);

  for (const matrix of settings.hints) if (!settled()) consider({ matrix, close: true });
  for (const matrix of settings.hints) if (!settled()) consider({ matrix, close: false });
  if (best && settings.effort === 'hints') return best;

  if (!settled()) for (const matrix of shiftsWithin(pair, 256, 1)) consider({ matrix, close: false });
  if (best && settings.effort === 'shift' && !isStill(pair, best)) return best;
  let found = best && settled() ? best : consider({ matrix: sameFraming(pair), close: false });
  if (!settled() || isStill(pair, found)) {
    for (const matrix of shiftsWithin(pair, 1024, 3)) found = consider({ matrix, close: true });
  }
  if (settled() || settings.effort === 'shift') return found;

  const thorough = (): boolean => found.verdict !== 'aligned';
  for (const start of matchedStarts(pair, settings.random, during(monitor, fraction, 1), thorough)) {
    found = consider(start);
    if (settled()) break;
  }
  return found;
}
