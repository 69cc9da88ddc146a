import type { ModelSummary } from '../../../tools/landmarks/api/landmarks.ts';
import type { Arena } from '../../../parallel/index.ts';
import type { Appearance } from '../linear/appearance.ts';
import { ImageStack } from '../linear/stack.ts';
import type { SubjectExposure, FeatureSet } from './features.ts';
import type { Mesh } from './mesh.ts';
import { meshDomain, type MeshGrid } from './mesh-warp.ts';
import type { ShapeModel } from './shape-model.ts';

/** The least and the greatest among the examples. */
export type Extremes = [number, number];

/** How the subject lay in the examples, which tells a search where to look. */
export interface PoseRange {
  /** Its radius in pixels. */
  radius: Extremes;
  /** Its radius as a share of the photograph's diagonal. */
  share: Extremes;
  /** Its angle to the mean shape, in radians. */
  angle: Extremes;
}

export interface ModelLevel {
  grid: MeshGrid;
  appearance: Appearance;
}

/** An independent active appearance model, at several sizes. Its images are in shared memory. */
export interface LandmarkModel {
  exampleCount: number;
  features: FeatureSet;
  shape: ShapeModel;
  mesh: Mesh;
  /** The examples' average. */
  exposure: SubjectExposure;
  sightings: PoseRange;
  /** The coarsest first. */
  levels: ModelLevel[];
}

type PlainStack = Pick<ImageStack, 'stride' | 'channels' | 'count' | 'data'>;
type PlainAppearance = Pick<Appearance, 'spread' | 'variances'> & Record<'mean' | 'modes', PlainStack>;

/** A model as plain data, which can pass between threads. */
export type SharedModel = Omit<LandmarkModel, 'levels'> & {
  levels: { grid: MeshGrid; regions: number[]; appearance: PlainAppearance }[];
};

export const shareModel = (model: LandmarkModel): SharedModel => ({
  ...model,
  levels: model.levels.map(({ grid, appearance: { domain, mean, modes, ...rest } }) => ({
    grid,
    regions: domain.regions,
    appearance: { ...rest, mean: { ...mean }, modes: { ...modes } },
  })),
});

export function openModel(arena: Arena, shared: SharedModel): LandmarkModel {
  const stackOf = ({ stride, channels, count, data }: PlainStack) => new ImageStack(stride, channels, count, data);
  const levels = shared.levels.map(({ grid, regions, appearance: { mean, modes, ...rest } }) => {
    const domain = meshDomain(arena, grid, shared.mesh, regions);
    return { grid, appearance: { ...rest, domain, mean: stackOf(mean), modes: stackOf(modes) } };
  });
  return { ...shared, levels };
}

export function summaryOf({ exampleCount, shape, levels }: LandmarkModel): ModelSummary {
  const { variances, domain } = levels[levels.length - 1].appearance;
  return {
    pointCount: shape.mean.length,
    exampleCount,
    shapeModes: shape.modes.length,
    appearanceModes: variances.length,
    pixels: domain.count,
  };
}
