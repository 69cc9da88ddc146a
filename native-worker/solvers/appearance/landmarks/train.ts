// Section 2 of Gross, Matthews and Baker, "Active appearance models with occlusion" (2006).
import { CoalignError } from '../../../api/errors.ts';
import { compose, invert, type Point, project } from '../../../api/geometry.ts';
import type { TrainOptions } from '../../../tools/landmarks/api/landmarks.ts';
import { cornersIn, type Triangle, triangleMap, doubleArea } from '../../../tools/landmarks/api/mesh.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Picture } from '../../alignment/picture.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { learnAppearance } from '../linear/appearance.ts';
import type { PixelDomain } from '../linear/domain.ts';
import type { ImageStack } from '../linear/stack.ts';
import { CHANNELS, cutPatch, type SubjectExposure } from './features.ts';
import { clusters, type Mesh, rimAround, triangulate } from './mesh.ts';
import { type MeshGrid, gridOf, meshDomain } from './mesh-warp.ts';
import type { LandmarkModel, Extremes } from './model.ts';
import { angleOf, centroidOf, completeMean, type PartialShape, scaleOf, similarityBetween } from './procrustes.ts';
import { learnShape, type ShapeModel } from './shape-model.ts';

/** A shape of radius 1 is about this wide. */
const BREADTH = 3;
/** A coarser level would be too small to hold a picture. */
const LEAST_PIXELS = 150;

const rangeOf = (values: number[]): Extremes => [Math.min(...values), Math.max(...values)];

/**
 * Trains an active appearance model. The shape is learned at once, by Procrustes analysis and PCA of `shapes`, whose
 * points are in pixels and null where hidden. Then `add` takes the photograph of each shape, and `finish` learns
 * the appearance by PCA with missing data. The model's images are in `arena`.
 */
export class Trainer {
  private readonly shape: ShapeModel;
  private readonly mesh: Mesh;
  private readonly levels: { grid: MeshGrid; domain: PixelDomain; examples: ImageStack }[] = [];
  private readonly observed: (SubjectExposure & { radius: number; share: number; angle: number })[] = [];

  constructor(
    private readonly arena: Arena,
    shapes: PartialShape[],
    private readonly options: TrainOptions,
  ) {
    const mean = completeMean(shapes);
    this.shape = learnShape(mean, shapes, options);
    const rim = rimAround(mean, BREADTH * options.rim);
    const vertices = [...mean, ...rim.map(({ at }) => at)];
    this.mesh = { rim, triangles: [] };
    const triangles = triangulate(vertices).filter((triangle) => shapes.some((shape) => this.shows(shape, triangle)));
    this.mesh.triangles = triangles;
    const area = triangles.reduce(
      (sum, [a, b, c]) => sum + Math.abs(doubleArea(vertices[a], vertices[b], vertices[c])) / 2,
      0,
    );
    if (!(area > 0.05))
      throw new CoalignError('input', 'the points lie in a line, so the model needs a rim round them');

    const regions = clusters(
      triangles.map((triangle) => centroidOf(cornersIn(vertices, triangle))),
      options.regions,
    );
    for (let pixels = options.pixels; this.levels.length < options.levels && pixels >= LEAST_PIXELS; pixels /= 4) {
      const grid = gridOf(this.shape, this.mesh, Math.sqrt(pixels / area));
      const domain = meshDomain(arena, grid, this.mesh, regions);
      this.levels.unshift({ grid, domain, examples: domain.images(arena, CHANNELS[options.features], shapes.length) });
    }
  }

  /** Takes an example's appearance, where all three corners of a triangle can be seen. */
  add(picture: Picture, points: PartialShape, index = this.observed.length): void {
    const { shape, mesh, observed } = this;
    const placement = similarityBetween(shape.mean, points);
    const landmarks = points.map((at): Point => at ?? [NaN, NaN]);
    const rim = mesh.rim.map(({ at, anchor }): Point => {
      const [outer, inner] = [project(placement, at), project(placement, shape.mean[anchor])];
      return [landmarks[anchor][0] + outer[0] - inner[0], landmarks[anchor][1] + outer[1] - inner[1]];
    });
    const [exposure] = this.levels.map(({ grid, domain, examples }) => {
      using scratch = new Arena();
      const where = { toPhoto: compose(placement, invert(grid.placement)), vertices: [...landmarks, ...rim], slack: 0 };
      const patch = cutPatch(scratch, picture, domain, where, this.options.features);
      const vertices = where.vertices.map((at) => project(patch.fromPhoto, at));
      const maps = mesh.triangles.map((triangle) => triangleMap(grid.vertices, vertices, triangle));
      domain.sample(patch, maps, examples.slice(index));
      return patch.exposure;
    });
    const radius = scaleOf(placement);
    observed[index] = {
      ...exposure,
      radius,
      share: radius / Math.hypot(picture.width, picture.height),
      angle: angleOf(placement),
    };
  }

  finish(monitor: Monitor = unmonitored): LandmarkModel {
    const { arena, shape, mesh, observed } = this;
    const { features, variance, appearanceModes } = this.options;
    const settings = { variance, most: appearanceModes, exposed: Math.min(CHANNELS[features], 3) };
    const levels = this.levels.map(({ grid, domain, examples }, index, { length }) => {
      const progress = during(monitor, index === 0 ? 0 : 4 ** (index - length), 4 ** (index + 1 - length));
      return {
        grid,
        appearance: learnAppearance(arena, domain, examples.slice(0, observed.length), settings, progress),
      };
    });
    const [level, contrast] = centroidOf(observed.map(({ level, contrast }) => [level, contrast]));
    const [radius, share, angle] = (['radius', 'share', 'angle'] as const).map((name) =>
      rangeOf(observed.map((each) => each[name])),
    );
    return {
      exampleCount: observed.length,
      features,
      shape,
      mesh,
      exposure: { level, contrast },
      sightings: { radius, share, angle },
      levels,
    };
  }

  private shows(shape: PartialShape, triangle: Triangle): boolean {
    return triangle.every(
      (vertex) => shape[vertex < shape.length ? vertex : this.mesh.rim[vertex - shape.length].anchor],
    );
  }
}
