import type { LabelRuns } from '../../../tools/segment/api/segment.ts';
import { type Arena, defineTask } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { bhattacharyya } from '../../imaging/colour-histogram.ts';
import type { Raster } from '../../imaging/raster.ts';
import { resizeLabels } from '../../imaging/resize.ts';
import { fromRuns } from '../../segmentation/runs.ts';
import { colourShares } from '../appearance/colours.ts';
import { type AppearanceExample, exampleOf } from '../appearance/unaries.ts';
import { type Miniature, miniatureOf, revivedMiniature } from '../appearance/miniature.ts';
import { type KeypointImage, keypointImageOf } from './motions.ts';

/** A marked photograph, ready to be learnt from and aligned to. */
export interface LabelledSource extends AppearanceExample, KeypointImage {
  /** These have the photograph's size. */
  marking: LabelRuns;
  /** The shares of the whole photograph's colours. */
  histogram: Float32Array;
}

const histogramOfWhole = (arena: Arena, { cells }: Miniature): Float32Array =>
  colourShares(arena, cells, new Uint8Array(cells.length), [0]).data;

/** `values` are the labels of all the sources, in rising order. Pixels with any other value teach nothing. */
export function sourceOf(arena: Arena, photo: Raster, marking: LabelRuns, values: number[]): LabelledSource {
  const view = keypointImageOf(arena, photo);
  const miniature = miniatureOf(arena, view.image);
  const example = exampleOf(arena, miniature, resizeLabels(fromRuns(marking), miniature).data, values);
  return { ...view, ...example, marking, histogram: histogramOfWhole(arena, miniature) };
}

export const learnSource = defineTask(
  'learnSource',
  (values: number[]) =>
    ({ photo, marking }: { photo: Raster; marking: LabelRuns }, { arena }) =>
      sourceOf(arena, photo, marking, values),
);

/** Gives a source that has passed between threads the methods of its fields again. */
export const revivedSource = (source: LabelledSource): LabelledSource => ({
  ...source,
  miniature: revivedMiniature(source.miniature),
  colours: Field.of(source.colours),
});

/** The sources whose colours are most like the target's come first. */
export function byColourSimilarity(arena: Arena, sources: LabelledSource[], target: Miniature): LabelledSource[] {
  const histogram = histogramOfWhole(arena, target);
  return sources
    .map((source) => ({ source, overlap: bhattacharyya(source.histogram, histogram) }))
    .sort((a, b) => b.overlap - a.overlap)
    .map(({ source }) => source);
}
