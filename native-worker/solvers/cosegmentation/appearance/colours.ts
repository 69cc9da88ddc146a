// Colour models that can be pooled over any number of photographs: smoothed histograms.
import { type Arena, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import {
  COLOUR_BINS,
  COLOUR_LEVELS,
  colourHistogram,
  type HistogramSmoothing,
} from '../../imaging/colour-histogram.ts';
import { opponentAxes, projectColours } from '../../imaging/opponent.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';

const PIXELS_PER_CHUNK = 1 << 13;

/** Brightness and two opponent colours, each from -1 to 1. Shade dulls a colour, so the latter are relative to the first. */
export function compressedOpponents(arena: Arena, { width, height, data }: Rgb8): Field {
  const colours = Field.zeros(arena, width * height, 3);
  const planes = [0, 1, 2].map((axis) => colours.plane(axis));
  projectColours(data, opponentAxes('blue', [1, 1, 1]), planes);
  parallel.compressOpponents(colours.count, PIXELS_PER_CHUNK, colours.data, colours.strideBytes);
  return colours;
}

/** Brightness varies most between photographs, so it is smoothed most. */
const SMOOTHING: HistogramSmoothing = { passes: [3, 1, 1], border: 'replicate' };
/** The share of a bin that a label is given for a colour that it has never had. */
const UNSEEN = 1e-5;

/** Gives each pixel its bin of the histograms. */
export function colourCells(arena: Arena, colours: Field): Uint16Array {
  const cells = arena.u16(colours.count);
  parallel.binOpponents(colours.count, PIXELS_PER_CHUNK, colours.data, colours.strideBytes, COLOUR_LEVELS, cells);
  return cells;
}

/** For each of the label values, the share of its pixels that has each colour, which is 0 if the label is absent. */
export function colourShares(arena: Arena, cells: Uint16Array, labels: Uint8Array, values: number[]): Field {
  const shares = Field.zeros(arena, COLOUR_BINS, values.length);
  values.forEach((value, place) => {
    const weights = new Float32Array(256).fill(1, value, value + 1);
    colourHistogram(shares.plane(place), { bins: cells, owners: labels, weights }, SMOOTHING);
  });
  return shares;
}

/** The logarithm of each label's share at each pixel's colour. */
export function colourScores(arena: Arena, shares: Field, cells: Uint16Array): Field {
  const scores = shares.selectPoints(arena, cells);
  return scores.setLog(1, scores, UNSEEN);
}
