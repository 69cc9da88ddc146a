// The inverse compositional steps for a linear appearance model, from Gross, Matthews and Baker, "Active appearance
// models with occlusion" (2006), and Gonzalez-Mora and others, "Efficient image alignment using linear appearance
// models" (2009). The error is picture minus model, so steps have the opposite sign to those printed in both.
import { Matrix } from 'ml-matrix';
import type { AppearanceMethod } from '../../../tools/landmarks/api/appearance.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { dot, plus } from '../../vectors.ts';
import { Cholesky, gramOf, times } from './algebra.ts';
import type { Appearance } from './appearance.ts';
import type { Residual } from './residual.ts';
import { projections, innerProducts, innerProductsBySpan, ImageStack } from './stack.ts';
import type { WarpJacobian } from './warp.ts';

/** The normal equations of a step of the warp, with the appearance eliminated or held still. */
export interface NormalEquations {
  hessian: Matrix;
  /** The right-hand side, JᵀWr. */
  descent: number[];
  /** The change of appearance that goes with a step. */
  appearanceStep?(step: number[]): number[];
}

/** Linearises the cost round a residual, whose appearance it may first improve. */
export type Lineariser = (residual: Residual) => NormalEquations;

interface FittingMethod {
  robust: boolean;
  /** Does whatever doesn't depend on the picture. */
  prepare(arena: Arena, model: Appearance, jacobian: WarpJacobian): Lineariser;
}

/** The steepest-descent images of one appearance: how it changes with each parameter of the warp. */
export function steepestDescentImages(
  arena: Arena,
  { domain }: Appearance,
  image: ImageStack,
  { across, down }: WarpJacobian,
  out = image.like(arena, across.count),
): ImageStack {
  using scratch = new Arena();
  const gradient = domain.gradient(scratch, image);
  const [x, y] = [gradient.slice(0).data, gradient.slice(1).data];
  parallel.multiplyByJacobian(out.count, 4, x, y, image.stride, image.channels, across.data, down.data, out.data);
  return out;
}

/** The mean's steepest-descent images, with the appearance modes projected out (Gross's equation 8). */
function projectedDescentImages(arena: Arena, model: Appearance, jacobian: WarpJacobian): ImageStack {
  const descentImages = steepestDescentImages(arena, model, model.mean, jacobian);
  const coupling = innerProducts(descentImages, model.modes, model.domain.ones);
  for (let parameter = 0; parameter < descentImages.count; parameter++)
    descentImages.slice(parameter).add(model.modes, coupling.getRow(parameter), -1);
  return descentImages;
}

/** Removes the modes from the error, as if all pixels counted alike (equation 17). */
export function normalise(residual: Residual): void {
  const { modes, domain } = residual.model;
  residual.changeAppearance(projections(modes, residual.error, domain.ones));
}

/** Removes the modes from the error under the residual's weights (equation 19). */
export function normaliseRobustly(
  residual: Residual,
  gram = innerProducts(residual.model.modes, residual.model.modes, residual.weights),
): void {
  residual.changeAppearance(
    new Cholesky(gram).solve(projections(residual.model.modes, residual.error, residual.weights)),
  );
}

/**
 * Gauss-Newton over the warp and the appearance together, with the appearance eliminated. Factoring the modes'
 * weighted Gram matrix is what makes them orthonormal under the weights (equation 16).
 */
function jointEquations(
  descentImages: ImageStack,
  { model: { modes }, error, weights }: Residual,
): Required<NormalEquations> {
  const factor = new Cholesky(innerProducts(modes, modes, weights));
  const coupling = innerProducts(descentImages, modes, weights);
  const modeProducts = projections(modes, error, weights);
  const overlaps = coupling.to2DArray().map((row) => factor.whiten(row));
  const whitened = factor.whiten(modeProducts);
  return {
    hessian: innerProducts(descentImages, descentImages, weights).sub(gramOf(overlaps)),
    descent: projections(descentImages, error, weights).map(
      (product, parameter) => product - dot(overlaps[parameter], whitened),
    ),
    appearanceStep: (step) => factor.solve(plus(modeProducts, times(coupling.transpose(), step), -1)),
  };
}

/** The Gram matrix of some images under weights that are taken to be constant in each block (equation 24). */
export function blockwiseGram(
  arena: Arena,
  { domain }: Appearance,
  images: ImageStack,
): (blockWeights: number[]) => Matrix {
  const blocks = innerProductsBySpan(arena, images, images, domain.ones, domain.bounds);
  const sum = ImageStack.zeros(arena, blocks.stride);
  return (blockWeights) => {
    sum.data.fill(0);
    return Matrix.from1DArray(images.count, images.count, sum.add(blocks, blockWeights).data);
  };
}

/** A method whose steepest-descent images and Hessian never change. */
function frozen(descentImages: ImageStack, { domain }: Appearance, before?: (residual: Residual) => void): Lineariser {
  const hessian = innerProducts(descentImages, descentImages, domain.ones);
  return (residual) => {
    before?.(residual);
    return { hessian, descent: projections(descentImages, residual.error, residual.weights) };
  };
}

const simultaneous: FittingMethod['prepare'] = (arena, model, jacobian) => {
  const descentImages = model.mean.like(arena, jacobian.across.count);
  return (residual) =>
    jointEquations(steepestDescentImages(arena, model, residual.instance, jacobian, descentImages), residual);
};

/**
 * Gonzalez-Mora's equation 31. An instance's steepest-descent images are a mix of those of the mean and of each mode, so
 * its Hessian is a mix of their inner products, which are found once. The appearance then follows exactly, where their
 * equation 32 approximates.
 */
const efficientSimultaneous: FittingMethod['prepare'] = (arena, model, jacobian) => {
  const { mean, modes, domain } = model;
  const parameters = jacobian.across.count;
  using scratch = new Arena();
  const all = mean.like(scratch, parameters * (modes.count + 1));
  for (let image = 0; image <= modes.count; image++) {
    const own = all.slice(image * parameters, (image + 1) * parameters);
    steepestDescentImages(scratch, model, image === 0 ? mean : modes.slice(image - 1), jacobian, own);
  }
  const coupling = innerProducts(all, modes, domain.ones);
  const projected = innerProducts(all, all, domain.ones).sub(gramOf(coupling.to2DArray()));
  const descentImages = mean.like(arena, parameters);
  return ({ coefficients, instance, error }) => {
    const mix = Matrix.rowVector([1, ...coefficients]).kroneckerProduct(Matrix.eye(parameters));
    const overlaps = mix.mmul(coupling);
    const modeProducts = projections(modes, error, domain.ones);
    const products = projections(
      steepestDescentImages(arena, model, instance, jacobian, descentImages),
      error,
      domain.ones,
    );
    return {
      hessian: mix.mmul(projected).mmul(mix.transpose()),
      descent: plus(products, times(overlaps, modeProducts), -1),
      appearanceStep: (step) => plus(modeProducts, times(overlaps.transpose(), step), -1),
    };
  };
};

export const METHODS: Record<AppearanceMethod, FittingMethod> = {
  'project-out': {
    robust: false,
    prepare: (arena, model, jacobian) => frozen(projectedDescentImages(arena, model, jacobian), model),
  },
  normalisation: {
    robust: false,
    prepare: (arena, model, jacobian) =>
      frozen(steepestDescentImages(arena, model, model.mean, jacobian), model, normalise),
  },
  simultaneous: { robust: false, prepare: simultaneous },
  'efficient-simultaneous': { robust: false, prepare: efficientSimultaneous },
  'hager-belhumeur': {
    robust: true,
    prepare: (arena, model, jacobian) => frozen(projectedDescentImages(arena, model, jacobian), model, normalise),
  },
  'robust-project-out': {
    robust: true,
    prepare(arena, model, jacobian) {
      const descentImages = steepestDescentImages(arena, model, model.mean, jacobian);
      return (residual) => {
        const { hessian, descent, appearanceStep } = jointEquations(descentImages, residual);
        return { hessian, descent, appearanceStep: (step) => appearanceStep(step.map(() => 0)) };
      };
    },
  },
  'robust-normalisation': {
    robust: true,
    prepare(arena, model, jacobian) {
      const descentImages = steepestDescentImages(arena, model, model.mean, jacobian);
      return (residual) => {
        const { error, weights } = residual;
        normaliseRobustly(residual);
        return {
          hessian: innerProducts(descentImages, descentImages, weights),
          descent: projections(descentImages, error, weights),
        };
      };
    },
  },
  'efficient-robust-normalisation': {
    robust: true,
    prepare(arena, model, jacobian) {
      const descentImages = steepestDescentImages(arena, model, model.mean, jacobian);
      const [blockHessian, modeGram] = [descentImages, model.modes].map((images) =>
        blockwiseGram(arena, model, images),
      );
      return (residual) => {
        const blockWeights = model.domain.blockMeans(residual.weights);
        normaliseRobustly(residual, modeGram(blockWeights));
        return {
          hessian: blockHessian(blockWeights),
          descent: projections(descentImages, residual.error, residual.weights),
        };
      };
    },
  },
  'robust-simultaneous': { robust: true, prepare: simultaneous },
};
