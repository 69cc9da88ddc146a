import type { ModelSummary } from '../../../tools/landmarks/api/landmarks.ts';
import type { Appearance } from '../linear/appearance.ts';
import type { SubjectExposure, FeatureSet } from './features.ts';
import type { Mesh } from './mesh.ts';
import type { MeshGrid } from './mesh-warp.ts';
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
