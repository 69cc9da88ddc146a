// The first guess at the subject, by GrabCut on superpixels: Taniai et al., supplement C. Costs are in nats per pixel.
import { Arena, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { GRID_STEPS, GraphFlow } from '../../graphcut/max-flow.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import type { Colours } from './colours.ts';
import { type Layer, summed } from './layer.ts';
import type { Partition } from './slic.ts';

/** Below the first ratio a region is a seed of the subject, and above the second of the background. */
const SEED_RATIOS = [0.05, 0.95];
/** The same for the regions that the first colours are learned from. */
const MASK_RATIOS = [0.7, 0.85];
const BORDER_WIDTH = 20;
const UNREACHED = 1e9;

/** Equation A33: near 1 where the picture's border can be reached with little change of colour, and near 0 elsewhere. */
export function borderLikeness({ width, height, data }: Rgb8): Float32Array {
  using scratch = new Arena();
  const count = width * height;
  const [colours, steps, distances] = [3, GRID_STEPS.length, 1].map((planes) => Field.zeros(scratch, count, planes));
  for (let c = 0; c < 3; c++) {
    const plane = colours.plane(c);
    for (let pixel = 0; pixel < count; pixel++) plane[pixel] = data[3 * pixel + c];
  }
  parallel.addStepLengths(GRID_STEPS.length, 1, width, height, colours.strideBytes, 3, colours.data, 1, steps.data);
  const meanStep = steps.dot(steps.like(scratch).fill(1)) / (GRID_STEPS.length * count) || 1;
  for (let y = 1; y < height - 1; y++) distances.data.fill(UNREACHED, y * width + 1, (y + 1) * width - 1);
  parallel.spreadDistances(1, 1, width, height, distances.strideBytes, steps.data, 2, distances.data);
  return distances.plane(0).map((distance) => Math.exp(-((distance / meanStep) ** 2) / BORDER_WIDTH));
}

/** The regions on the subject's side of the cheapest cut. `costs` are what being the subject costs each in all. */
export function cutRegions({ count, borders }: Layer, costs: Float32Array, coherence: number): Uint8Array {
  using scratch = new Arena();
  const network = new GraphFlow(scratch, { nodes: count, edges: borders.count });
  network.connect(count, scratch.copy(borders.ends));
  network.addEdges(scratch.copy(Int32Array.from(borders.weights, (weight) => coherence * weight)));
  network.setTerminals(scratch.copy(Int32Array.from(costs, (cost) => -cost)));
  network.solve();
  return network.sourceSide(scratch.u8(count)).slice();
}

export interface Cues {
  /** For each superpixel, the fused ratio of its best match's distance to its worst's. */
  ratios: Float32Array;
  /** The mean of `borderLikeness` in each. */
  border: Float32Array;
  /** What anything else makes the subject cost in each, per pixel. */
  priors: Float32Array;
}

/** Which superpixels are the subject, and what each pixel's colour then costs it. */
export function grabCutRegions(
  layer: Layer,
  superpixels: Partition,
  colours: Colours,
  { ratios, border, priors }: Cues,
) {
  const isInland = (region: number): boolean => border[region] <= 0.5;
  const strength = 10;
  const fixed = ratios.map((ratio, region) => {
    const seed = ratio > SEED_RATIOS[1] ? 1 : -Number(ratio < SEED_RATIOS[0] && isInland(region));
    return layer.areas[region] * (strength * seed + 10 * border[region] + priors[region]);
  });
  let subject: Uint8Array = Uint8Array.from(ratios, (ratio, region) =>
    Number(ratio < MASK_RATIOS[0] && isInland(region) && priors[region] <= 0),
  );
  let background: Uint8Array = Uint8Array.from(ratios, (ratio, region) =>
    Number(ratio > MASK_RATIOS[1] || priors[region] > 0),
  );
  for (let round = 1; ; round++) {
    const costs = colours.costs(superpixels, subject, background);
    if (round > 2) return { subject, costs };
    const totals = summed(costs, superpixels).map((cost, region) => 1 * cost + fixed[region]);
    subject = cutRegions(layer, totals, 20);
    background = subject.map((flag) => 1 - flag);
  }
}
