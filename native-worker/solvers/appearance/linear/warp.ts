import type { MotionModelName } from '../../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3 } from '../../../api/geometry.ts';
import type { Arena } from '../../../parallel/index.ts';
import { UPDATE_RULES } from '../../alignment/direct/update-rules.ts';
import {
  advance,
  cornerDistance,
  GENERATORS,
  middleOf,
  normaliser,
  restrict,
  scaleAt,
  wholeOf,
} from '../../motion/models.ts';
import type { PixelDomain } from './domain.ts';
import type { ImageStack } from './stack.ts';

/** The warp's Jacobian at the identity: how far each parameter moves each pixel. */
export interface WarpJacobian {
  across: ImageStack;
  down: ImageStack;
}

/** A family of maps from a domain into a picture. A `Pose` picks one. */
export interface Warp<Pose> {
  jacobian: WarpJacobian;
  /** A matrix for each block of the domain. */
  matrices(pose: Pose): Matrix3[];
  /** The pose composed with the inverse of a small step. */
  composeInverse(pose: Pose, step: number[]): Pose;
  /** How far apart two poses are, in pixels of the domain. */
  distance(first: Pose, second: Pose): number;
  /** For parameters that are expected to be near zero: each one's value, and the inverse of its variance. */
  prior?(pose: Pose): { values: number[]; precisions: number[] };
}

/** One of Align's motions, for the whole domain. */
export function globalWarp(arena: Arena, domain: PixelDomain, model: MotionModelName): Warp<Matrix3> {
  const box = wholeOf(domain.size);
  const normalise = normaliser(box);
  const generators = GENERATORS[model];
  const [across, down] = [0, 1].map((axis) => {
    const jacobian = domain.images(arena, 1, generators.length);
    generators.forEach((generator, parameter) => {
      const { data } = jacobian.slice(parameter);
      const [fromX, fromY, shift] = generator.slice(3 * axis);
      for (let pixel = 0; pixel < domain.count; pixel++) {
        const x = normalise[0] * domain.x[pixel] + normalise[2];
        const y = normalise[4] * domain.y[pixel] + normalise[5];
        const depth = generator[6] * x + generator[7] * y;
        data[pixel] = (fromX * x + fromY * y + shift - (axis === 0 ? x : y) * depth) / normalise[0];
      }
    });
    return jacobian;
  });
  const still = IDENTITY.map(() => 0);
  return {
    jacobian: { across, down },
    matrices: (matrix) => domain.regions.map(() => matrix),
    composeInverse(matrix, step) {
      const change = advance(still, generators, step);
      const moved = UPDATE_RULES['inverse-compositional'].apply(compose(matrix, invert(normalise)), change);
      return restrict(compose(moved, normalise), model, middleOf(box));
    },
    distance: (first, second) => cornerDistance(first, second, box) / scaleAt(first, middleOf(box)),
  };
}
