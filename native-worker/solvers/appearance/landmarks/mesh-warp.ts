// The piecewise affine warp with a global similarity, and its approximate composition.
import { distance, type Matrix3, type Point, project, type Size } from '../../../api/geometry.ts';
import { cornersIn, scanPolygon, triangleMap, doubleArea } from '../../../tools/landmarks/api/mesh.ts';
import type { Arena } from '../../../parallel/index.ts';
import { boxAround, wholeOf } from '../../motion/models.ts';
import { PixelDomain } from '../linear/domain.ts';
import type { WarpJacobian, Warp } from '../linear/warp.ts';
import { type Mesh, withRim } from './mesh.ts';
import { scaleOf, similarity } from './procrustes.ts';
import { displaced, pointsAt, poseOf, type ShapeModel, type ShapePose, similarityModes } from './shape-model.ts';

/** The mean shape's mesh, laid on a grid of pixels. */
export interface MeshGrid {
  /** From the mean shape to the grid. */
  placement: Matrix3;
  vertices: Point[];
  size: Size;
}

/** `scale` is in pixels per radius of the shape. */
export function gridOf(shape: ShapeModel, mesh: Mesh, scale: number): MeshGrid {
  const { mean } = withRim(shape, mesh);
  const { x, y, width, height } = boxAround(mean.map(([x, y]) => [scale * x, scale * y]));
  const placement = similarity(0, scale, [-x, -y]);
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  return { placement, size, vertices: mean.map((at) => project(placement, at)) };
}

/** The pixels inside the mesh, with a block for each triangle. */
export function meshDomain(
  arena: Arena,
  { vertices, size }: MeshGrid,
  { triangles }: Mesh,
  regions?: number[],
): PixelDomain {
  const blocks = triangles.map((triangle) => {
    const pixels: number[] = [];
    scanPolygon(cornersIn(vertices, triangle), wholeOf(size), (y, left, right) => {
      for (let x = left; x < right; x++) pixels.push(y * size.width + x);
    });
    return pixels;
  });
  return new PixelDomain(arena, size, blocks, regions);
}

function jacobianOf(
  arena: Arena,
  domain: PixelDomain,
  grid: MeshGrid,
  { triangles }: Mesh,
  directions: Point[][],
): WarpJacobian {
  const [across, down] = [0, 1].map(() => domain.images(arena, 1, directions.length));
  const scale = scaleOf(grid.placement);
  const { x, y, bounds, stride } = domain;
  directions.forEach((direction, parameter) => {
    triangles.forEach((triangle, block) => {
      const map = triangleMap(grid.vertices, direction, triangle);
      for (let pixel = bounds[block], at = parameter * stride + pixel; pixel < bounds[block + 1]; pixel++, at++) {
        across.data[at] = scale * (map[0] * x[pixel] + map[1] * y[pixel] + map[2]);
        down.data[at] = scale * (map[3] * x[pixel] + map[4] * y[pixel] + map[5]);
      }
    });
  });
  return { across, down };
}

/** Its parameters are four of a similarity, then the coefficients of the shape's modes. */
export function meshWarp(
  arena: Arena,
  domain: PixelDomain,
  grid: MeshGrid,
  shape: ShapeModel,
  mesh: Mesh,
): Warp<ShapePose> {
  const whole = withRim(shape, mesh);
  const rigid = similarityModes(whole.mean);
  const directions = [...rigid, ...whole.modes];
  const still = shape.mean.map((): Point => [0, 0]);
  const areas = mesh.triangles.map(([a, b, c]) => Math.abs(doubleArea(whole.mean[a], whole.mean[b], whole.mean[c])));
  const touching = shape.mean.map((_, point) =>
    mesh.triangles.flatMap((triangle, index) => (triangle.includes(point) ? index : [])),
  );
  const precisions = [...rigid.map(() => 0), ...shape.variances.map((variance) => 1 / variance)];
  return {
    jacobian: jacobianOf(arena, domain, grid, mesh, directions),

    matrices(pose) {
      const vertices = pointsAt(whole, pose);
      return mesh.triangles.map((triangle) => triangleMap(grid.vertices, vertices, triangle));
    },

    // The step moves each point of the mean. The triangles round it carry that move into the picture, each in its
    // own way, and the point takes their average by area.
    composeInverse(pose, step) {
      const vertices = pointsAt(whole, pose);
      const maps = mesh.triangles.map((triangle) => triangleMap(whole.mean, vertices, triangle));
      const points = displaced(still, directions, step).map(([right, down], point): Point => {
        let [x, y, total] = [0, 0, 0];
        const carry = (map: Matrix3, weight: number): void => {
          x += weight * (map[0] * right + map[1] * down);
          y += weight * (map[3] * right + map[4] * down);
          total += weight;
        };
        for (const triangle of touching[point]) carry(maps[triangle], areas[triangle]);
        if (total === 0) carry(pose.placement, 1);
        return [vertices[point][0] - x / total, vertices[point][1] - y / total];
      });
      return poseOf(shape, points);
    },

    distance(first, second) {
      const [before, after] = [pointsAt(shape, first), pointsAt(shape, second)];
      const mean = before.reduce((sum, at, point) => sum + distance(at, after[point]), 0) / before.length;
      return (mean * scaleOf(grid.placement)) / scaleOf(first.placement);
    },

    prior: ({ coefficients }) => ({ values: [...rigid.map(() => 0), ...coefficients], precisions }),
  };
}
