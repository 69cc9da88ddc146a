import type { KernelOptions } from '../../tools/segment/api/crf.ts';
import type { Size } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import type { Raster } from '../imaging/raster.ts';
import { during, type Monitor, unmonitored } from '../monitor.ts';
import { pixelFeatures } from './features.ts';
import type { Field } from './field.ts';
import { ExactFilter } from './filters/exact.ts';
import type { Filter } from './filters/filter.ts';
import { GridGaussian } from './filters/grid-gaussian.ts';
import { Lattice } from './filters/lattice.ts';
import { gaussianNystrom } from './filters/nystrom.ts';
import { KernelMatrix, rowSums, type Term, weighTerm } from './kernel-matrix.ts';

export interface GaussianTerm extends Term {
  kind: 'appearance' | 'smoothness';
  /** The features are made again when needed, because few solvers need them and they are large. */
  features(arena: Arena): Field;
}

/** A fully connected CRF over an image's pixels. It knows no labels or unaries, so one serves any number of solves. */
export class CrfModel extends KernelMatrix<GaussianTerm> {
  constructor(
    arena: Arena,
    readonly image: Raster,
    readonly options: KernelOptions,
    terms: GaussianTerm[],
  ) {
    super(arena, image.width * image.height, terms);
  }

  /**
   * The same with a Nyström appearance kernel. It keeps these scales, because its own row sums may be negative.
   * The smoothness kernel is far from low rank, and stays as it is.
   */
  lowRank(arena: Arena, monitor: Monitor): CrfModel {
    const terms = this.terms.map((term) => {
      if (term.kind !== 'appearance') return term;
      using scratch = new Arena();
      const filter = gaussianNystrom(arena, term.features(scratch), this.options.rank, monitor);
      return { ...term, filter, sums: rowSums(arena, filter, this.count) };
    });
    return new CrfModel(arena, this.image, { ...this.options, filter: 'nystrom' }, terms);
  }
}

/** The appearance kernel's standard deviation in pixels. */
export const reachInPixels = ({ reach }: Pick<KernelOptions, 'reach'>, { width, height }: Size): number =>
  Math.max(0.5, (reach / 100) * Math.max(width, height));

/**
 * Builds the pairwise kernel of Krähenbühl and Koltun (NIPS 2011, equation 3) over an image's pixels:
 *
 *   Kᵢⱼ = w₁ exp(-|pᵢ - pⱼ|² / 2θα² - |Iᵢ - Iⱼ|² / 2θβ²) + w₂ exp(-|pᵢ - pⱼ|² / 2θγ²)
 *
 * Of `options`, `appearanceWeight` is w₁, `reach` is θα in percent of the longer side, `colourWidth` is θβ in levels
 * out of 255, `smoothnessWeight` is w₂, and `smoothnessWidth` is θγ in pixels. Each Gaussian is scaled as
 * `normalisation` says before it is weighted, and `filter` chooses how products with it are computed.
 */
export function buildCrf(
  arena: Arena,
  raster: Raster,
  options: KernelOptions,
  monitor: Monitor = unmonitored,
): CrfModel {
  const { appearanceWeight, colourWidth, smoothnessWeight, smoothnessWidth, normalisation } = options;
  const { width, height, channels } = raster;
  const image = { width, height, channels, data: arena.copy(raster.data) };
  const terms: GaussianTerm[] = [];
  const addTerm = (term: Omit<GaussianTerm, keyof Term>, weight: number, fastFilter: () => Filter): void => {
    if (weight === 0) return;
    const filter = options.filter === 'exact' ? new ExactFilter(term.features(arena)) : fastFilter();
    terms.push({ ...term, ...weighTerm(arena, filter, width * height, weight, normalisation) });
  };

  const appearance = (owner: Arena): Field => pixelFeatures(owner, image, reachInPixels(options, image), colourWidth);
  addTerm({ kind: 'appearance', features: appearance }, appearanceWeight, () =>
    Lattice.over(arena, appearance, during(monitor, 0, 0.5)),
  );
  const position = (owner: Arena): Field => pixelFeatures(owner, image, smoothnessWidth);
  addTerm(
    { kind: 'smoothness', features: position },
    smoothnessWeight,
    () => new GridGaussian(arena, image, smoothnessWidth),
  );

  const model = new CrfModel(arena, image, options, terms);
  return options.filter === 'nystrom' ? model.lowRank(arena, during(monitor, 0.5, 1)) : model;
}
