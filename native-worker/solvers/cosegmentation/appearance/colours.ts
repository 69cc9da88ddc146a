// Colour models that can be pooled over any number of photographs: smoothed histograms.
import { type Arena, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { opponentAxes, projectColours } from '../../imaging/opponent.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';

/** As sums of red, green and blue: a middling colour, and one so dark that its tint is mostly noise. */
const [MIDDLE, DARK] = [400, 150];
/** The tint that lies half way from grey to the strongest. */
const HALF_STRENGTH = 0.4;

/** Brightness and two opponent colours, each from -1 to 1. Shade dulls a colour, so the latter are relative to the first. */
export function compressedOpponents(arena: Arena, { width, height, data }: Rgb8): Field {
  const colours = Field.zeros(arena, width * height, 3);
  const [brightness, redGreen, yellowBlue] = [0, 1, 2].map((axis) => colours.plane(axis));
  projectColours(data, opponentAxes('blue', [1, 1, 1]), [brightness, redGreen, yellowBlue]);
  for (let pixel = 0; pixel < colours.count; pixel++) {
    const sum = brightness[pixel];
    const gain = Math.sqrt((MIDDLE + DARK) / (sum + DARK)) / 255;
    const red = gain * redGreen[pixel];
    const yellow = (gain * yellowBlue[pixel]) / Math.sqrt(3);
    // Faint tints tell things apart as well as strong ones do, so strong ones are drawn together.
    const spread = 1 / (HALF_STRENGTH + Math.sqrt(red * red + yellow * yellow));
    brightness[pixel] = 2 * (sum / 765) ** 0.75 - 1;
    redGreen[pixel] = red * spread;
    yellowBlue[pixel] = yellow * spread;
  }
  return colours;
}

const SIDE = 32;
const CELLS = SIDE ** 3;
/** How often the counts are averaged with their neighbours along each axis. Brightness varies most between photographs. */
const SMOOTHING = [1, 1, 3];
/** The share of a cell that a label is given for a colour that it has never had. */
const UNSEEN = 1e-5;

/** Each pixel's cell of the histograms. */
export function colourCells(arena: Arena, colours: Field): Uint16Array {
  const cells = arena.u16(colours.count);
  for (let axis = 0; axis < 3; axis++) {
    const values = colours.plane(axis);
    for (let pixel = 0; pixel < cells.length; pixel++)
      cells[pixel] = SIDE * cells[pixel] + Math.min(Math.floor(((values[pixel] + 1) * SIDE) / 2), SIDE - 1);
  }
  return cells;
}

/** For each of the label values, the share of its pixels that has each colour. All zeros for one that is absent. */
export function colourShares(arena: Arena, cells: Uint16Array, labels: Uint8Array, values: number[]): Field {
  const shares = Field.zeros(arena, CELLS, values.length);
  values.forEach((value, place) => {
    const counts = shares.plane(place);
    let total = 0;
    for (let pixel = 0; pixel < cells.length; pixel++) {
      if (labels[pixel] !== value) continue;
      counts[cells[pixel]]++;
      total++;
    }
    shares.planes(place).setScaled(1 / (total || 1), shares.planes(place));
  });
  SMOOTHING.forEach((passes, axis) => {
    for (let pass = 0; pass < passes; pass++)
      parallel.averageHistograms(values.length, 1, shares.data, SIDE, SIDE ** axis);
  });
  return shares;
}

/** The logarithm of each label's share at each pixel's colour. */
export function colourScores(arena: Arena, shares: Field, cells: Uint16Array): Field {
  const scores = shares.selectPoints(arena, cells);
  return scores.setLog(1, scores, UNSEEN);
}

/** Bhattacharyya's coefficient: 1 for the same colours, and 0 for none in common. */
export function colourOverlap(first: Float32Array, second: Float32Array): number {
  let sum = 0;
  for (let cell = 0; cell < CELLS; cell++) sum += Math.sqrt(first[cell] * second[cell]);
  return sum;
}
