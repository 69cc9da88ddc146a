import type { ModelSummary } from '../../../tools/landmarks/api/landmarks.ts';
import type { Appearance } from '../linear/appearance.ts';
import type { Exposure, Features } from './features.ts';
import type { Mesh } from './mesh.ts';
import type { Grid } from './mesh-warp.ts';
import type { ShapeModel } from './shape-model.ts';

/** The least and the greatest among the examples. */
export type Range = [number, number];

/** How the subject lay in the examples, which tells a search where to look. */
export interface Sightings {
  /** Its radius in pixels. */
  radius: Range;
  /** Its radius as a share of the photograph's diagonal. */
  share: Range;
  /** Its angle to the mean shape, in radians. */
  angle: Range;
}

export interface ModelLevel {
  grid: Grid;
  appearance: Appearance;
}

/** An independent active appearance model, at several sizes. Its images are in shared memory. */
export interface LandmarkModel {
  exampleCount: number;
  features: Features;
  shape: ShapeModel;
  mesh: Mesh;
  /** The examples' average. */
  exposure: Exposure;
  sightings: Sightings;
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
