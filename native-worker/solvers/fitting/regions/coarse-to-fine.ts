import { sizeWithin } from '../../../api/geometry.ts';
import type { StopReason } from '../../../api/operation.ts';
import { Arena } from '../../../parallel/index.ts';
import { countLabels, mapLabels } from '../../imaging/labels.ts';
import { type LabelMap, resizeLabels } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { Random } from '../../random.ts';
import { UNITS } from './models.ts';
import { type RegionEnergy, partition } from './partition.ts';
import { type BytePicture, shrinkPicture } from './pictures.ts';

export interface RegionLabelling {
  labels: LabelMap;
  energies: number[];
  stopReason: StopReason;
}

const SEARCHED_PIXELS = 20_000;
const SEARCH = { rounds: 12, patches: 20 };
const REFINEMENT = { rounds: 6, patches: 0 };

/** Labels from 1, for the largest region first. */
function bySize(labelling: Int32Array): Uint8Array {
  const labels = new Uint8Array(labelling);
  const sizes = countLabels(labels);
  const order = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
  using arena = new Arena();
  return mapLabels(
    arena,
    labels,
    sizes.map((_, label) => order.indexOf(label) + 1),
  ).slice();
}

/** Looks for the models in a small copy of the picture, then settles them and their regions on `pixels` at most. */
export function segmentCoarseToFine(
  picture: BytePicture,
  energyOf: (picture: BytePicture) => RegionEnergy,
  { pixels, seed }: { pixels: number; seed: number },
  monitor: Monitor,
): RegionLabelling {
  const random = new Random(seed);
  const [small, working] = [SEARCHED_PIXELS, pixels].map((most) => shrinkPicture(picture, sizeWithin(picture, most)));
  const whole = new Int32Array(small.width * small.height);
  const found = partition(energyOf(small), whole, SEARCH, random, during(monitor, 0, 0.5));
  const start = Int32Array.from(resizeLabels({ ...small, data: bySize(found.labelling) }, working).data);
  const { labelling, energies, stopReason } = partition(
    energyOf(working),
    start,
    REFINEMENT,
    random,
    during(monitor, 0.5, 1),
  );
  const labels = { width: working.width, height: working.height, data: bySize(labelling) };
  return { labels, energies: energies.map((energy) => energy / UNITS), stopReason };
}
