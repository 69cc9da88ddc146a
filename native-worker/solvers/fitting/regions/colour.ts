// Regions of like appearance, as in section 5.2 of Delong, Osokin, Isack and Boykov (2012): a Gaussian mixture for each
// region of a colour picture, and a histogram for each of a grey one. Departure: boundaries are cheaper along edges.
import type { RegionsOptions } from '../../../tools/structures/api/regions.ts';
import { enlargeLabels } from '../../segmentation/enlarge.ts';
import { gridEdges } from '../../graphcut/grid-edges.ts';
import { during, type Monitor } from '../../monitor.ts';
import { segmentCoarseToFine, type RegionLabelling } from './coarse-to-fine.ts';
import { UNITS } from './models.ts';
import type { RegionEnergy } from './partition.ts';
import { alongEdges, type BytePicture } from './pictures.ts';

const WORKING_PIXELS = 80_000;
/** A region costs this many nats for each pixel of the picture, so that the regions don't depend on its size. */
const LABEL_COST = 0.045;
/** A boundary as long as the picture's side costs this many nats for each pixel of the picture. */
const BOUNDARY_COST = 0.045;

/** Divides the picture into regions by equation 37. `coherence` scales the cost of boundaries, and energies are in nats. */
export function colourRegions(
  picture: BytePicture,
  options: RegionsOptions & { seed: number },
  monitor: Monitor,
): RegionLabelling {
  const energyOf = (level: BytePicture): RegionEnergy => {
    const { width, height } = level;
    const boundary = UNITS * options.coherence * BOUNDARY_COST * Math.sqrt(width * height);
    return {
      picture: level,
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
