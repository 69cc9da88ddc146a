import type { Size } from '../../api/geometry.ts';
import type { Edges } from './energy.ts';
import { GRID_STEPS } from './max-flow.ts';

/** The weight between two neighbouring pixels, numbered row by row, which lie 1 or √2 apart. It is rounded. */
export type EdgeWeight = (pixel: number, neighbour: number, distance: number) => number;

/** The edges of a grid of pixels. Those without weight are left out. */
export function gridEdges({ width, height }: Size, weigh: EdgeWeight, neighbours: 4 | 8 = 4): Edges {
  const steps = GRID_STEPS.slice(0, neighbours / 2).map(([x, y]) => ({ x, y, distance: Math.hypot(x, y) }));
  const ends = new Int32Array(width * height * neighbours);
  const weights = new Int32Array(ends.length / 2);
  let count = 0;
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      for (const step of steps) {
        if (x + step.x < 0 || x + step.x >= width || y + step.y >= height) continue;
        const neighbour = pixel + step.y * width + step.x;
        weights[count] = Math.round(weigh(pixel, neighbour, step.distance));
        ends[2 * count] = pixel;
        ends[2 * count + 1] = neighbour;
        if (weights[count] > 0) count++;
      }
    }
  }
  return { ends: ends.subarray(0, 2 * count), weights: weights.subarray(0, count) };
}

export interface ContrastCue {
  /** Pixels are similar if the root mean square difference of their channels is no larger. */
  threshold: number;
  similar: number;
  different: number;
}

/** Boykov, Veksler and Zabih's static cue: a boundary costs less where the picture has one. Channels are interleaved. */
export function contrastCue(samples: ArrayLike<number>, channels: number, cue: ContrastCue): EdgeWeight {
  return (pixel, neighbour, distance) => {
    let squares = 0;
    for (let c = 0; c < channels; c++)
      squares += (samples[pixel * channels + c] - samples[neighbour * channels + c]) ** 2;
    return (squares <= channels * cue.threshold ** 2 ? cue.similar : cue.different) / distance;
  };
}
