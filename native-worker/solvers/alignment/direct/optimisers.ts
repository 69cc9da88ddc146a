// The ways to turn a gradient into a step, from section 4 of Baker and Matthews (2004).
import { Matrix } from 'ml-matrix';
import type { DirectOptions } from '../../../tools/align/api/align.ts';
import { parallel } from '../../../parallel/index.ts';
import { solveLinear } from '../../motion/fit.ts';
import { dot } from '../../vectors.ts';
import { CELLS_PER_CHUNK } from './cells.ts';
import { type LevelResiduals, MOTION } from './residuals.ts';
import { SECOND_ORDER } from './gradients.ts';

export interface QuadraticModel {
  descent: number[];
  gaussNewton: Matrix;
  /** This is evaluated only by the optimisers that use it. */
  newton(): Matrix;
  /** Levenberg and Marquardt's δ. */
  damping: number;
  stepCorrection: boolean;
}

/** The multiple of `direction` that is best under the Gauss-Newton model (their equation 87). */
function rescaled(direction: number[], { descent, gaussNewton }: QuadraticModel): number[] {
  const curvature = dot(direction, gaussNewton.mmul(Matrix.columnVector(direction)).getColumn(0));
  return direction.map((value) => (value * dot(direction, descent)) / curvature || 0);
}

function diagonalStep(hessian: Matrix, model: QuadraticModel): number[] {
  const direction = model.descent.map((value, i) => value / hessian.get(i, i));
  return model.stepCorrection ? rescaled(direction, model) : direction;
}

export const OPTIMISERS: Record<DirectOptions['optimiser'], (model: QuadraticModel) => number[] | undefined> = {
  'gauss-newton': ({ gaussNewton, descent }) => solveLinear(gaussNewton, descent),
  'levenberg-marquardt': ({ gaussNewton, descent, damping }) =>
    solveLinear(Matrix.diag(gaussNewton.diag()).mul(damping).add(gaussNewton), descent),
  newton: (model) => solveLinear(model.newton(), model.descent),
  'steepest-descent': (model) => rescaled(model.descent, model),
  'diagonal-gauss-newton': (model) => diagonalStep(model.gaussNewton, model),
  'diagonal-newton': (model) => diagonalStep(model.newton(), model),
};

/** Prepares the template's second derivatives. The result gives what Newton's Hessian has beyond Gauss-Newton's. */
export function newtonCorrection({ level, channels, coordinates }: LevelResiduals): () => Matrix {
  const { arena, cells, pair, index } = level;
  const { smooth, derive, deriveTwice } = SECOND_ORDER;
  const seconds = pair.reference.channels.map((pyramid) => ({
    xx: cells.filtered(pyramid.stored(index), deriveTwice, smooth),
    xy: cells.filtered(pyramid.stored(index), derive, derive),
    yy: cells.filtered(pyramid.stored(index), smooth, deriveTwice),
  }));
  const sums = arena.f64(MOTION * MOTION * cells.count);
  return () => {
    const total = new Float64Array(MOTION * MOTION);
    channels.forEach(({ struct, cellWeights, gains }, channel) => {
      const { xx, xy, yy } = seconds[channel];
      parallel.cellCurvature(cells.count, CELLS_PER_CHUNK, struct, coordinates, xx, xy, yy, sums);
      cellWeights.forEach((weight, cell) => {
        const factor = weight * gains[cell];
        for (let i = 0; i < total.length; i++) total[i] -= factor * sums[cell * total.length + i];
      });
    });
    return Matrix.from1DArray(MOTION, MOTION, total);
  };
}
