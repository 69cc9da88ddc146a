// What a region's appearance is modelled by, and every pixel's cost under such a model.
import { type Arena, defineTask, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/field.ts';
import { fitMixture } from '../../segmentation/mixture.ts';
import { codeFor, costsUnder, histogramsOf, smoothed } from './histograms.ts';
import type { BytePicture } from './pictures.ts';

/** This many of the optimiser's integers make one nat, or one bit. */
export const UNITS = 32;

export interface RegionAppearance {
  picture: BytePicture;
  /** With this, a model is a code, and costs are bits: see `codeFor`. Without it, costs are negative log-likelihoods. */
  errorWeight?: number;
}

export interface RegionSample {
  /** The model is of the pixels where this is 1. */
  chosen: Uint8Array;
  /** A model of a patch must be broad enough to suit colours that the patch only nearly has. */
  isPatch?: boolean;
}

type CostWriter = (sample: RegionSample, costs: Int32Array) => void;

const COMPONENTS = 3;
/** Differences of colour of fewer grey levels than this make no region. */
const COLOUR_NOISE = 5;
/** One odd pixel can cost at most this many nats. */
const MAX_DATA_COST = 20;
/** A patch's code is smoothed over this many grey levels. */
const PATCH_BLUR = 3;

function byMixture(arena: Arena, { data }: BytePicture): CostWriter {
  const colours = Field.zeros(arena, data.length / 3, 3);
  const samples = arena.share(data);
  for (let channel = 0; channel < 3; channel++)
    parallel.mixChannels(colours.count, 1 << 16, samples, 1, 3, channel, 1, 1 / COLOUR_NOISE, colours.plane(channel));
  const nats = Field.zeros(arena, colours.count);
  return ({ chosen }, costs) => {
    fitMixture(colours, chosen, 1, COMPONENTS, nats);
    parallel.roundCosts(costs.length, 1 << 15, nats.data, MAX_DATA_COST, UNITS, costs);
  };
}

function byHistograms({ picture, errorWeight }: RegionAppearance): CostWriter {
  const isCode = errorWeight !== undefined;
  return ({ chosen, isPatch }, costs) => {
    const blur = isCode ? isPatch && PATCH_BLUR : COLOUR_NOISE;
    const codes = histogramsOf(picture, chosen, 1).map((counts) =>
      codeFor(blur ? smoothed(counts, blur) : counts, errorWeight ?? Infinity),
    );
    costs.set(costsUnder(picture, codes, isCode ? UNITS : UNITS * Math.LN2));
  };
}

/** Fits a model to a sample, and gives every pixel's cost under it. */
export const regionCostsTask = defineTask('regionCosts', (appearance: RegionAppearance, groupArena) => {
  const { picture, errorWeight } = appearance;
  const write =
    errorWeight === undefined && picture.channels === 3 ? byMixture(groupArena, picture) : byHistograms(appearance);
  return (sample: RegionSample, { arena }) => {
    const costs = arena.i32(picture.width * picture.height);
    write(sample, costs);
    return costs;
  };
});
