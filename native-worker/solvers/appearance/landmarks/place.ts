import { type Box, compose, invert, type Matrix3 } from '../../../api/geometry.ts';
import type { PlacedImage, PlaceOptions } from '../../../tools/landmarks/api/landmarks.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Picture } from '../../alignment/picture.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { type Fit, Fitter } from '../linear/fitter.ts';
import { agreementOf, assess } from './assess.ts';
import { cutPatch, type Features } from './features.ts';
import { withRim } from './mesh.ts';
import { meshWarp } from './mesh-warp.ts';
import type { LandmarkModel } from './model.ts';
import type { Outline } from './procrustes.ts';
import { pointsAt, poseOf, type ShapePose } from './shape-model.ts';
import { startsBySearch, startsInBox } from './starts.ts';

export type Placement = Omit<PlacedImage, 'file' | 'size'>;

export interface Hints {
  box?: Box;
  /** The points in the frame before. */
  previous?: Outline;
}

/** How many of the starts are followed beyond the first level. */
const FINALISTS = 2;
/** In pixels of a level. */
const SAME_FIT = 0.3;
/** It would be 1 if the errors of neighbouring pixels and of a pixel's channels were independent. */
const PRIOR_WEIGHT = 6;
const LEAST_MISFIT: Record<Features, number> = { grey: 0.1, colour: 0.15, edges: 0.6 };
/** How far a fit may move on the coarsest level, as a share of the subject's size. */
const PLAY = 0.25;
const SETTINGS = { coherence: 1, warmUp: 1, acceleration: true };

/** Places a model's landmarks on photographs, coarse to fine. */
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

  /** `picture` has three channels. */
  place(picture: Picture, { box, previous }: Hints, monitor: Monitor = unmonitored): Placement {
    const { model, options } = this;
    const meanAt = (placement: Matrix3): ShapePose => ({ placement, amounts: model.shape.modes.map(() => 0) });
    if (box) return this.follow(picture, startsInBox(model, box, options.turn).map(meanAt), 'box', monitor);

    let tracked: Placement | undefined;
    if (previous && options.start !== 'search') {
      const pose = poseOf(model.shape, previous);
      tracked = this.follow(picture, [pose], 'previous', during(monitor, 0, 0.3));
      if (tracked.verdict === 'fitted' || options.start === 'previous') return tracked;
    }
    const starts = startsBySearch(model, picture, options.turn, during(monitor, 0.3, 0.5)).map(meanAt);
    const found = this.follow(picture, starts, 'search', during(monitor, 0.5, 1));
    return tracked && tracked.score >= found.score ? tracked : found;
  }

  /** Fits from every start on the coarsest level, and from fewer of them on each finer one. */
  private follow(picture: Picture, starts: ShapePose[], start: Placement['start'], monitor: Monitor): Placement {
    using arena = new Arena();
    const last = this.fitters.length - 1;
    let runners = starts.map((pose) => ({ pose, errors: [] as number[] }));
    for (let level = 0; ; level++) {
      const progress = during(monitor, level / (last + 1), (level + 1) / (last + 1));
      const fits = runners
        .map(({ pose, errors }, done, { length }) => {
          const fit = this.fitLevel(arena, picture, level, pose, during(progress, done / length, (done + 1) / length));
          return { ...fit, errors: [...errors, ...fit.errors], score: length > 1 ? agreementOf(fit.residual) : 0 };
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
      runners = distinct.slice(0, level + 1 < last ? FINALISTS : 1);
    }
  }

  /** The poses are in the photograph. */
  private fitLevel(arena: Arena, picture: Picture, level: number, start: ShapePose, monitor: Monitor): Fit<ShapePose> {
    const { model, options } = this;
    const { grid, appearance } = model.levels[level];
    const { domain, mean } = appearance;
    using scratch = new Arena();
    const where = {
      toPhoto: compose(start.placement, invert(grid.placement)),
      vertices: pointsAt(withRim(model.shape, model.mesh), start),
      play: PLAY / 4 ** level,
    };
    const patch = cutPatch(scratch, picture, domain, where, model.features);
    const through = (matrix: Matrix3, pose: ShapePose): ShapePose => ({
      ...pose,
      placement: compose(matrix, pose.placement),
    });
    const priorWeight = options.stiffness * PRIOR_WEIGHT * mean.channels;
    const settings = { ...SETTINGS, ...options, priorWeight, leastMisfit: LEAST_MISFIT[model.features] };
    const fit = this.fitters[level].fit(arena, patch, through(patch.fromPhoto, start), settings, monitor);
    return { ...fit, pose: through(invert(patch.fromPhoto), fit.pose) };
  }
}
