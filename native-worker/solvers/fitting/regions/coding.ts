// The description length of a picture: equations 39 (lossless) and 40 (rate-distortion) of Delong, Osokin, Isack and
// Boykov (2012). Regions are found at a working size, and the bits are then counted on every pixel.
import type { Coding, RegionsOptions } from '../../../tools/structures/api/regions.ts';
import { gridEdges } from '../../graphcut/grid-edges.ts';
import { type LabelMap, resizeLabels } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { segmentCoarseToFine, type RegionLabelling } from './coarse-to-fine.ts';
import { codeFor, histogramsOf } from './histograms.ts';
import { UNITS } from './models.ts';
import type { RegionEnergy } from './partition.ts';
import type { BytePicture } from './pictures.ts';

const WORKING_PIXELS = 160_000;
/** The paper's figures. Half a switch is charged along rows and half along columns, as either may be the order. */
export const [BITS_PER_SWITCH, BITS_PER_HISTOGRAM] = [12, 1000];

export interface CodedPicture {
  coding: Coding;
  reconstruction: BytePicture;
}

/** The bits that a squared grey level is worth, such that fine even steps would leave an error of `tolerance`. */
export const errorWeightFor = (tolerance: number): number => 1 / (2 * Math.LN2 * tolerance ** 2);

function boundaryLength({ width, data }: LabelMap): number {
  let length = 0;
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (pixel % width && data[pixel] !== data[pixel - 1]) length++;
    if (pixel >= width && data[pixel] !== data[pixel - width]) length++;
  }
  return length;
}

/** Codes the picture with a histogram for each channel of each region. */
export function descriptionLength(
  picture: BytePicture,
  labels: LabelMap,
  errorWeight: number,
  monitor: Monitor,
): CodedPicture {
  const { channels, data } = picture;
  const count = labels.data.reduce((most, label) => Math.max(most, label));
  const codes = Array.from({ length: count }, (_, index) => {
    monitor(index / count);
    return histogramsOf(picture, labels.data, index + 1).map((counts) => codeFor(counts, errorWeight));
  });
  const written = new Uint8Array(data.length);
  let [intensities, squares] = [0, 0];
  for (let at = 0; at < data.length; at++) {
    const code = codes[labels.data[Math.floor(at / channels)] - 1][at % channels];
    written[at] = code.written[data[at]];
    intensities += code.bits[written[at]];
    squares += (written[at] - data[at]) ** 2;
  }
  const [switches, models] = [(BITS_PER_SWITCH / 2) * boundaryLength(labels), BITS_PER_HISTOGRAM * channels * count];
  const total = intensities + switches + models;
  return {
    reconstruction: { ...picture, data: written },
    coding: {
      bits: { intensities, switches, models, total },
      bitsPerPixel: total / labels.data.length,
      ratio: (8 * data.length) / total,
      error: Math.sqrt(squares / data.length),
    },
  };
}

/** Finds the regions that describe the picture in the fewest bits, exactly or within about `tolerance` grey levels. */
export function codeRegions(
  picture: BytePicture,
  options: RegionsOptions & { seed: number },
  monitor: Monitor,
): RegionLabelling & CodedPicture {
  const errorWeight = options.method === 'lossy' ? errorWeightFor(options.tolerance) : Infinity;
  const energyOf = (level: BytePicture): RegionEnergy => {
    const { width, height, channels } = level;
    // One pixel here stands for many, so boundaries and models are cheaper in proportion.
    const share = (width * height) / (picture.width * picture.height);
    return {
      picture: level,
      errorWeight,
      edges: gridEdges(level, () => UNITS * options.coherence * (BITS_PER_SWITCH / 2) * Math.sqrt(share)),
      labelCost: Math.round(UNITS * 2 ** -options.detail * BITS_PER_HISTOGRAM * channels * share),
    };
  };
  const regions = segmentCoarseToFine(
    picture,
    energyOf,
    { pixels: WORKING_PIXELS, seed: options.seed },
    during(monitor, 0, 0.9),
  );
  const labels = resizeLabels(regions.labels, picture);
  return { ...regions, labels, ...descriptionLength(picture, labels, errorWeight, during(monitor, 0.9, 1)) };
}
