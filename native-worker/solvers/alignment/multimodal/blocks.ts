// Judges a motion between unlike pictures. Each block searches round its place by itself. Under a wrong motion its best
// shift falls anywhere, so the count of blocks that stay put is binomial, whatever the pictures show.
import type { Point } from '../../../api/geometry.ts';
import type { Verdict } from '../../../api/operation.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { quantile } from '../../statistics.ts';
import { FULL_EDGE, type OrientationField } from './orientation.ts';

interface BlockMatch {
  centre: Point;
  isInlier: boolean;
}

export interface BlockVote {
  /** This is the share of inliers among the blocks with edges in both pictures. */
  score: number;
  /** By how many standard deviations the inliers outnumber those of a wrong motion. */
  significance: number;
  /** This is the same for the quarter of the blocks, round their middle, that does second worst. */
  spread: number;
  /** The blocks' mean correlation where they stand. */
  correlation: number;
}

const REACH = 6;
const INLIER_SHIFT = 2;
/** So many of the shifts in reach are inliers'. */
const CHANCE = 13 / (2 * REACH + 1) ** 2;
/** A block whose field varies by less than this is blank. */
const LEAST_VARIANCE = (0.1 * FULL_EDGE) ** 2;
const BLOCKS_ACROSS = 14;

const inliersAmong = (blocks: BlockMatch[]): number => blocks.filter(({ isInlier }) => isInlier).length;

const significanceOf = (blocks: BlockMatch[]): number =>
  (inliersAmong(blocks) - CHANCE * blocks.length) / Math.sqrt(blocks.length * CHANCE * (1 - CHANCE)) || 0;

export function voteByBlocks(fixed: OrientationField, moved: OrientationField): BlockVote {
  using arena = new Arena();
  const [{ width, height }] = fixed;
  const side = Math.max(4 * Math.round(Math.sqrt(width * height) / BLOCKS_ACROSS / 4), 16);
  const corners: Point[] = [];
  for (let y = REACH; y + side + REACH <= height; y += side)
    for (let x = REACH; x + side + REACH <= width; x += side) corners.push([x, y]);
  const search = arena.struct('BlockSearch', {
    ...{ width, side, reach: REACH, corners: arena.copy(Int32Array.from(corners.flat())) },
    ...{
      fixedCosines: fixed[0].data,
      fixedSines: fixed[1].data,
      movedCosines: moved[0].data,
      movedSines: moved[1].data,
    },
  });
  const found = arena.f32(4 * corners.length);
  parallel.matchBlocks(corners.length, 4, search, found);

  let total = 0;
  const blocks = corners.flatMap(([x, y], index): BlockMatch | [] => {
    const [dx, dy, unshifted, variance] = found.subarray(4 * index);
    if (!(Number.isFinite(unshifted) && variance > LEAST_VARIANCE)) return [];
    total += unshifted;
    return { centre: [x, y], isInlier: Math.hypot(dx, dy) <= INLIER_SHIFT };
  });
  const [middleX, middleY] = [0, 1].map((axis) =>
    quantile(
      blocks.map(({ centre }) => centre[axis]),
      0.5,
    ),
  );
  const quarters = [0, 1, 2, 3].map((quarter) =>
    significanceOf(blocks.filter(({ centre: [x, y] }) => Number(x > middleX) + 2 * Number(y > middleY) === quarter)),
  );
  return {
    score: inliersAmong(blocks) / blocks.length || 0,
    significance: significanceOf(blocks),
    spread: quarters.sort((a, b) => a - b)[1],
    correlation: total / blocks.length || 0,
  };
}

/** Unrelated pictures reached a significance of 2.3 after fitting. A motion that suits one corner lacks the spread. */
const [CREDIBLE, CONVINCING, LEAST_SPREAD] = [4.5, 8, 2];

export function verdictOfVote({ significance, spread }: BlockVote): Verdict {
  if (significance < CREDIBLE) return 'failed';
  return significance >= CONVINCING && spread >= LEAST_SPREAD ? 'aligned' : 'doubtful';
}
