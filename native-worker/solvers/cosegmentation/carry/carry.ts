// Carries labels from marked photographs to another: by alignment at the pixels where one of them lines up with it, and
// by appearance at the rest.
import type { PropagateOptions } from '../../../tools/match/api/set-masks.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { type Judgement, judgeMask } from '../appearance/confidence.ts';
import { cutMiniature } from '../appearance/cut.ts';
import { evidenceFrom } from '../appearance/evidence.ts';
import { miniatureOf } from '../appearance/miniature.ts';
import { sharpen } from '../appearance/sharpen.ts';
import { AlignedLabels } from './aligned-labels.ts';
import { findMotions, viewOf } from './motions.ts';
import { overlayOf } from './overlay.ts';
import { byLikeness, type Source } from './source.ts';

/** Of the sources most like a photograph, how many it learns from and how many it is aligned to. */
const [MOST_EXAMPLES, MOST_ALIGNED] = [6, 2];
/** The share of the subject that must be copied from a source for it to count as carried by alignment. */
const MOSTLY = 0.8;

export interface CarryTask {
  sources: Source[];
  /** The labels that they use between them, in rising order. */
  values: number[];
  options: PropagateOptions;
  seed: number;
}

export interface Carried extends Judgement {
  /** At the photograph's size. All zero if the verdict is `failed`. */
  labels: LabelMap;
  route: 'alignment' | 'appearance';
  /** The place of the source that is most like the photograph. */
  source: number;
}

export function carryLabels(photo: Raster, { sources, values, options, seed }: CarryTask, monitor: Monitor): Carried {
  using scratch = new Arena();
  const view = viewOf(scratch, photo);
  const target = miniatureOf(scratch, view.image);
  const ranked = byLikeness(scratch, sources, target);
  const source = sources.indexOf(ranked[0]);

  const aligning = during(monitor, 0.1, 0.4);
  const overlays = ranked.slice(0, options.route === 'auto' ? MOST_ALIGNED : 0).flatMap((each, index, { length }) => {
    const labels = { ...each.miniature, data: each.labels };
    const motions = findMotions(each, labels, view, seed, during(aligning, index / length, (index + 1) / length));
    return motions.map((motion) => overlayOf(each, target, view, motion));
  });
  const aligned = new AlignedLabels(overlays, target);
  const evidence = evidenceFrom(scratch, target, ranked.slice(0, MOST_EXAMPLES), values, during(monitor, 0.4, 0.5));
  if (overlays.length > 0) aligned.overrule(evidence.costs, values);
  const cut = cutMiniature(scratch, target, evidence.costs, values, options, during(monitor, 0.5, 0.6));
  const { labels } = sharpen(photo, cut, values, options, during(monitor, 0.6, 0.9));

  const copied = aligned.copyInto(labels, cut.data, during(monitor, 0.9, 1));
  if (copied >= MOSTLY) {
    const reason = `${Math.round(100 * copied)}% of the subject lines up with the marked one.`;
    return { labels, source, route: 'alignment', verdict: 'aligned', reason, confidence: copied };
  }
  const judgement = judgeMask(evidence, cut.data, values, 'the marked subject');
  if (judgement.verdict === 'failed') labels.data.fill(0);
  return { labels, source, route: 'appearance', ...judgement };
}
