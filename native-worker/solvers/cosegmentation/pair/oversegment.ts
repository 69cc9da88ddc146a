// All that a direction knows of its picture before any matching: its superpixels, and their colours and locations.
import { type Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import { colourBinsOf, ColourModel } from './colours.ts';
import { meansOver, mergedLayer, pixelLayer, type RegionLayer, weighByContrast } from './layer.ts';
import { type LocationCues, locationCuesOf } from './location-cues.ts';
import type { WorkingPicture } from './picture.ts';
import { type Partition, slic } from './slic.ts';

export interface Oversegmentation {
  pixels: RegionLayer;
  superpixels: Partition;
  /** This is the layer of the superpixels. */
  base: RegionLayer;
  place: LocationCues;
  colourBins: Uint16Array;
  /** These are the superpixels' histograms over the picture's palette. */
  colourCounts: Float32Array;
}

const oversegmentPicture = defineTask(
  'oversegmentPicture',
  (wanted: number) =>
    (picture: WorkingPicture, { arena, monitor }): Oversegmentation => {
      const { count, owners } = slic(picture, wanted);
      const superpixels = { count, owners: arena.copy(owners) };
      monitor(0.4);
      const pixels = { ...pixelLayer(arena, picture), parents: superpixels.owners };
      const base = mergedLayer(pixels, superpixels);
      const meanColours = meansOver(picture.data, superpixels, base);
      weighByContrast(base.borders, meanColours);
      monitor(0.7);
      const place = locationCuesOf(picture, superpixels, base, meanColours);
      const colourBins = colourBinsOf(arena, picture);
      return {
        pixels,
        superpixels,
        base,
        place,
        colourBins,
        colourCounts: new ColourModel(colourBins).histograms(superpixels),
      };
    },
);

/** Divides each picture into about `superpixels` regions. */
export const oversegment = (
  arena: Arena,
  pictures: WorkingPicture[],
  superpixels: number,
  monitor: Monitor,
): Oversegmentation[] => runTasks(arena, oversegmentPicture, superpixels, pictures, monitor);
