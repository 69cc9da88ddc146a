import type { FrameRequest, MotionModelName } from '../../tools/align/api/align.ts';
import type { Matrix3 } from '../../api/geometry.ts';
import { fitMotion } from '../motion/fit.ts';
import { simplerOf } from '../motion/models.ts';

/** The richest model that one, two, three, and four or more pairs can fix. */
const BY_PAIR_COUNT: MotionModelName[] = ['translation', 'similarity', 'affine', 'homography'];

/** Where the user says that a frame lies: the motion through their point pairs, or else where they dragged it. */
export function userStart(
  { pairs = [], start }: Pick<FrameRequest, 'pairs' | 'start'>,
  model: MotionModelName,
): Matrix3 | undefined {
  const clicked = pairs.map(({ reference, frame }) => ({ from: reference, to: frame }));
  for (const richest of BY_PAIR_COUNT.slice(0, pairs.length).reverse()) {
    const fitted = fitMotion(clicked, simplerOf(model, richest));
    if (fitted) return fitted;
  }
  return start;
}
