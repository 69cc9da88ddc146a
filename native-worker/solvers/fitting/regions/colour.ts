// Regions of like appearance, as in section 5.2 of Delong, Osokin, Isack and Boykov (2012): a Gaussian mixture for each
// region of a colour picture, and a histogram for each of a grey one. Departure: boundaries are cheaper along edges.
import type { RegionsOptions } from '../../../tools/structures/api/regions.ts';
import { Arena } from '../../../parallel/index.ts';
import { Field } from '../../crf/field.ts';
import { enlargeLabels } from '../../segmentation/enlarge.ts';
import { gridEdges } from '../../graphcut/grid-edges.ts';
import { during, type Monitor } from '../../monitor.ts';
import { fitMixture } from '../../segmentation/mixture.ts';
import { segmentCoarseToFine, type RegionLabelling, UNITS } from './coarse-to-fine.ts';
import { codeFor, costsUnder, histogramsOf, smoothed } from './histograms.ts';
import type { RegionEnergy } from './partition.ts';
import { alongEdges, type BytePicture } from './pictures.ts';

const WORKING_PIXELS = 80_000;
const COMPONENTS = 3;
/** Differences of colour of fewer grey levels than this make no region. */
const COLOUR_NOISE = 5;
/** One odd pixel can cost at most this many nats. */
const MAX_DATA_COST = 20;
/** A region costs this many nats for each pixel of the picture, so that the regions don't depend on its size. */
const LABEL_COST = 0.045;
/** A boundary as long as the picture's side costs this many nats for each pixel of the picture. */
const BOUNDARY_COST = 0.045;

function mixtureCosts(arena: Arena, { data }: BytePicture): RegionEnergy['costsFor'] {
  const colours = Field.zeros(arena, data.length / 3, 3);
  for (let channel = 0; channel < 3; channel++) {
    const plane = colours.plane(channel);
    for (let pixel = 0; pixel < plane.length; pixel++) plane[pixel] = data[3 * pixel + channel] / COLOUR_NOISE;
  }
  const field = Field.zeros(arena, colours.count);
  return (chosen) => {
    fitMixture(colours, chosen, 1, COMPONENTS, field);
    const [nats, costs] = [field.plane(0), new Int32Array(field.count)];
    for (let pixel = 0; pixel < costs.length; pixel++)
      costs[pixel] = Math.round(UNITS * Math.min(nats[pixel], MAX_DATA_COST));
    return costs;
  };
}

function histogramCosts(picture: BytePicture): RegionEnergy['costsFor'] {
  return (chosen) => {
    const codes = histogramsOf(picture, chosen, 1).map((counts) => codeFor(smoothed(counts, COLOUR_NOISE), Infinity));
    return costsUnder(picture, codes, UNITS * Math.LN2);
  };
}

/** Divides the picture into regions by equation 37. `coherence` scales the cost of boundaries, and energies are in nats. */
export function colourRegions(
  picture: BytePicture,
  options: RegionsOptions & { seed: number },
  monitor: Monitor,
): RegionLabelling {
  using arena = new Arena();
  const energyOf = (level: BytePicture): RegionEnergy => {
    const { width, height, channels } = level;
    const boundary = UNITS * options.coherence * BOUNDARY_COST * Math.sqrt(width * height);
    return {
      width,
      height,
      costsFor: channels === 1 ? histogramCosts(level) : mixtureCosts(arena, level),
      edges: gridEdges(level, alongEdges(level, boundary), 8),
      labelCost: Math.round(UNITS * 2 ** -options.detail * LABEL_COST * width * height),
    };
  };
  const regions = segmentCoarseToFine(
    picture,
    energyOf,
    { pixels: WORKING_PIXELS, seed: options.seed },
    during(monitor, 0, 0.7),
  );
  return { ...regions, labels: enlargeLabels(picture, regions.labels, during(monitor, 0.7, 1)) };
}
