import type { DoubtMap } from '../../tools/segment/api/segment.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import type { CrfSolution, Field } from '../crf/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import { blurField } from './pixel-graph.ts';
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
  const support = blurField(costs.like(scratch).setSoftmax(-1, costs), patch, SMOOTHING);
  const { level, width, height } = working;
  const shift = patch.level - level;
  const beliefs = scratch.struct('Beliefs', {
    width,
    labels,
    marginals: marginals.data,
    stride: marginals.strideBytes,
    support: support.data,
    supportStride: support.strideBytes,
    supportWidth: patch.width,
    shift,
    left: working.x - (patch.x << shift),
    top: working.y - (patch.y << shift),
  });
  const data = scratch.u8(width * height);
  parallel.uncertaintyRows(height, rowsPerChunk(width), beliefs, data);
  return {
    x: working.x << level,
    y: working.y << level,
    width,
    height,
    cell: 1 << level,
    data: new Uint8Array(data),
  };
}
