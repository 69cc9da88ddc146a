import type { AlignedFrame, AlignOptions, MotionModelName } from '../../api/align.ts';
import { compose, IDENTITY, invert, type Matrix3, type Transform } from '../../api/geometry.ts';
import type { Verdict } from '../../api/operation.ts';
import { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { cornerDistance, simplerOf, wholeOf } from '../motion/models.ts';
import { Random } from '../random.ts';
import { finishPair, type PairAlignment, richestModel } from './align-pair.ts';
import { withoutHotPixels } from './hot-pixels.ts';
import type { Pair, Region } from './pair.ts';
import type { Picture } from './picture.ts';
import { chainBent } from './radial.ts';
import { residualMap, residualWithin } from './residual-map.ts';
import { type Candidate, isSettled, isStill, search, type SearchSettings } from './search.ts';
import { judgeResidual, RANK } from './verdict.ts';

export type FrameAlignment = Omit<AlignedFrame, 'file' | 'size' | 'output'>;

/** A frame that has been aligned, and through which the next may be. */
export interface Neighbour {
  index: number;
  picture: Picture;
  transform: Transform;
  model: MotionModelName;
  verdict: Verdict;
  /** Whether it was itself aligned through a neighbour. */
  chained: boolean;
}

export interface FrameTask {
  reference: Picture;
  frame: Picture;
  region?: Region;
  neighbour?: Neighbour;
  /** Where the user put the frame. Nothing else is tried. */
  start?: Matrix3;
  seed: number;
}

export function failedFrame(reason: string): FrameAlignment {
  const nothing = { matrix: null, model: null, residual: null, residualMap: null, via: null };
  return { ...nothing, verdict: 'failed', reason, score: 0, errors: [], stopReason: 'degenerate' };
}

export const REFERENCE_FRAME: FrameAlignment = {
  ...failedFrame('This is the reference.'),
  ...{ matrix: IDENTITY, model: 'translation', verdict: 'aligned', score: 1, residual: 0, stopReason: 'completed' },
};

/** Above this likeness to the reference, going through a neighbour could only add error. */
const ALIKE_ENOUGH = 0.9;
/** The neighbour is used if it leaves at most this share of the unlikeness. */
const CLEARLY_CLOSER = 0.85;

const isAlike = ({ verdict, evidence }: Candidate): boolean =>
  verdict === 'aligned' && evidence.likeness > ALIKE_ENOUGH;

function prefersLink(link: Candidate, direct: Candidate, neighbour: Neighbour): boolean {
  const lead = Math.min(RANK[link.verdict], RANK[neighbour.verdict]) - RANK[direct.verdict];
  if (link.verdict === 'failed' || lead !== 0) return lead > 0;
  return 1 - link.evidence.likeness < CLEARLY_CLOSER * (1 - direct.evidence.likeness);
}

interface Route {
  pair: Pair;
  candidate: Candidate;
  via?: Neighbour;
}

/** In a night sky hot pixels can outnumber the stars, so no motion is believed only once they are gone. */
function searchPastHotPixels(arena: Arena, pair: Pair, settings: SearchSettings, monitor: Monitor): Route {
  const candidate = search(pair, settings, during(monitor, 0, 0.9));
  const cleaned = isStill(pair, candidate) || !isSettled(candidate) ? withoutHotPixels(arena, pair) : undefined;
  if (!cleaned) return { pair, candidate };
  const second = search(cleaned, settings, during(monitor, 0.9, 1));
  // A search that was told not to try hard may fail; a harder one follows it.
  const trusted =
    second.verdict === 'aligned' || RANK[second.verdict] >= RANK[candidate.verdict] || settings.effort === 'shift';
  return trusted ? { pair: cleaned, candidate: second } : { pair, candidate };
}

/** Decides between aligning to the reference itself and aligning to the neighbour. */
function chooseRoute(arena: Arena, task: FrameTask, options: AlignOptions, monitor: Monitor): Route {
  const { reference, frame, region, neighbour, start } = task;
  const settings = { model: richestModel(options), options, random: new Random(task.seed) };
  const route = (pair: Pair, hints: Matrix3[], effort: SearchSettings['effort'], from: number, to: number): Route =>
    searchPastHotPixels(arena, pair, { ...settings, hints, effort }, during(monitor, from, to));
  const pair = { reference, frame, region };
  if (start) return route(pair, [start], 'hints', 0, 1);
  if (!neighbour || options.chain === 'never') return route(pair, [], 'full', 0, 1);

  const toNeighbour = neighbour.transform.matrix;
  if (options.chain === 'auto' && !neighbour.chained) {
    const quick = route(pair, [], 'shift', 0, 0.1);
    if (isAlike(quick.candidate)) return quick;
  }
  const nearPair = {
    reference: neighbour.picture,
    frame,
    region: region && { ...region, toMask: compose(region.toMask, invert(toNeighbour)) },
  };
  const link = { ...route(nearPair, [], 'full', 0.1, 0.6), via: neighbour };
  if (link.candidate.verdict === 'failed') return route(pair, [], 'full', 0.6, 1);
  if (options.chain === 'always') return link;

  const effort = link.candidate.verdict === 'aligned' && neighbour.verdict === 'aligned' ? 'hints' : 'full';
  const direct = route(pair, [compose(link.candidate.matrix, toNeighbour)], effort, 0.6, 1);
  if (isAlike(direct.candidate)) return direct;
  return prefersLink(link.candidate, direct.candidate, neighbour) ? link : direct;
}

function throughNeighbour(link: PairAlignment, via: Neighbour, { reference, frame }: FrameTask): PairAlignment {
  const matrix = compose(link.transform.matrix, via.transform.matrix);
  const bent = link.transform.radial ?? via.transform.radial;
  const transform = bent ? chainBent(reference, via.transform, via.picture, link.transform, frame, matrix) : { matrix };
  const model = simplerOf(link.model, via.model) === link.model ? via.model : link.model;
  if (RANK[via.verdict] >= RANK[link.verdict]) return { ...link, transform, model };
  return {
    ...link,
    transform,
    model,
    verdict: via.verdict,
    reason: 'It lines up with its neighbour, which is itself in doubt.',
  };
}

/** Aligns one frame of a set to the reference, directly or through its neighbour. */
export function alignFrame(task: FrameTask, options: AlignOptions, monitor: Monitor): FrameAlignment {
  using arena = new Arena();
  const { pair, candidate, via } = chooseRoute(arena, task, options, during(monitor, 0, 0.6));
  if (candidate.verdict === 'failed') return { ...failedFrame(candidate.reason), errors: candidate.errors };
  const own = finishPair(pair, candidate, options, during(monitor, 0.6, 1));
  if (own.verdict === 'failed') return { ...failedFrame(own.reason), errors: own.errors };

  const found = via ? throughNeighbour(own, via, task) : own;
  const { transform, model, evidence, errors, stopReason } = found;
  const map = residualMap(found.surveys, via ? invert(via.transform.matrix) : IDENTITY, task.reference);
  return {
    ...transform,
    ...judgeResidual(found, map, evidence.survey.pixelSize),
    ...{ score: evidence.score, model, via: via?.index ?? null, errors, stopReason },
    residual: residualWithin(map, 0.5),
    residualMap: map,
  };
}

/** In pixels. Resampling would blur a frame by more than so small a move could sharpen the stack. */
const STILL = 0.1;

/** Leaves a frame that already agrees with the reference exactly where it is. */
export function leaveIfStill(alignment: FrameAlignment, reference: Picture): FrameAlignment {
  const { matrix, radial, verdict } = alignment;
  if (!matrix || radial || cornerDistance(matrix, IDENTITY, wholeOf(reference)) >= STILL) return alignment;
  const reason = verdict === 'aligned' ? 'It already lines up, and was left where it is.' : alignment.reason;
  return { ...alignment, matrix: IDENTITY, model: 'translation', reason };
}
