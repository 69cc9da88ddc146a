import type { KernelOptions, Normalisation } from '../../api/crf.ts';
import type { Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import type { Raster } from '../imaging/raster.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { pixelFeatures } from './features.ts';
import { Field } from './field.ts';
import { ExactFilter } from './filters/exact.ts';
import type { Filter, Scales } from './filters/filter.ts';
import { GridGaussian } from './filters/grid-gaussian.ts';
import { Lattice } from './filters/lattice.ts';

/** One weighted, normalised kernel of a model. */
export interface Term extends Scales {
  filter: Filter;
  /** The sums of the bare kernel's rows. */
  sums: Field;
}

export function weighTerm(arena: Arena, filter: Filter, count: number, weight: number, how: Normalisation): Term {
  const [before, after, sums] = [0, 0, 0].map(() => Field.zeros(arena, count));
  before.plane(0).fill(1);
  filter.add(before, sums, { before, after: before });
  const [, grain] = sums.range;
  if (how === 'none' || how === 'global')
    after.setScaled(how === 'none' ? weight : (weight * count) / sums.dot(before), before);
  else parallel.crfReciprocal(count, grain, sums.data, how === 'symmetric', weight, after.data);
  if (how === 'symmetric') parallel.crfReciprocal(count, grain, sums.data, true, 1, before.data);
  // The padding must send nothing.
  before.data.fill(0, count);
  after.data.fill(0, count);
  return { filter, before, after, sums };
}

/**
 * The pairwise part of a fully connected CRF: the matrix K of how strongly each pair of points wants one label.
 * It knows nothing of labels or unaries, so it is built once and serves any number of solves.
 */
export class CrfModel {
  /** The sums of K's rows. */
  readonly degree: Field;
  /** K's diagonal, which is only estimated where a filter is approximate. No labelling's energy depends on it. */
  readonly diagonal: Field;

  constructor(
    arena: Arena,
    readonly count: number,
    readonly terms: Term[],
  ) {
    using scratch = new Arena();
    this.degree = Field.zeros(arena, count);
    this.diagonal = Field.zeros(arena, count);
    this.add(Field.zeros(scratch, count).fill(1), this.degree);
    const [, grain] = this.degree.range;
    for (const { sums, before, after } of terms)
      parallel.crfAddDiagonal(count, grain, sums.data, before.data, after.data, this.diagonal.data);
  }

  /** Adds K's product with each plane of `source` to `target`. */
  add(source: Field, target: Field): void {
    for (const term of this.terms) term.filter.add(source, target, term);
  }
}

/** The appearance kernel's standard deviation in pixels. */
export const reachInPixels = ({ reach }: Pick<KernelOptions, 'reach'>, { width, height }: Size): number =>
  Math.max(0.5, (reach / 100) * Math.max(width, height));

/** The two kernels of Krähenbühl and Koltun (NIPS 2011) over an image's pixels: position with colour, and position. */
export function buildCrf(
  arena: Arena,
  image: Raster,
  options: KernelOptions,
  monitor: Monitor = unmonitored,
): CrfModel {
  const { appearanceWeight, colourWidth, smoothnessWeight, smoothnessWidth, normalisation } = options;
  const count = image.width * image.height;
  const exact = options.filter === 'exact';
  const terms: Term[] = [];
  if (appearanceWeight > 0) {
    using scratch = new Arena();
    const features = pixelFeatures(exact ? arena : scratch, image, reachInPixels(options, image), colourWidth);
    const filter = exact ? new ExactFilter(features) : new Lattice(arena, features, monitor);
    terms.push(weighTerm(arena, filter, count, appearanceWeight, normalisation));
  }
  if (smoothnessWeight > 0) {
    const filter = exact
      ? new ExactFilter(pixelFeatures(arena, image, smoothnessWidth))
      : new GridGaussian(arena, image, smoothnessWidth);
    terms.push(weighTerm(arena, filter, count, smoothnessWeight, normalisation));
  }
  return new CrfModel(arena, count, terms);
}
