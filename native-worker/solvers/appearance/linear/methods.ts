// The inverse compositional steps for a linear appearance model, from Gross, Matthews and Baker, "Active appearance
// models with occlusion" (2006), and Gonzalez-Mora and others, "Efficient image alignment using linear appearance
// models" (2009). The error is picture minus model, so steps have the opposite sign to those printed in both.
import { Matrix } from 'ml-matrix';
import type { AppearanceMethod } from '../../../tools/landmarks/api/appearance.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { dot, plus } from '../../vectors.ts';
import { Factor, gramOf, times } from './algebra.ts';
import type { Appearance } from './appearance.ts';
import type { Residual } from './residual.ts';
import { along, cross, crossBySpan, Stack } from './stack.ts';
import type { Flows } from './warp.ts';

/** The normal equations of a step of the warp, with the appearance eliminated or held still. */
export interface Equations {
  hessian: Matrix;
  descent: number[];
  /** The change of appearance that goes with a step. */
  follow?(step: number[]): number[];
}

/** Linearises the cost round a residual, whose appearance it may first improve. */
export type Lineariser = (residual: Residual) => Equations;

interface Method {
  robust: boolean;
  /** Does whatever doesn't depend on the picture. */
  prepare(arena: Arena, model: Appearance, flows: Flows): Lineariser;
}

/** The steepest-descent images of one appearance: how it changes with each parameter of the warp. */
export function slopesOf(
  arena: Arena,
  { domain }: Appearance,
  image: Stack,
  { across, down }: Flows,
  out = image.like(arena, across.count),
): Stack {
  using scratch = new Arena();
  const gradient = domain.gradient(scratch, image);
  const [x, y] = [gradient.slice(0).data, gradient.slice(1).data];
  parallel.slopeImages(out.count, 4, x, y, image.stride, image.channels, across.data, down.data, out.data);
  return out;
}

/** The mean's slopes, less what the appearance modes could explain (Gross's equation 8). */
function projectedSlopes(arena: Arena, model: Appearance, flows: Flows): Stack {
  const slopes = slopesOf(arena, model, model.mean, flows);
  const shared = cross(slopes, model.modes, model.domain.ones);
  for (let parameter = 0; parameter < slopes.count; parameter++)
    slopes.slice(parameter).add(model.modes, shared.getRow(parameter), -1);
  return slopes;
}

/** Removes the modes from the error, as if all pixels counted alike (equation 17). */
export function normalise(residual: Residual): void {
  const { modes, domain } = residual.model;
  residual.changeAppearance(along(modes, residual.error, domain.ones));
}

/** The same under the residual's weights (equation 19). */
export function normaliseRobustly(
  residual: Residual,
  gram = cross(residual.model.modes, residual.model.modes, residual.weights),
): void {
  residual.changeAppearance(new Factor(gram).solve(along(residual.model.modes, residual.error, residual.weights)));
}

/**
 * Gauss-Newton over the warp and the appearance together, with the appearance eliminated. Factoring the modes'
 * weighted Gram matrix is what makes them orthonormal under the weights (equation 16).
 */
function jointEquations(slopes: Stack, { model: { modes }, error, weights }: Residual): Required<Equations> {
  const factor = new Factor(cross(modes, modes, weights));
  const shared = cross(slopes, modes, weights);
  const unexplained = along(modes, error, weights);
  const overlaps = shared.to2DArray().map((row) => factor.whiten(row));
  const whitened = factor.whiten(unexplained);
  return {
    hessian: cross(slopes, slopes, weights).sub(gramOf(overlaps)),
    descent: along(slopes, error, weights).map((pull, parameter) => pull - dot(overlaps[parameter], whitened)),
    follow: (step) => factor.solve(plus(unexplained, times(shared.transpose(), step), -1)),
  };
}

/** The Gram matrix of some images under weights that are taken to be constant in each block (equation 24). */
export function blockwiseGram(arena: Arena, { domain }: Appearance, images: Stack): (blockWeights: number[]) => Matrix {
  const blocks = crossBySpan(arena, images, images, domain.ones, domain.bounds);
  const sum = Stack.zeros(arena, blocks.stride);
  return (blockWeights) => {
    sum.data.fill(0);
    return Matrix.from1DArray(images.count, images.count, sum.add(blocks, blockWeights).data);
  };
}

/** A method whose slopes and Hessian never change. */
function frozen(slopes: Stack, { domain }: Appearance, before?: (residual: Residual) => void): Lineariser {
  const hessian = cross(slopes, slopes, domain.ones);
  return (residual) => {
    before?.(residual);
    return { hessian, descent: along(slopes, residual.error, residual.weights) };
  };
}

const simultaneous: Method['prepare'] = (arena, model, flows) => {
  const slopes = model.mean.like(arena, flows.across.count);
  return (residual) => jointEquations(slopesOf(arena, model, residual.instance, flows, slopes), residual);
};

/**
 * Gonzalez-Mora's equation 31. An instance's slopes are a mix of the slopes of the mean and of each mode, so its
 * Hessian is a mix of their inner products, which are found once. The appearance then follows exactly, where their
 * equation 32 approximates.
 */
const efficientSimultaneous: Method['prepare'] = (arena, model, flows) => {
  const { mean, modes, domain } = model;
  const parameters = flows.across.count;
  using scratch = new Arena();
  const all = mean.like(scratch, parameters * (modes.count + 1));
  for (let image = 0; image <= modes.count; image++) {
    const own = all.slice(image * parameters, (image + 1) * parameters);
    slopesOf(scratch, model, image === 0 ? mean : modes.slice(image - 1), flows, own);
  }
  const shared = cross(all, modes, domain.ones);
  const projected = cross(all, all, domain.ones).sub(gramOf(shared.to2DArray()));
  const slopes = mean.like(arena, parameters);
  return ({ amounts, instance, error }) => {
    const mix = Matrix.rowVector([1, ...amounts]).kroneckerProduct(Matrix.eye(parameters));
    const overlaps = mix.mmul(shared);
    const unexplained = along(modes, error, domain.ones);
    const pulls = along(slopesOf(arena, model, instance, flows, slopes), error, domain.ones);
    return {
      hessian: mix.mmul(projected).mmul(mix.transpose()),
      descent: plus(pulls, times(overlaps, unexplained), -1),
      follow: (step) => plus(unexplained, times(overlaps.transpose(), step), -1),
    };
  };
};

export const METHODS: Record<AppearanceMethod, Method> = {
  'project-out': {
    robust: false,
    prepare: (arena, model, flows) => frozen(projectedSlopes(arena, model, flows), model),
  },
  normalisation: {
    robust: false,
    prepare: (arena, model, flows) => frozen(slopesOf(arena, model, model.mean, flows), model, normalise),
  },
  simultaneous: { robust: false, prepare: simultaneous },
  'efficient-simultaneous': { robust: false, prepare: efficientSimultaneous },
  'hager-belhumeur': {
    robust: true,
    prepare: (arena, model, flows) => frozen(projectedSlopes(arena, model, flows), model, normalise),
  },
  'robust-project-out': {
    robust: true,
    prepare(arena, model, flows) {
      const slopes = slopesOf(arena, model, model.mean, flows);
      return (residual) => {
        const { hessian, descent, follow } = jointEquations(slopes, residual);
        return { hessian, descent, follow: (step) => follow(step.map(() => 0)) };
      };
    },
  },
  'robust-normalisation': {
    robust: true,
    prepare(arena, model, flows) {
      const slopes = slopesOf(arena, model, model.mean, flows);
      return (residual) => {
        const { error, weights } = residual;
        normaliseRobustly(residual);
        return { hessian: cross(slopes, slopes, weights), descent: along(slopes, error, weights) };
      };
    },
  },
  'efficient-robust-normalisation': {
    robust: true,
    prepare(arena, model, flows) {
      const slopes = slopesOf(arena, model, model.mean, flows);
      const [slopeGram, modeGram] = [slopes, model.modes].map((images) => blockwiseGram(arena, model, images));
      return (residual) => {
        const blockWeights = model.domain.blockMeans(residual.weights);
        normaliseRobustly(residual, modeGram(blockWeights));
        return { hessian: slopeGram(blockWeights), descent: along(slopes, residual.error, residual.weights) };
      };
    },
  },
  'robust-simultaneous': { robust: true, prepare: simultaneous },
};
