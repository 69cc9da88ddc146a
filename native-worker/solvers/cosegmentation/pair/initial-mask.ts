// The first guess at the subject, by GrabCut on superpixels: Taniai et al., supplement C. Costs are in nats per pixel.
import { Arena } from '../../../parallel/index.ts';
import { GraphFlow } from '../../graphcut/max-flow.ts';
import { type RegionLayer, sumsOver } from './layer.ts';
import type { ColourModel } from './colours.ts';
import type { Oversegmentation } from './oversegment.ts';

/** The ratios and `CUE_STRENGTH` are the paper's. Below the first ratio a region is a seed of the subject, and above the second of the background. */
const SEED_RATIOS = [0.05, 0.95];
/** These do the same for the regions that the first colours are learned from. */
const MASK_RATIOS = [0.7, 0.85];
/** What a seed costs the other label, and the most that likeness to the border costs the subject. */
const CUE_STRENGTH = 10;
/** The paper has no centre prior. This one rises by the first figure for each width, and is 0 at the second. */
const [CENTRE_WEIGHT, NEUTRAL_RADIUS] = [6, 0.33];
/** What a pixel of boundary costs between like colours. */
const COHERENCE = 20;
const ROUNDS = 2;

/** The regions on the subject's side of the cheapest cut. `costs` are what being the subject costs each in all. */
export function cutRegions({ count, borders }: RegionLayer, costs: Float32Array): Uint8Array {
  using scratch = new Arena();
  const network = new GraphFlow(scratch, { nodes: count, edges: borders.count });
  network.connect(count, scratch.copy(borders.ends));
  network.addEdges(scratch.copy(Int32Array.from(borders.weights, (weight) => COHERENCE * weight)));
  network.setTerminals(scratch.copy(Int32Array.from(costs, (cost) => -cost)));
  network.solve();
  return network.sourceSide(scratch.u8(count)).slice();
}

/**
 * Which superpixels are the subject, and what each pixel's colour then costs it. `ratios` are, for each superpixel,
 * the fused ratio of its best match's distance to its worst's.
 */
export function grabCutRegions(
  {
    base,
    superpixels,
    colours,
    place,
  }: Pick<Oversegmentation, 'base' | 'superpixels' | 'place'> & { colours: ColourModel },
  ratios: Float32Array,
): { subject: Uint8Array; costs: Float32Array } {
  const isInland = (region: number): boolean => place.border[region] <= 0.5;
  const priors = place.markCosts.map(
    (cost, region) => cost + CENTRE_WEIGHT * (place.offCentre[region] - NEUTRAL_RADIUS),
  );
  const fixed = ratios.map((ratio, region) => {
    const seed = ratio > SEED_RATIOS[1] ? 1 : -Number(ratio < SEED_RATIOS[0] && isInland(region));
    return base.areas[region] * (CUE_STRENGTH * (seed + place.border[region]) + priors[region]);
  });
  let subject: Uint8Array = Uint8Array.from(ratios, (ratio, region) =>
    Number(ratio < MASK_RATIOS[0] && isInland(region) && priors[region] <= 0),
  );
  let background = Uint8Array.from(ratios, (ratio, region) => Number(ratio > MASK_RATIOS[1] || priors[region] > 0));
  for (let round = 1; ; round++) {
    const costs = colours.costs(superpixels, subject, background);
    subject = cutRegions(
      base,
      sumsOver(costs, superpixels).map((cost, region) => cost + fixed[region]),
    );
    if (round === ROUNDS) return { subject, costs };
    background = subject.map((flag) => 1 - flag);
  }
}
