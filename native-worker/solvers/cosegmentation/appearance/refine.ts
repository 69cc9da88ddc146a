// From a miniature's labels to the photograph's: a dense CRF at a working size, then the boundary level by level.
import { crfOptions } from '../../../tools/segment/api/crf.ts';
import type { MaskOptions } from '../../../tools/match/api/set-masks.ts';
import { Arena, defineTask } from '../../../parallel/index.ts';
import { buildCrf, Field, solveCrf } from '../../crf/index.ts';
import { mapLabels } from '../../imaging/labels.ts';
import type { Raster } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { setExcess } from '../../segmentation/costs.ts';
import { enlarge } from '../../segmentation/enlarge.ts';
import { ColourPyramid, patchWithin } from '../../segmentation/pyramid.ts';
import type { MiniatureCut } from './cut.ts';
import { blurField, indicatorsOf, resizeField } from './planes.ts';

/** With more labels than this, the working size shrinks to keep time and memory the same. */
const USUAL_LABELS = 8;
/** The CRF's unaries favour the cut by this many nats. They also take in its costs, which bring back thin parts. */
const CUT_WEIGHT = 2;
const UNARY = { weight: 0.3, most: 8 };
const CRF = crfOptions.parse({ appearanceWeight: 6, reach: 6, smoothnessWeight: 1, smoothnessWidth: 1, iterations: 4 });

export interface FullSizeLabels {
  labels: LabelMap;
  /** This is the dense CRF's energy at its working size. */
  energy: number;
}

export function refineToFullSize(
  arena: Arena,
  photo: Raster,
  cut: MiniatureCut,
  values: number[],
  { detail }: MaskOptions,
  monitor: Monitor,
): FullSizeLabels {
  using scratch = new Arena();
  const { width, height } = photo;
  const pyramid = new ColourPyramid(scratch, photo);
  const working = patchWithin(1e6 * detail * Math.min(1, USUAL_LABELS / values.length), { x: 0, y: 0, width, height });
  const coarse = blurField(scratch, indicatorsOf(scratch, cut.data, values), cut, 1);
  coarse.setMix(-CUT_WEIGHT, coarse, UNARY.weight, setExcess(coarse.like(scratch), cut.costs, UNARY.most));
  const unaries = resizeField(scratch, coarse, cut, working);
  const model = buildCrf(scratch, pyramid.level(working.level), CRF, during(monitor, 0, 0.3));
  const { labels, energy } = solveCrf(scratch, { model, unaries }, CRF, during(monitor, 0.3, 0.8));
  const named = mapLabels(scratch, labels, values);
  const { data } = enlarge(scratch, pyramid, working, named, 0, during(monitor, 0.8, 1));
  return { labels: { width, height, data: arena.copy(data) }, energy };
}

export const refineCut = defineTask(
  'refineCut',
  ({ values, options }: { values: number[]; options: MaskOptions }) =>
    ({ photo, cut }: { photo: Raster; cut: MiniatureCut }, { arena, monitor }) =>
      refineToFullSize(arena, photo, { ...cut, costs: Field.of(cut.costs) }, values, options, monitor),
);
