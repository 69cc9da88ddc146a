// What a landmark model sees of a photograph: a patch at the model's own size and angle, with the exposure taken out.
import { intersect, padded, unite } from '../../../api/boxes.ts';
import {
  type Box,
  compose,
  invert,
  type Matrix3,
  type Point,
  project,
  scaling,
  type Size,
  translation,
} from '../../../api/geometry.ts';
import type { TrainOptions } from '../../../tools/landmarks/api/landmarks.ts';
import { Arena, kernels } from '../../../parallel/index.ts';
import { GRADIENT_ESTIMATORS } from '../../alignment/direct/gradients.ts';
import type { Picture } from '../../alignment/picture.ts';
import { blend, filter } from '../../imaging/filter.ts';
import { opponentAxes } from '../../imaging/opponent.ts';
import { halve } from '../../imaging/pyramid.ts';
import type { Plane } from '../../imaging/raster.ts';
import { warpPlane } from '../../imaging/warp.ts';
import { boxAround, wholeOf } from '../../motion/models.ts';
import { quantile } from '../../statistics.ts';
import { dot } from '../../vectors.ts';
import type { PixelDomain, PlanarImage } from '../linear/domain.ts';
import { wholeVectors } from '../linear/stack.ts';
import { scaleOf } from './procrustes.ts';

export type FeatureSet = TrainOptions['features'];

/** Brightness, then two opponent colours, then the edges across and down. */
export const CHANNELS: Record<FeatureSet, number> = { grey: 1, colour: 3, edges: 5 };

/** The mean and the deviation of the subject's brightness, out of 255. */
export interface SubjectExposure {
  level: number;
  contrast: number;
}

export interface FeaturePatch extends PlanarImage {
  /** From the photograph to the patch. */
  fromPhoto: Matrix3;
  exposure: SubjectExposure;
}

/** Rows that take red, green and blue to brightness, red against green, and yellow against blue. */
const OPPONENTS = opponentAxes('blue', [3, 1, 2]).flat();
const FROM_OPPONENTS = invert(OPPONENTS);
/** The length of a strong edge, where brightness has a deviation of 1. */
const EDGE_GAIN = 4;
/** Gradients under this many times the median are mostly noise, and stay short. */
const EDGE_SOFTNESS = 1.5;
/** A patch that varies by fewer grey levels is not stretched into noise. */
const LEAST_CONTRAST = 1;
/** Blurring, differencing and sampling together reach this many pixels. */
const FILTER_REACH = 4;

/** Each channel at the pixels of `size`, blurred alike whatever the scale of the similarity. */
export function resampled(arena: Arena, picture: Picture, toPhoto: Matrix3, { width, height }: Size): Plane[] {
  const level = Math.max(Math.round(Math.log2(scaleOf(toPhoto) / 2)), 0);
  const matrix = compose(scaling(2 ** -level), toPhoto, scaling(0.5));
  using scratch = new Arena();
  const double = { width: 2 * width, height: 2 * height };
  // The mirrored border is about as wide as what the filters then lose.
  const reach = 6 * scaleOf(matrix);
  return picture.channels.map((pyramid) => halve(arena, warpPlane(scratch, pyramid.at(level), matrix, double, reach)));
}

/** Writes the direction of the edges, at full length where the gradient is stronger than is usual at `probes`. */
export function findEdges(plane: Plane, probes: number[], across: Float32Array, down: Float32Array, gain = 1): void {
  using scratch = new Arena();
  const { smooth, derive } = GRADIENT_ESTIMATORS.central;
  const [x, y] = [filter(scratch, plane, derive, smooth).data, filter(scratch, plane, smooth, derive).data];
  const lengths = probes.map((at) => Math.hypot(x[at], y[at])).filter((length) => length > 0);
  kernels.saturateEdges(x.length, x, y, EDGE_SOFTNESS * (quantile(lengths, 0.5) || 1), gain);
  across.set(x);
  down.set(y);
}

function exposureAt(brightness: Float32Array, probes: number[]): SubjectExposure {
  const values = probes.map((at) => brightness[at]).filter((value) => !Number.isNaN(value));
  const level = values.reduce((sum, value) => sum + value, 0) / values.length || 0;
  const variance = values.reduce((sum, value) => sum + (value - level) ** 2, 0) / values.length || 0;
  return { level, contrast: Math.max(Math.sqrt(variance), LEAST_CONTRAST) };
}

const PROBES = 1000;

/** Where the subject is in a photograph. */
export interface SubjectLocation {
  /** The similarity from the domain's grid. */
  toPhoto: Matrix3;
  /** The mesh's vertices; NaN for one that is hidden. */
  vertices: Point[];
  /** How far they may yet move, as a share of the subject's size. */
  slack: number;
}

/** The part of the grid's plane that a patch must hold. A stray point can't make it huge. */
function extentOf({ size }: PixelDomain, { toPhoto, vertices, slack }: SubjectLocation): Box {
  const [grid, side, fromPhoto] = [wholeOf(size), Math.max(size.width, size.height), invert(toPhoto)];
  const known = vertices.filter(([x]) => !Number.isNaN(x)).map((at) => project(fromPhoto, at));
  const box = padded(unite(grid, intersect(boxAround(known), padded(grid, side))), slack * side + FILTER_REACH);
  return { ...box, width: wholeVectors(box.width) };
}

/** `picture` has three channels. */
export function cutPatch(
  arena: Arena,
  picture: Picture,
  domain: PixelDomain,
  where: SubjectLocation,
  features: FeatureSet,
): FeaturePatch {
  const { x: left, y: top, width, height } = extentOf(domain, where);
  const fromPatch = compose(where.toPhoto, translation(left, top));
  const channels = CHANNELS[features];
  const data = arena.f32(channels * width * height);
  const planes = Array.from({ length: channels }, (_, c) =>
    data.subarray(c * width * height, (c + 1) * width * height),
  );
  using scratch = new Arena();
  const colours = resampled(scratch, picture, fromPatch, { width, height });
  planes.slice(0, 3).forEach((plane, row) => {
    colours.forEach((colour, column) => blend(plane, plane, 1, colour.data, OPPONENTS[3 * row + column]));
  });

  const probes: number[] = [];
  for (let pixel = 0; pixel < domain.count; pixel += Math.ceil(domain.count / PROBES))
    probes.push((domain.y[pixel] - top) * width + domain.x[pixel] - left);
  const exposure = exposureAt(planes[0], probes);
  const flat = scratch.f32(width * height).fill(exposure.level);
  planes
    .slice(0, 3)
    .forEach((plane, row) => blend(plane, plane, 1 / exposure.contrast, flat, row === 0 ? -1 / exposure.contrast : 0));
  if (features === 'edges') findEdges({ width, height, data: planes[0] }, probes, planes[3], planes[4], EDGE_GAIN);
  return { width, height, channels, data, exposure, fromPhoto: invert(fromPatch) };
}

/** The change of red, green and blue that a change of the first one or three features stands for. */
export function colourOf(features: number[], { contrast }: SubjectExposure): number[] {
  return [0, 3, 6].map((row) => contrast * dot(features, FROM_OPPONENTS.slice(row)));
}
