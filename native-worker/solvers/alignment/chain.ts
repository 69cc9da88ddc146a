// Whether a frame is aligned to the reference itself, or to its neighbour and through it to the reference. The costly
// searches need only the pictures, so all frames can make them at once. Only the choice needs the neighbour's motion.
import type { AlignOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { compose, invert, type Matrix3, type Transform } from '../../api/geometry.ts';
import type { Verdict } from '../../api/operation.ts';
import type { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { Random } from '../random.ts';
import { richestModel } from './align-pair.ts';
import { betterHypothesis, type Hypothesis, isConclusive, isWithin } from './hypotheses.ts';
import type { AlignmentRegion, PicturePair } from './pair.ts';
import type { Picture } from './picture.ts';
import { type CoarseAlignment, type MotionSearchOptions, search } from './search.ts';
import { RANK } from './verdict.ts';

/** A frame that has been aligned, and through which the next may be. */
export interface Neighbour<Pixels = Picture> {
  index: number;
  picture: Pixels;
  transform: Transform;
  model: MotionModelName;
  verdict: Verdict;
  /** It was itself aligned through a neighbour, so the reference is not worth trying first. */
  chained?: boolean;
}

export interface FrameProblem<Pixels = Picture> {
  reference: Pixels;
  frame: Pixels;
  region?: AlignmentRegion;
  neighbour?: Neighbour<Pixels>;
  /** The user put the frame here, so nothing else is tried. */
  start?: Matrix3;
  seed: number;
}

/** A frame's rough motions from the reference and from its neighbour. Without a link, there is nothing to choose. */
export type Routes<Found = CoarseAlignment> = { direct: Found; link?: undefined } | { direct?: Found; link: Found };

/** Above this correlation with the reference, going through a neighbour could only add error. */
const ALIKE_ENOUGH = 0.9;
/** The neighbour is used if it leaves at most this share of the reference's 1 - correlation. */
const CLEARLY_CLOSER = 0.85;

const isAlike = ({ verdict, quality }: Hypothesis): boolean =>
  verdict === 'aligned' && quality.correlation > ALIKE_ENOUGH;

function prefersLink(link: Hypothesis, direct: Hypothesis, neighbour: Neighbour): boolean {
  const advantage = Math.min(RANK[link.verdict], RANK[neighbour.verdict]) - RANK[direct.verdict];
  if (advantage !== 0) return advantage > 0;
  return 1 - link.quality.correlation < CLEARLY_CLOSER * (1 - direct.quality.correlation);
}

function searcher(arena: Arena, { reference, frame, region, seed }: FrameProblem, options: AlignOptions) {
  const settings = { model: richestModel(options), options, random: new Random(seed) };
  return (
    effort: MotionSearchOptions['effort'],
    monitor: Monitor,
    hint?: Matrix3,
    pair: PicturePair = { reference, frame, region },
  ) => search(arena, pair, { ...settings, effort, hint }, monitor);
}

/** Searches for the frame's motions. It uses the neighbour's transform only to carry a region over. */
export function findRoutes(arena: Arena, problem: FrameProblem, options: AlignOptions, monitor: Monitor): Routes {
  const { frame, region, neighbour, start } = problem;
  const find = searcher(arena, problem, options);
  if (start) return { direct: find('hint', monitor, start) };
  if (!neighbour || options.chain === 'never') return { direct: find('full', monitor) };
  const quick = options.chain === 'auto' && !neighbour.chained ? find('likeliest', during(monitor, 0, 0.1)) : undefined;
  if (quick && isAlike(quick.hypothesis)) return { direct: quick };

  const movedRegion = region && { ...region, toMask: compose(region.toMask, invert(neighbour.transform.matrix)) };
  const link = find('full', during(monitor, 0.1, 0.6), undefined, {
    reference: neighbour.picture,
    frame,
    region: movedRegion,
  });
  const rest = during(monitor, 0.6, 1);
  if (link.hypothesis.verdict === 'failed') return { direct: find('full', rest) };
  if (options.chain === 'always' || link.hypothesis.verdict === 'aligned') return { direct: quick, link };
  return { direct: quick && isConclusive(quick.hypothesis) ? quick : find('full', rest), link };
}

/** Tells whether another neighbour could have given other routes. */
export const dependOnNeighbour = (
  { direct, link }: Routes<{ hypothesis: Hypothesis }>,
  { chain }: AlignOptions,
): boolean => chain === 'always' || !!link || !isAlike(direct.hypothesis);

export interface Route<Found = CoarseAlignment> {
  found: Found;
  /** It is a motion from the neighbour. */
  isLink: boolean;
}

/** Chooses a route, once the neighbour's motion is roughly known. The chain's motion is first tried on the reference. */
export function chooseRoute(
  arena: Arena,
  problem: FrameProblem,
  routes: Routes,
  options: AlignOptions,
  monitor: Monitor,
): Route {
  if (!routes.link) return { found: routes.direct, isLink: false };
  const [{ neighbour }, { link }] = [problem, routes];
  if (!neighbour || options.chain === 'always') return { found: link, isLink: true };

  const hint = compose(link.hypothesis.matrix, neighbour.transform.matrix);
  let { direct } = routes;
  if (!direct || direct.hypothesis.verdict === 'failed' || !isWithin(direct.pair, direct.hypothesis, hint, 2)) {
    // After a doubtful link, the reference has been searched in full already.
    const isDue = link.hypothesis.verdict === 'aligned' && neighbour.verdict !== 'aligned';
    const hinted = searcher(arena, problem, options)(isDue ? 'full' : 'hint', monitor, hint);
    const stands =
      direct &&
      !isConclusive(hinted.hypothesis) &&
      betterHypothesis(hinted.pair, hinted.hypothesis, direct.hypothesis) === direct.hypothesis;
    if (!direct || !stands) direct = hinted;
  }
  const hypothesis = { ...direct.hypothesis, ambiguous: direct.hypothesis.ambiguous ?? link.hypothesis.ambiguous };
  const isLink = !isAlike(hypothesis) && prefersLink(link.hypothesis, hypothesis, neighbour);
  return { found: isLink ? link : { ...direct, hypothesis }, isLink };
}
