// What the sources that line up with a photograph say of it, and how that overrules its appearance.
import { compose, resizing, type Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { UNLABELLED } from '../../crf/refine/guess.ts';
import { cellsAlong, type LabelMap } from '../../imaging/resize.ts';
import type { Monitor } from '../../monitor.ts';
import { setExcess } from '../../segmentation/costs.ts';
import { fromRuns } from '../../segmentation/runs.ts';
import { isSubject } from '../appearance/confidence.ts';
import { blurField, indicatorsOf } from '../appearance/planes.ts';
import { labelSampler, type WarpedLabels } from './warped-labels.ts';

/** It costs this many nats to go against a source that lines up. */
const OVERRULING = 8;
/** A pixel with this confidence takes its label straight from the source, unless this share of those near it was cut otherwise. */
const [CONFIDENT, DISPUTED] = [0.5, 0.35];
/** A confident warp gives way to a later one only for this much more confidence, which keeps outlines in one piece. */
const CLEARLY_BETTER = 0.2;

export class AlignedLabels {
  /** Each pixel of the miniature has its most confident warp, that warp's label and that confidence. */
  private readonly places: Uint8Array;
  private readonly labels: Uint8Array;
  private readonly confidence: Float32Array;

  constructor(
    private readonly warps: WarpedLabels[],
    private readonly size: Size,
  ) {
    const count = size.width * size.height;
    const [places, labels, confidence] = [
      new Uint8Array(count),
      new Uint8Array(count).fill(UNLABELLED),
      new Float32Array(count),
    ];
    warps.forEach((warp, place) => {
      for (let pixel = 0; pixel < count; pixel++) {
        if (warp.confidence[pixel] <= confidence[pixel] + (confidence[pixel] > CONFIDENT ? CLEARLY_BETTER : 0))
          continue;
        [places[pixel], labels[pixel], confidence[pixel]] = [place, warp.labels[pixel], warp.confidence[pixel]];
      }
    });
    [this.places, this.labels, this.confidence] = [places, labels, confidence];
  }

  /** Replaces the costs by those of going against these labels, as far as they are trusted. */
  overrule(costs: Field, values: number[]): void {
    using scratch = new Arena();
    const weights = Field.zeros(scratch, costs.count);
    weights.data.set(this.confidence);
    const change = blurField(scratch, indicatorsOf(scratch, this.labels, values), this.size, 0.7);
    change.setMix(-OVERRULING, change, -1, setExcess(costs, costs, OVERRULING));
    costs.add(change.setProduct(change, weights));
  }

  /**
   * Copies the sources' own labels, with all the detail that the user drew, wherever they are trusted and the miniature's
   * `cut` has found nothing against them. Returns the share of the subject that was copied.
   */
  copyInto(labels: LabelMap, cut: Uint8Array, monitor: Monitor): number {
    const { size, places } = this;
    const taken = this.undisputed(cut);
    if (!taken.includes(1)) return 0;
    const samplers = this.warps.map(({ source: { miniature, marking }, toSource }) =>
      labelSampler(fromRuns(marking), compose(resizing(miniature, marking), toSource, resizing(labels, size))),
    );
    const [columns, rows] = [cellsAlong(labels.width, size.width), cellsAlong(labels.height, size.height)];
    let [copied, subject] = [0, 0];
    for (let y = 0, pixel = 0; y < labels.height; y++) {
      monitor(y / labels.height);
      for (let x = 0; x < labels.width; x++, pixel++) {
        const cell = rows[y] * size.width + columns[x];
        const label = taken[cell] ? samplers[places[cell]](x, y) : UNLABELLED;
        if (label !== UNLABELLED) labels.data[pixel] = label;
        if (!isSubject(labels.data[pixel])) continue;
        subject++;
        if (label !== UNLABELLED) copied++;
      }
    }
    return copied / (subject || 1);
  }

  private undisputed(cut: Uint8Array): Uint8Array {
    using scratch = new Arena();
    const { labels, confidence } = this;
    const differs = Field.zeros(scratch, labels.length);
    labels.forEach((label, pixel) => (differs.data[pixel] = Number(label !== cut[pixel] && label !== UNLABELLED)));
    const disputes = blurField(scratch, differs, this.size, 1.5).data;
    return labels.map((_, pixel) => Number(confidence[pixel] > CONFIDENT && disputes[pixel] < DISPUTED));
  }
}
