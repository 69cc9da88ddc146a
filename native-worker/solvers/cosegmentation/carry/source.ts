import type { LabelRuns } from '../../../tools/segment/api/segment.ts';
import type { Arena } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import { resizeLabels } from '../../imaging/resize.ts';
import { fromRuns } from '../../segmentation/runs.ts';
import { colourOverlap, colourShares } from '../appearance/colours.ts';
import { type Example, exampleOf } from '../appearance/evidence.ts';
import { type Miniature, miniatureOf } from '../appearance/miniature.ts';
import { type View, viewOf } from './motions.ts';

/** A marked photograph, ready to be learnt from and aligned to. */
export interface Source extends Example, View {
  /** At the photograph's size. */
  marking: LabelRuns;
  /** The shares of the whole photograph's colours. */
  palette: Float32Array;
}

const paletteOf = (arena: Arena, { cells }: Miniature): Float32Array =>
  colourShares(arena, cells, new Uint8Array(cells.length), [0]).data;

/** `values` are the labels of all the sources, in rising order. Pixels with any other value teach nothing. */
export function sourceOf(arena: Arena, photo: Raster, marking: LabelRuns, values: number[]): Source {
  const view = viewOf(arena, photo);
  const miniature = miniatureOf(arena, view.image);
  const example = exampleOf(arena, miniature, resizeLabels(fromRuns(marking), miniature).data, values);
  return { ...view, ...example, marking, palette: paletteOf(arena, miniature) };
}

/** The sources whose colours are most like the target's come first. */
export function byLikeness(arena: Arena, sources: Source[], target: Miniature): Source[] {
  const palette = paletteOf(arena, target);
  return sources
    .map((source) => ({ source, overlap: colourOverlap(source.palette, palette) }))
    .sort((a, b) => b.overlap - a.overlap)
    .map(({ source }) => source);
}
