import type { Point } from '../../../api/geometry.ts';
import type { ModelPreview } from '../../../tools/landmarks/api/landmarks.ts';
import type { ImageStack } from '../linear/stack.ts';
import { colourOf } from './features.ts';
import { withRim } from './mesh.ts';
import { type LandmarkModel, summaryOf } from './model.ts';
import { scaleOf } from './procrustes.ts';

const SHOWN_MODES = 5;

/** The finest level and its first modes, in the pixels of its grid and in the colours of the examples. */
export function previewOf(model: LandmarkModel): ModelPreview {
  const { shape, mesh, exposure, levels } = model;
  const { grid, appearance } = levels[levels.length - 1];
  const { domain, mean, modes, variances } = appearance;
  const painted = (image: ImageStack, gain: number, level: number): Float32Array => {
    const colours = new Float32Array(3 * grid.size.width * grid.size.height).fill(NaN);
    const features = Array.from({ length: Math.min(image.channels, 3) }, (_, channel) => image.channel(channel));
    domain.forEach((pixel) => {
      const colour = colourOf(
        features.map((feature) => gain * feature[pixel]),
        exposure,
      );
      colours.set(
        colour.map((value) => level + value),
        3 * (domain.y[pixel] * grid.size.width + domain.x[pixel]),
      );
    });
    return colours;
  };
  const shapeModes = withRim(shape, mesh)
    .modes.slice(0, SHOWN_MODES)
    .map((mode, index) => {
      const length = scaleOf(grid.placement) * Math.sqrt(shape.variances[index]);
      return mode.map(([x, y]): Point => [length * x, length * y]);
    });
  return {
    summary: summaryOf(model),
    size: grid.size,
    vertices: grid.vertices,
    triangles: mesh.triangles,
    shapeModes,
    mean: painted(mean, 1, exposure.level),
    appearanceModes: variances
      .slice(0, SHOWN_MODES)
      .map((variance, index) => painted(modes.slice(index), Math.sqrt(variance), 0)),
  };
}
