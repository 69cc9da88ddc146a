import type { DoubtMap } from '../../tools/segment/api/segment.ts';
import { Arena } from '../../parallel/index.ts';
import type { CrfSolution, Field } from '../crf/index.ts';
import { blur } from '../imaging/filter.ts';
import type { Patch } from './pyramid.ts';

/** The costs are blurred by this many pixels, so that single pixels of an odd colour do not show. */
const SMOOTHING = 1.5;

/**
 * How far each pixel's label is from certain, by the CRF's marginals or by the costs that went into the cut, whichever
 * is less sure. Marginals alone are overconfident: they doubt the boundary, but never a whole patch that is wrong.
 */
export function uncertaintyOf(
  working: Patch,
  { labels, marginals }: CrfSolution,
  evidence: { patch: Patch; costs: Field },
): DoubtMap {
  using scratch = new Arena();
  const { patch, costs } = evidence;
  const odds = costs.like(scratch).setSoftmax(-1, costs);
  const indices = Array.from({ length: costs.labels }, (_, index) => index);
  const support = indices.map((index) => blur(scratch, { ...patch, data: odds.plane(index) }, SMOOTHING).data);
  const beliefs = indices.map((index) => marginals.plane(index));
  const { level, width, height } = working;
  const shift = patch.level - level;
  const data = new Uint8ClampedArray(width * height);
  for (let y = 0, pixel = 0; y < height; y++) {
    const row = (((working.y + y) >> shift) - patch.y) * patch.width - patch.x;
    for (let x = 0; x < width; x++, pixel++) {
      const certainty = Math.min(
        beliefs[labels[pixel]][pixel],
        support[labels[pixel]][row + ((working.x + x) >> shift)],
      );
      data[pixel] = 2 * 255 * (1 - certainty);
    }
  }
  return {
    x: working.x << level,
    y: working.y << level,
    width,
    height,
    cell: 1 << level,
    data: new Uint8Array(data.buffer),
  };
}
