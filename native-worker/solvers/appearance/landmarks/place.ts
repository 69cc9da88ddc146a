import { type Box, compose, invert, type Matrix3 } from '../../../api/geometry.ts';
import type { PlacedImage, PlaceOptions } from '../../../tools/landmarks/api/landmarks.ts';
import { Arena, defineTask } from '../../../parallel/index.ts';
import { openPicture, type Picture, type SharedPicture } from '../../alignment/picture.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { type AppearanceFit, Fitter } from '../linear/fitter.ts';
import { edgeCorrelation, assess } from './assess.ts';
import { cutPatch, type FeatureSet } from './features.ts';
import { withRim } from './mesh.ts';
import { meshWarp } from './mesh-warp.ts';
import { type LandmarkModel, openModel, type SharedModel } from './model.ts';
import type { PartialShape } from './procrustes.ts';
import { pointsAt, poseOf, type ShapePose } from './shape-model.ts';
import { startsBySearch, startsInBox } from './starts.ts';

export type PlacedLandmarks = Omit<PlacedImage, 'file' | 'size'>;

export interface LandmarkHints {
  box?: Box;
  /** The points in the frame before. */
  previous?: PartialShape;
  /** What placing gave with no hints, if that is known already. */
  searched?: PlacedLandmarks;
}

/** How many of the starts are followed beyond the first level. */
const FINALISTS = 2;
/** Two fits within this many pixels of a level count as one. */
const SAME_FIT = 0.3;
/** It would be 1 if the errors of neighbouring pixels and of a pixel's channels were independent. */
const PRIOR_WEIGHT = 6;
const MIN_ERROR_SCALE: Record<FeatureSet, number> = { grey: 0.1, colour: 0.15, edges: 0.6 };
/** How far a fit may move on the coarsest level, as a share of the subject's size. */
const SLACK = 0.25;
const SETTINGS = { coherence: 1, warmUp: 1, acceleration: true };

/**
 * Places a model's landmarks on photographs, by fitting its shape and appearance coarse to fine: section 3 of Gross,
 * Matthews and Baker, "Active appearance models with occlusion" (2006). `Fitter.fit` gives the cost.
 */
export class Placer {
  private readonly fitters: Fitter<ShapePose>[];

  constructor(
    arena: Arena,
    private readonly model: LandmarkModel,
    private readonly options: PlaceOptions,
  ) {
    this.fitters = model.levels.map(({ grid, appearance }) => {
      const warp = meshWarp(arena, appearance.domain, grid, model.shape, model.mesh);
      return new Fitter(arena, appearance, warp, options.method);
    });
  }

  /**
   * Gives the points in pixels of `picture`, which has three channels. Fitting starts from `box` if there is one, else
   * from the `previous` points, and if those give no good fit, from a search of the whole picture.
   */
  place(picture: Picture, { box, previous, searched }: LandmarkHints, monitor: Monitor = unmonitored): PlacedLandmarks {
    const { model, options } = this;
    const meanAt = (placement: Matrix3): ShapePose => ({ placement, coefficients: model.shape.modes.map(() => 0) });
    if (box) return this.fitFrom(picture, startsInBox(model, box, options.turn).map(meanAt), 'box', monitor);

    let tracked: PlacedLandmarks | undefined;
    if (previous && options.start !== 'search') {
      const pose = poseOf(model.shape, previous);
      tracked = this.fitFrom(picture, [pose], 'previous', during(monitor, 0, 0.3));
      if (tracked.verdict === 'fitted' || options.start === 'previous') return tracked;
    }
    const starts = () => startsBySearch(model, picture, options.turn, during(monitor, 0.3, 0.5)).map(meanAt);
    const found = searched ?? this.fitFrom(picture, starts(), 'search', during(monitor, 0.5, 1));
    return tracked && tracked.score >= found.score ? tracked : found;
  }

  /** Fits from every start on the coarsest level, and from fewer of them on each finer one. */
  private fitFrom(
    picture: Picture,
    starts: ShapePose[],
    start: PlacedLandmarks['start'],
    monitor: Monitor,
  ): PlacedLandmarks {
    using arena = new Arena();
    const last = this.fitters.length - 1;
    let hypotheses = starts.map((pose) => ({ pose, errors: [] as number[] }));
    for (let level = 0; ; level++) {
      const progress = during(monitor, level / (last + 1), (level + 1) / (last + 1));
      const fits = hypotheses
        .map(({ pose, errors }, done, { length }) => {
          const fit = this.fitLevel(arena, picture, level, pose, during(progress, done / length, (done + 1) / length));
          return { ...fit, errors: [...errors, ...fit.errors], score: length > 1 ? edgeCorrelation(fit.residual) : 0 };
        })
        .sort((first, second) => second.score - first.score);
      const [{ pose, residual, errors, stopReason }] = fits;
      if (level === last) {
        const assessment = assess(this.model, this.model.levels[last].grid, pose, residual);
        return { points: pointsAt(this.model.shape, pose), ...assessment, start, errors, stopReason };
      }
      const { warp } = this.fitters[level];
      const distinct = fits.filter((fit, rank) =>
        fits.slice(0, rank).every((better) => warp.distance(better.pose, fit.pose) > SAME_FIT),
      );
      hypotheses = distinct.slice(0, level + 1 < last ? FINALISTS : 1);
    }
  }

  /** The poses are in the photograph. */
  private fitLevel(
    arena: Arena,
    picture: Picture,
    level: number,
    start: ShapePose,
    monitor: Monitor,
  ): AppearanceFit<ShapePose> {
    const { model, options } = this;
    const { grid, appearance } = model.levels[level];
    const { domain, mean } = appearance;
    using scratch = new Arena();
    const where = {
      toPhoto: compose(start.placement, invert(grid.placement)),
      vertices: pointsAt(withRim(model.shape, model.mesh), start),
      slack: SLACK / 4 ** level,
    };
    const patch = cutPatch(scratch, picture, domain, where, model.features);
    const through = (matrix: Matrix3, pose: ShapePose): ShapePose => ({
      ...pose,
      placement: compose(matrix, pose.placement),
    });
    const priorWeight = options.stiffness * PRIOR_WEIGHT * mean.channels;
    const settings = { ...SETTINGS, ...options, priorWeight, minErrorScale: MIN_ERROR_SCALE[model.features] };
    const fit = this.fitters[level].fit(arena, patch, through(patch.fromPhoto, start), settings, monitor);
    return { ...fit, pose: through(invert(patch.fromPhoto), fit.pose) };
  }
}

export const placeTask = defineTask(
  'placeLandmarks',
  ({ model, options }: { model: SharedModel; options: PlaceOptions }, groupArena) => {
    const placer = new Placer(groupArena, openModel(groupArena, model), options);
    return ([picture, hints]: [SharedPicture, LandmarkHints], { monitor }) => {
      using scratch = new Arena();
      return placer.place(openPicture(scratch, picture), hints, monitor);
    };
  },
);
