// Goes over an aligned set again, fitting each frame under the lighting that the others show.
import type { AlignOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3, scaling } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import type { FrameAlignment } from '../alignment/align-frame.ts';
import { assessFit } from '../alignment/fit-quality.ts';
import type { AlignmentRegion } from '../alignment/pair.ts';
import type { Picture } from '../alignment/picture.ts';
import { residualMap, residualWithin } from '../alignment/residual-map.ts';
import { judge, RANK } from '../alignment/verdict.ts';
import { during, type Monitor } from '../monitor.ts';
import { middleOf, MOTION_MODELS, restrict, wholeOf } from '../motion/models.ts';
import { alignUnderLighting } from './lighting.ts';

export interface ShrunkSet {
  /** Each picture is this many times smaller than its photograph. Alignments are between the photographs. */
  shrink: number;
  frames: { picture: Picture; alignment: FrameAlignment }[];
  reference: number;
  /** In the pixels of the reference's picture. */
  region?: AlignmentRegion;
}

interface Member {
  picture: Picture;
  /** From the model's own view, which starts as the reference's and may drift a little. */
  matrix?: Matrix3;
  trusted: boolean;
  found?: FrameAlignment;
}

const MOST_EXAMPLES = 16;
const SWEEPS = 3;
/** Learned light must leave at most this share of the unlikeness that a gain and a bias leave, to be preferred. */
const CLEARLY_BETTER = 0.5;

const evenlySpread = <Item>(items: Item[], most: number): Item[] =>
  items.length <= most ? items : Array.from({ length: most }, (_, i) => items[Math.floor((i * items.length) / most)]);

/** The motion that was asked for, or else the richest that an aligned frame needed, and at least a similarity. */
function motionOf({ frames }: ShrunkSet, { model }: AlignOptions): MotionModelName {
  if (model !== 'auto') return model;
  const needed = frames.flatMap(({ alignment: { verdict, model } }) => (verdict === 'aligned' && model ? model : []));
  return MOTION_MODELS.findLast((each) => each === 'similarity' || needed.includes(each)) ?? 'similarity';
}

/**
 * A frame is left out of its own model, which would otherwise explain its misalignment too. A frame that is rescued
 * helps with the next. Gives the new alignment of each frame that gains by it.
 */
export function relightSet(set: ShrunkSet, options: AlignOptions, monitor: Monitor): (FrameAlignment | undefined)[] {
  const { frames, shrink, region } = set;
  const model = motionOf(set, options);
  const scaled = (matrix: Matrix3, factor: number): Matrix3 => compose(scaling(factor), matrix, scaling(1 / factor));
  const members = frames.map(({ picture, alignment: { matrix, verdict } }): Member => ({
    picture,
    matrix: matrix ? scaled(matrix, 1 / shrink) : undefined,
    trusted: verdict === 'aligned',
  }));
  const lead = members[set.reference];
  const reference = lead.picture;

  const refit = (member: Member, index: number, progress: Monitor): void => {
    const others = members.flatMap(({ picture, matrix, trusted }, at) =>
      trusted && matrix && at !== index ? { picture, matrix } : [],
    );
    if (others.length < 2) return;
    const nearby = [member, members[index - 1], members[index + 1], lead].flatMap((each?: Member) =>
      each?.matrix ? [each.matrix] : [],
    );
    const { picture: frame, trusted: near } = member;
    const problem = {
      reference,
      region,
      frame,
      model,
      near,
      examples: evenlySpread(others, MOST_EXAMPLES),
      starts: near ? [nearby[0]] : nearby,
    };
    using arena = new Arena();
    const relit = alignUnderLighting(arena, problem, options, progress);
    if (!relit) return;
    const { matrix, errors, stopReason } = relit;
    const pair = { reference: relit.reference, frame, region };
    const evidence = assessFit(pair, matrix);
    const { verdict, reason } = judge(pair, matrix, evidence);
    const plain = member === lead ? undefined : assessFit({ reference, frame, region }, matrix).correlation;
    const gain = RANK[verdict] - RANK[frames[index].alignment.verdict];
    const explainsMore = plain === undefined || 1 - evidence.correlation < CLEARLY_BETTER * (1 - plain);
    if (verdict === 'failed' || gain < 0 || (gain === 0 && !explainsMore)) return;

    const map = residualMap([evidence.field], IDENTITY, reference);
    map.cells = map.cells.map((cell) => cell && cell * shrink);
    const measures = {
      score: evidence.score,
      residual: residualWithin(map, 0.5),
      residualMap: map,
      errors,
      stopReason,
    };
    member.found = {
      matrix,
      model,
      via: null,
      verdict,
      reason: `${reason} Its lighting was learned from the other frames.`,
      ...measures,
    };
    [member.matrix, member.trusted] = [matrix, verdict === 'aligned'];
  };

  const outward = [...members.keys()].sort((a, b) => Math.abs(a - set.reference) - Math.abs(b - set.reference));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const progress = during(monitor, sweep / SWEEPS, (sweep + 1) / SWEEPS);
    outward.forEach((index, done) =>
      refit(members[index], index, during(progress, done / members.length, (done + 1) / members.length)),
    );
    if (!members.some((member) => member.found && member !== lead)) break;
  }
  const fromReference = invert(lead.matrix ?? IDENTITY);
  return members.map(({ found }, index) => {
    if (!found?.matrix || index === set.reference) return undefined;
    const matrix = restrict(compose(found.matrix, fromReference), model, middleOf(wholeOf(reference)));
    return { ...found, matrix: scaled(matrix, shrink) };
  });
}
