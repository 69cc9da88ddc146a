// Carries labels from marked photographs to another: by alignment at the pixels where one of them lines up with it, and
// by appearance at the rest.
import type { PropagateOptions } from '../../../tools/match/api/set-masks.ts';
import { Arena, defineTask } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { type MaskJudgement, judgeMask } from '../appearance/confidence.ts';
import { cutMiniature } from '../appearance/cut.ts';
import { unariesFrom } from '../appearance/unaries.ts';
import { miniatureOf } from '../appearance/miniature.ts';
import { refineToFullSize } from '../appearance/refine.ts';
import { AlignedLabels } from './aligned-labels.ts';
import { findMotions, keypointImageOf } from './motions.ts';
import { warpLabels } from './warped-labels.ts';
import { byColourSimilarity, type LabelledSource, revivedSource } from './source.ts';

/** Of the sources most like a photograph, how many it learns from and how many it is aligned to. */
const [MOST_EXAMPLES, MOST_ALIGNED] = [6, 2];
/** The share of the subject that must be copied from a source for it to count as carried by alignment. */
const MOSTLY = 0.8;

export interface PropagationProblem {
  sources: LabelledSource[];
  /** These are the labels that they use between them, in rising order. */
  values: number[];
  options: PropagateOptions;
  seed: number;
}

export interface PropagatedLabels extends MaskJudgement {
  /** They have the photograph's size, and are all zero if the verdict is `failed`. */
  labels: LabelMap;
  route: 'alignment' | 'appearance';
  /** The place of the source that is most like the photograph. */
  source: number;
}

/**
 * Labels every pixel of `photo` from the sources. Their appearance gives the unaries, any that align overrule those
 * where the pictures agree, and a graph cut and a dense CRF make labels of them. The seed is for RANSAC.
 */
export function propagateLabels(
  arena: Arena,
  photo: Raster,
  { sources, values, options, seed }: PropagationProblem,
  monitor: Monitor,
): PropagatedLabels {
  using scratch = new Arena();
  const view = keypointImageOf(scratch, photo);
  const target = miniatureOf(scratch, view.image);
  const ranked = byColourSimilarity(scratch, sources, target);
  const source = sources.indexOf(ranked[0]);

  const aligning = during(monitor, 0.1, 0.4);
  const warps = ranked.slice(0, options.route === 'auto' ? MOST_ALIGNED : 0).flatMap((each, index, { length }) => {
    const labels = { ...each.miniature, data: each.labels };
    const motions = findMotions(each, labels, view, seed, during(aligning, index / length, (index + 1) / length));
    return motions.map((motion) => warpLabels(each, target, view, motion));
  });
  const aligned = new AlignedLabels(warps, target);
  const unaries = unariesFrom(scratch, target, ranked.slice(0, MOST_EXAMPLES), values, during(monitor, 0.4, 0.5));
  if (warps.length > 0) aligned.overrule(unaries.costs, values);
  const cut = cutMiniature(scratch, target, unaries.costs, values, options, during(monitor, 0.5, 0.6));
  const { labels } = refineToFullSize(arena, photo, cut, values, options, during(monitor, 0.6, 0.9));

  const copied = aligned.copyInto(labels, cut.data, during(monitor, 0.9, 1));
  if (copied >= MOSTLY) {
    const reason = `${Math.round(100 * copied)}% of the subject lines up with the marked one.`;
    return { labels, source, route: 'alignment', verdict: 'aligned', reason, confidence: copied };
  }
  const judgement = judgeMask(unaries, cut.data, values, 'the marked subject');
  if (judgement.verdict === 'failed') labels.data.fill(0);
  return { labels, source, route: 'appearance', ...judgement };
}

export const propagateToPhotograph = defineTask('propagateToPhotograph', (shared: PropagationProblem) => {
  const problem = { ...shared, sources: shared.sources.map(revivedSource) };
  return (photo: Raster, { arena, monitor }) => propagateLabels(arena, photo, problem, monitor);
});
