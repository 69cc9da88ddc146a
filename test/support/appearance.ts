// Linear appearance models made by hand, and pictures that they describe exactly.
import { project } from '../../native-worker/api/geometry.ts';
import { orthonormalise } from '../../native-worker/solvers/appearance/linear/appearance.ts';
import { tiledDomain } from '../../native-worker/solvers/appearance/linear/domain.ts';
import { innerProducts, projections } from '../../native-worker/solvers/appearance/linear/stack.ts';
import { mapped, warped } from './scenes.ts';

/** The papers' algorithms, with nothing added. */
export const PLAIN = {
  loss: 'l2',
  threshold: 1,
  minErrorScale: 1,
  coherence: 0,
  priorWeight: 0,
  warmUp: 0,
  acceleration: false,
  iterations: 15,
  tolerance: 0.001,
};

export const planesOf = (arena, { width, height, data }) => ({ width, height, channels: 1, data: arena.copy(data) });

/** The model of the part of `scene` that `corner` moves a square to, with the same part of each of `others` as a mode. */
export function modelOf(arena, scene, others, corner, side, tiles = 10) {
  const domain = tiledDomain(arena, { width: side, height: side }, { tiles });
  const images = domain.images(arena, 1, others.length + 1);
  [scene, ...others].forEach(({ data, width }, index) => {
    domain.forEach((pixel) => {
      const [x, y] = project(corner, [domain.x[pixel], domain.y[pixel]]);
      images.slice(index).data[pixel] = data[y * width + x];
    });
  });
  const mean = images.slice(0);
  const lengths = [scene, ...others].map((_, index) =>
    Math.sqrt(projections(images.slice(index), images.slice(index), domain.ones)[0]),
  );
  const modes = orthonormalise(images.slice(1, images.count), domain.ones);
  /** The scene plus each of the others, scaled to a share of the template's length. */
  const sceneWith = (shares) =>
    mapped(scene, (value, x, y) =>
      others.reduce(
        (sum, { data, width }, k) => sum + (data[y * width + x] * shares[k] * lengths[0]) / lengths[k + 1],
        value,
      ),
    );
  return { model: { domain, mean, modes, variances: [], spread: arena.f32(domain.stride).fill(1) }, sceneWith };
}

export const viewOf = (arena, scene, toScene) => planesOf(arena, warped(scene, toScene));

/** The papers' energy overlap: how much of one set of orthonormal modes lies in the span of another, from 0 to 1. */
export function energyOverlap(modes, others, ones) {
  const products = innerProducts(modes, others, ones).to2DArray();
  return products.reduce((sum, row) => sum + Math.hypot(...row), 0) / modes.count;
}
