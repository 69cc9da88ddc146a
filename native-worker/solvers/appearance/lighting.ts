// Aligns frames whose light differs too much for a gain and a bias, by a linear model of how the light changes that is
// learned from the other frames. After Gonzalez-Mora and others, "Efficient image alignment using linear appearance
// models" (2009).
import type { AlignOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { compose, type Matrix3, scaling } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { inRegion, type AlignmentRegion } from '../alignment/pair.ts';
import { greyOf, type Picture, pictureOf } from '../alignment/picture.ts';
import { blur } from '../imaging/filter.ts';
import { levelWithin } from '../imaging/pyramid.ts';
import { newPlane } from '../imaging/raster.ts';
import { during, type Monitor } from '../monitor.ts';
import { simplerOf } from '../motion/models.ts';
import { learnAppearance } from './linear/appearance.ts';
import { type PixelDomain, type PlanarImage, tiledDomain } from './linear/domain.ts';
import { type AppearanceFit, type AppearanceFitSettings, Fitter } from './linear/fitter.ts';
import { globalWarp } from './linear/warp.ts';

export type LightingOptions = Pick<AlignOptions, 'lightingMethod' | 'lightingModes' | 'lightingRegions' | 'iterations'>;

/** A picture, and the matrix that takes a pixel of the reference to it. */
export interface AlignedPicture {
  picture: Picture;
  matrix: Matrix3;
}

export interface LightingProblem {
  reference: Picture;
  region?: AlignmentRegion;
  /** Frames that are already in line, to learn from. */
  examples: AlignedPicture[];
  frame: Picture;
  starts: Matrix3[];
  model: MotionModelName;
  /** Whether the starts are near enough to need no coarse levels. */
  near: boolean;
}

export interface Relit extends Pick<AppearanceFit<Matrix3>, 'errors' | 'stopReason'> {
  matrix: Matrix3;
  /** The reference's view, in the frame's light. */
  reference: Picture;
}

const COARSEST_SIDE = 64;
/** Evens out how much interpolation blurs each frame. */
const BLUR = 0.7;
const LEAST_PIXELS = 200;
const SETTINGS = {
  loss: 'lorentzian',
  threshold: 3,
  minErrorScale: 1,
  coherence: 1,
  priorWeight: 0,
  warmUp: 1,
  acceleration: true,
  tolerance: 0.005,
} as const;

const atLevel = (matrix: Matrix3, level: number): Matrix3 => compose(scaling(2 ** -level), matrix, scaling(2 ** level));

const planesOf = (arena: Arena, picture: Picture, level: number): PlanarImage => ({
  ...blur(arena, greyOf(picture).at(level), BLUR),
  channels: 1,
});

/** The examples at one level, over the pixels of the region that all of them show. */
function commonView(
  arena: Arena,
  { reference, region, examples }: LightingProblem,
  level: number,
  regionsAcross: number,
) {
  using scratch = new Arena();
  const { width, height } = greyOf(reference).at(level);
  const views = examples.map(({ picture, matrix }) => ({
    planes: planesOf(scratch, picture, level),
    matrix: atLevel(matrix, level),
  }));
  const sampled = (owner: Arena, domain: PixelDomain) => {
    const images = domain.images(owner, 1, views.length);
    views.forEach(({ planes, matrix }, index) =>
      domain.sample(
        planes,
        domain.regions.map(() => matrix),
        images.slice(index),
      ),
    );
    return images;
  };
  const whole = tiledDomain(scratch, { width, height }, { tiles: 1 });
  const sum = whole.images(scratch).add(
    sampled(scratch, whole),
    views.map(() => 1),
  ).data;
  const includes = (x: number, y: number): boolean =>
    !Number.isNaN(sum[y * width + x]) && (!region || inRegion(region, [x * 2 ** level, y * 2 ** level]));
  const domain = tiledDomain(arena, { width, height }, { regionsAcross, includes });
  return { domain, images: sampled(arena, domain) };
}

function paintedInstance(arena: Arena, { residual: { model, instance } }: AppearanceFit<Matrix3>): Picture {
  const { domain } = model;
  const plane = newPlane(arena, domain.size);
  plane.data.fill(NaN);
  domain.forEach((pixel) => (plane.data[domain.y[pixel] * plane.width + domain.x[pixel]] = instance.data[pixel]));
  return pictureOf(arena, plane);
}

/** Fits coarse to fine, from the start that ends best on the coarsest level. Gives undefined if the examples share too little. */
export function alignUnderLighting(
  arena: Arena,
  problem: LightingProblem,
  options: LightingOptions,
  monitor: Monitor,
): Relit | undefined {
  const { reference, frame, model, near } = problem;
  const { lightingMethod, lightingModes, lightingRegions, iterations } = options;
  const settings: AppearanceFitSettings = { ...SETTINGS, iterations };
  const errors: number[] = [];
  let { starts } = problem;
  for (
    let level = near ? 0 : levelWithin(Math.min(reference.width, reference.height), COARSEST_SIDE);
    level >= 0;
    level--
  ) {
    using scratch = new Arena();
    const progress = during(monitor, 4 ** (-level - 1), 4 ** -level);
    progress(0);
    const { domain, images } = commonView(scratch, problem, level, lightingRegions);
    if (domain.count < LEAST_PIXELS) continue;
    const retention = { variance: 0.999, most: lightingModes, exposed: 1 };
    const appearance = learnAppearance(scratch, domain, images, retention, during(progress, 0, 0.3));
    const warp = globalWarp(scratch, domain, level > 1 ? simplerOf(model, 'similarity') : model);
    const fitter = new Fitter(scratch, appearance, warp, lightingMethod);
    const planes = planesOf(scratch, frame, level);
    const [best] = starts
      .map((start) => fitter.fit(scratch, planes, atLevel(start, level), settings, during(progress, 0.5, 1)))
      .sort((first, second) => first.residual.meanSquare - second.residual.meanSquare);
    errors.push(...best.errors);
    starts = [atLevel(best.pose, -level)];
    if (level === 0)
      return { matrix: best.pose, errors, stopReason: best.stopReason, reference: paintedInstance(arena, best) };
  }
  return undefined;
}
