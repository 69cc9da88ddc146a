import type { AlignOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { compose, invert, type Matrix3, type Transform } from '../../api/geometry.ts';
import type { Verdict } from '../../api/operation.ts';
import type { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { Random } from '../random.ts';
import { richestModel } from './align-pair.ts';
import type { Hypothesis } from './hypotheses.ts';
import type { PicturePair, AlignmentRegion } from './pair.ts';
import type { Picture } from './picture.ts';
import { type CoarseAlignment, search, type MotionSearchOptions } from './search.ts';
import { RANK } from './verdict.ts';

/** A frame that has been aligned, and through which the next may be. */
export interface Neighbour {
  index: number;
  picture: Picture;
  transform: Transform;
  model: MotionModelName;
  verdict: Verdict;
  /** It was itself aligned through a neighbour. */
  chained: boolean;
}

export interface FrameProblem {
  reference: Picture;
  frame: Picture;
  region?: AlignmentRegion;
  neighbour?: Neighbour;
  /** The user put the frame here, so nothing else is tried. */
  start?: Matrix3;
  seed: number;
}

export interface Route extends CoarseAlignment {
  via?: Neighbour;
}

/** Above this correlation with the reference, going through a neighbour could only add error. */
const ALIKE_ENOUGH = 0.9;
/** The neighbour is used if it leaves at most this share of the reference's 1 - correlation. */
const CLEARLY_CLOSER = 0.85;

const isAlike = ({ verdict, quality }: Hypothesis): boolean =>
  verdict === 'aligned' && quality.correlation > ALIKE_ENOUGH;

function prefersLink(link: Hypothesis, direct: Hypothesis, neighbour: Neighbour): boolean {
  const lead = Math.min(RANK[link.verdict], RANK[neighbour.verdict]) - RANK[direct.verdict];
  if (link.verdict === 'failed' || lead !== 0) return lead > 0;
  return 1 - link.quality.correlation < CLEARLY_CLOSER * (1 - direct.quality.correlation);
}

/** Decides between aligning a frame to the reference itself and aligning it to its neighbour. */
export function chooseRoute(arena: Arena, problem: FrameProblem, options: AlignOptions, monitor: Monitor): Route {
  const { reference, frame, region, neighbour, start } = problem;
  const settings = { model: richestModel(options), options, random: new Random(problem.seed) };
  const find = (
    pair: PicturePair,
    effort: MotionSearchOptions['effort'],
    progress: Monitor,
    hint?: Matrix3,
  ): CoarseAlignment => search(arena, pair, { ...settings, effort, hint }, progress);
  const pair = { reference, frame, region };
  if (start) return find(pair, 'hint', monitor, start);
  if (!neighbour || options.chain === 'never') return find(pair, 'full', monitor);
  if (options.chain === 'auto' && !neighbour.chained) {
    const quick = find(pair, 'shift', during(monitor, 0, 0.1));
    if (isAlike(quick.hypothesis)) return quick;
  }

  const toNeighbour = neighbour.transform.matrix;
  const movedRegion = region && { ...region, toMask: compose(region.toMask, invert(toNeighbour)) };
  const link = find({ reference: neighbour.picture, frame, region: movedRegion }, 'full', during(monitor, 0.1, 0.6));
  const rest = during(monitor, 0.6, 1);
  if (link.hypothesis.verdict === 'failed') return find(pair, 'full', rest);
  if (options.chain === 'always') return { ...link, via: neighbour };

  const sound = link.hypothesis.verdict === 'aligned' && neighbour.verdict === 'aligned';
  const direct = find(pair, sound ? 'hint' : 'full', rest, compose(link.hypothesis.matrix, toNeighbour));
  direct.hypothesis.ambiguous ||= link.hypothesis.ambiguous;
  if (isAlike(direct.hypothesis) || !prefersLink(link.hypothesis, direct.hypothesis, neighbour)) return direct;
  return { ...link, via: neighbour };
}
