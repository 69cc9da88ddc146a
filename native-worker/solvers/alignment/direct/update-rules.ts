// The four update rules of Baker and Matthews, "Lucas-Kanade 20 Years On: A Unifying Framework" (2004).
// Matrices here are normalised, and `change` is what a step adds to a matrix.
import type { DirectOptions } from '../../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3, multiply, translation } from '../../../api/geometry.ts';
import { blend, filter } from '../../imaging/filter.ts';
import { advance } from '../../motion/models.ts';
import type { PairLevel } from './level.ts';

export interface UpdateRule {
  /** Whether the Jacobian is taken at the current matrix, not at the identity. */
  additive: boolean;
  /** Prepares a level, and returns what refreshes its gradients for a full-size matrix. Inverse rules need neither. */
  gradients?(level: PairLevel): (matrix: Matrix3) => void;
  /** The steepest-descent images are this times the gradient, in the reference level's pixels, times the Jacobian. */
  descentFactor(gain: number, level: PairLevel): number;
  apply(matrix: Matrix3, change: Matrix3): Matrix3;
}

const plus = (matrix: Matrix3, change: Matrix3, sign = 1): Matrix3 => advance(matrix, [change], [sign]);

/** The frame's own gradient, sampled where the warp points. */
function frameGradients(level: PairLevel): (matrix: Matrix3) => void {
  const { smooth, derive } = level.estimator;
  const planes = level.pair.frame.channels.map((pyramid) => pyramid.stored(level.frameLevel));
  const across = planes.map((plane) => filter(level.arena, plane, derive, smooth));
  const down = planes.map((plane) => filter(level.arena, plane, smooth, derive));
  return (matrix) => {
    level.channels.forEach(({ gradientX, gradientY }, channel) => {
      level.sample(across[channel], [matrix], gradientX);
      level.sample(down[channel], [matrix], gradientY);
    });
  };
}

/** Central differences of the warped frame. */
function warpedGradients(level: PairLevel): (matrix: Matrix3) => void {
  const behind = level.cells.buffer();
  const difference = (channel: number, matrix: Matrix3, dx: number, dy: number, out: Float32Array): void => {
    level.sampleFrame(channel, [multiply(matrix, translation(dx, dy))], out);
    level.sampleFrame(channel, [multiply(matrix, translation(-dx, -dy))], behind);
    blend(out, out, 0.5, behind, -0.5);
  };
  return (matrix) => {
    level.channels.forEach(({ gradientX, gradientY }, channel) => {
      difference(channel, matrix, level.pixelSize, 0, gradientX);
      difference(channel, matrix, 0, level.pixelSize, gradientY);
    });
  };
}

export const UPDATE_RULES: Record<DirectOptions['method'], UpdateRule> = {
  'inverse-compositional': {
    additive: false,
    descentFactor: (gain) => gain,
    apply: (matrix, change) => compose(matrix, invert(plus(IDENTITY, change))),
  },
  // For an affine warp, Hager and Belhumeur's Σ⁻¹ Δp is the matrix times the change.
  'inverse-additive': {
    additive: false,
    descentFactor: (gain) => gain,
    apply: (matrix, change) => plus(matrix, multiply(matrix, change), -1),
  },
  'forwards-compositional': {
    additive: false,
    gradients: warpedGradients,
    descentFactor: () => -1,
    apply: (matrix, change) => compose(matrix, plus(IDENTITY, change)),
  },
  'forwards-additive': {
    additive: true,
    gradients: frameGradients,
    descentFactor: (_, level) => -(2 ** (level.index - level.frameLevel)),
    apply: plus,
  },
};
