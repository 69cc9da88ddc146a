// From photographs as they were taken to depth or motion on their own pixels: match, rectify, find the range, solve, enlarge.
import type { DepthCamera, DepthMap, DepthResult } from '../../tools/depth/api/depth.ts';
import { CoalignError } from '../../api/errors.ts';
import { centreOf, invert, multiply, sameSize, sizeWithin } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import type { Raster } from '../imaging/raster.ts';
import { shrinkRaster } from '../imaging/resize.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { Random } from '../random.ts';
import { frameCameras, frameViews, type Framing, identityFraming } from './geometry/framing.ts';
import { FEWEST_MATCHES, findMatches } from './geometry/matches.ts';
import { WorkingViews } from './geometry/working-views.ts';
import { motionShifts } from './whole-pixels.ts';
import { mapOf, summarise } from './maps.ts';
import { byWholePixels, type StereoSettings, type StereoSolution, solveStereo, workingSize } from './methods.ts';
import { baselineOf, cameraSweep, middleOf, type Rig, rowSweep, type PlaneSweep } from './multiview/sweep.ts';
import {
  likelyRange,
  rangeOfConsistent,
  rangeOfValues,
  winnerTakesAll,
  PREVIEW_SEARCH_PIXELS,
  widened,
} from './search-range.ts';
import { type DisplacementField, OCCLUDED, type SearchRange, type FieldObserver } from './views.ts';

export interface StereoInputs {
  photos: Raster[];
  /** A guess for each photograph, in pixels. */
  focals: number[];
  reference: number;
  rig?: Rig;
  /** Matching costs for a rectified pair at its own size are bytes, by row, disparity and column. */
  volume?: Uint8Array;
}

export interface DepthReporter {
  stage(name: string, from: number, to: number): Monitor;
  warn(message: string): void;
  publish?: (best: DepthMap) => void;
}

export interface DepthEstimate {
  result: DepthResult;
  /** The reference's field lies on its photograph's pixels. */
  field: DisplacementField;
  /** The same for any view that was solved. */
  fieldOf: ((arena: Arena) => DisplacementField)[];
}

interface FramedSolution extends StereoSolution {
  framing: Framing;
  working: WorkingViews;
  searched?: SearchRange;
}

const PREVIEW_PIXELS = 300_000;
const MOTION_PREVIEW_PIXELS = 12_000;

class DepthEstimator {
  private readonly random: Random;
  /** The reference, at the size of previews. */
  private small?: Raster;

  constructor(
    private readonly arena: Arena,
    private readonly inputs: StereoInputs,
    private readonly settings: StereoSettings,
    private readonly reporter: DepthReporter,
  ) {
    this.random = new Random(settings.seed);
  }

  cameraOf({ focal }: Framing): Omit<DepthCamera, 'offset'> {
    const { photos, focals, reference, rig } = this.inputs;
    if (!rig) return { focal: focal ?? focals[reference], centre: centreOf(photos[reference]), baseline: 1 };
    const [{ K }, middle] = [rig.cameras[reference], rig.cameras[middleOf(photos.length)]];
    return { focal: K[0], centre: [K[2], K[5]], baseline: (baselineOf(rig.cameras).length * middle.K[0]) / K[0] };
  }

  depth(): FramedSolution {
    const { inputs, settings, reporter } = this;
    const { photos, reference, rig, volume } = inputs;
    const framing = this.frame();
    const searched = this.range(framing);
    const labelsAt = (scale: number): number => (searched.most - searched.least) * scale + 3;
    const size = volume ? framing.size : workingSize(framing.size, photos.length, settings, labelsAt);
    const working = new WorkingViews(this.arena, photos, framing, size, reporter.stage('Preparing', 0.04, 0.05));
    const inFrame = rig ? cameraSweep(rig.cameras) : rowSweep(photos.length);
    const { views, shrinking, scale } = working;
    const sweep: PlaneSweep = (view, disparity) =>
      [shrinking, inFrame(view, disparity / scale), invert(shrinking)].reduce(multiply);
    const problem = { views, reference, range: working.rangeOf(searched), sweep, volume };
    const solution = solveStereo(problem, settings, this.observer('Finding depth', framing, working));
    const found = rangeOfValues(
      Array.from(solution.fields[reference].channels[0].filter((_, at) => at % 7 === 0)),
      0.01,
    );
    if (found.most - found.least < 0.5)
      reporter.warn('they have hardly any parallax: everything lies within half a pixel of one disparity');
    return { ...solution, framing, working, searched };
  }

  motion(): FramedSolution {
    const { inputs, settings, reporter } = this;
    const { photos } = inputs;
    if (!sameSize(photos[0], photos[1])) throw new CoalignError('input', 'motion needs two photographs of one size');
    const { pairs, ranges } = this.motionRanges();
    const framing = { ...identityFraming(photos), pairs };
    const labelsAt = (scale: number): number =>
      ranges.reduce((count, { least, most }) => count * ((most - least) * scale + 3), 1);
    const solveWithin = (
      size: number,
      observerOf: (working: WorkingViews) => FieldObserver,
      iterations?: number,
    ): FramedSolution => {
      const limited = { ...settings, size, iterations };
      const working = new WorkingViews(this.arena, photos, framing, workingSize(framing.size, 2, limited, labelsAt));
      const shifts = motionShifts(working.rangeOf(ranges[0]), working.rangeOf(ranges[1]));
      return { ...byWholePixels(working.views, shifts, limited, observerOf(working)), framing, working };
    };
    if (reporter.publish) {
      const monitor = reporter.stage('Previewing', 0.03, 0.05);
      const quick = solveWithin(MOTION_PREVIEW_PIXELS / 1e6, () => ({ monitor }), 1);
      this.publish(quick.fields[0], framing, quick.working);
    }
    return solveWithin(
      settings.size,
      (working) => this.observer('Finding motion', framing, working),
      settings.iterations,
    );
  }

  private match(first: number, second: number) {
    const { photos } = this.inputs;
    return findMatches(photos[first], photos[second], this.random, this.reporter.stage('Matching', 0, 0.03));
  }

  private motionRanges(): Pick<Framing, 'pairs'> & { ranges: SearchRange[] } {
    const { maxMotion } = this.settings;
    if (maxMotion) return { pairs: [], ranges: [0, 1].map(() => ({ least: -maxMotion, most: maxMotion })) };
    const { pairs, pixel } = this.match(0, 1);
    if (pairs.length < FEWEST_MATCHES)
      throw new CoalignError('input', 'too few points match to measure their motion; give the greatest motion');
    const along = (axis: number): number[] => pairs.map(({ from, to }) => to[axis] - from[axis]);
    return { pairs, ranges: [0, 1].map((axis) => widened(rangeOfValues(along(axis), 0.002), 0.05, pixel)) };
  }

  /** The first of the two neighbours in a row that are matched and previewed. */
  private get firstMatched(): number {
    return Math.min(this.inputs.reference, this.inputs.photos.length - 2);
  }

  private frame(): Framing {
    const { photos, focals, rig, volume } = this.inputs;
    if (volume) return identityFraming(photos);
    if (rig)
      return frameCameras(photos, rig.cameras, this.match(middleOf(photos.length), baselineOf(rig.cameras).view));
    const intrinsics = photos.map(({ width, height }, view) => ({ width, height, focal: focals[view] }));
    const framing = frameViews(
      intrinsics,
      this.match(this.firstMatched, this.firstMatched + 1),
      this.settings,
      this.random,
    );
    if (framing.swapped && this.settings.order === 'auto')
      this.reporter.warn('the first was taken from the right, or from below; that is allowed for');
    if (framing.pairs.length === 0 && this.settings.rectify !== 'never')
      this.reporter.warn('too few points match to check their rows, so they are taken to be rectified');
    return framing;
  }

  /** The ends of the range that the user gave, in the frame. */
  private givenEnds({ shift, geometry }: Framing): Partial<SearchRange> {
    const { photos, rig, volume } = this.inputs;
    const { minDisparity, maxDisparity } = this.settings;
    const least = minDisparity ?? (maxDisparity === undefined || geometry === 'rectified' ? undefined : 0);
    if (volume)
      return { least: least ?? 0, most: (least ?? 0) + volume.length / (photos[0].width * photos[0].height) - 1 };
    const atDepth = (depth?: number): number | undefined =>
      rig && depth && (rig.cameras[middleOf(photos.length)].K[0] * baselineOf(rig.cameras).length) / depth;
    const [first, last] = [least ?? atDepth(rig?.far), maxDisparity ?? atDepth(rig?.near)];
    return { least: first === undefined ? first : first - shift, most: last === undefined ? last : last - shift };
  }

  private range(framing: Framing): SearchRange {
    const given = this.givenEnds(framing);
    const { width } = framing.size;
    const within = (guess: SearchRange): SearchRange => {
      const [least, most] = [given.least ?? guess.least, given.most ?? guess.most];
      if (most <= least || least >= width || most <= -width)
        throw new CoalignError('usage', 'the range of disparities leaves nothing to search');
      return this.inputs.volume ? { least, most } : { least: Math.max(least, -width), most: Math.min(most, width) };
    };
    const isGiven = given.least !== undefined && given.most !== undefined;
    const { disparities } = framing;
    if (this.inputs.rig) {
      if (!isGiven && disparities.length < FEWEST_MATCHES)
        throw new CoalignError('input', 'too few points match to measure their depths; give near and far');
      const { least, most } = widened(rangeOfValues(disparities, 0.002), 0.2, 2);
      return within({ least: Math.max(least, 0), most });
    }
    const likely = within(likelyRange(disparities, width));
    if (isGiven && !this.reporter.publish) return likely;
    const found = this.preview(framing, likely);
    if (!found) return likely;
    const marked = disparities.length > 0 ? rangeOfValues(disparities, 0.005) : found;
    return within(widened(rangeOfValues([found.least, found.most, marked.least, marked.most]), 0.05, 1));
  }

  /** Shows a preview, and returns the range that it found in the frame's pixels. */
  private preview(framing: Framing, likely: SearchRange): SearchRange | undefined {
    const { photos, reference } = this.inputs;
    using arena = new Arena();
    const working = new WorkingViews(arena, photos, framing, sizeWithin(framing.size, PREVIEW_SEARCH_PIXELS));
    const [left, right] = working.views.slice(this.firstMatched);
    const field = winnerTakesAll(
      { left, right, range: working.rangeOf(likely) },
      this.reporter.stage('Previewing', 0.03, 0.04),
    );
    if (this.firstMatched === reference) this.publish(field, framing, working);
    const found = rangeOfConsistent(field);
    return found && { least: (found.least - 1) / working.scale, most: (found.most + 1) / working.scale };
  }

  private observer(stage: string, framing: Framing, working: WorkingViews): FieldObserver {
    const monitor = this.reporter.stage(stage, 0.05, 0.97);
    return { monitor, show: this.reporter.publish && ((current) => this.publish(current(), framing, working)) };
  }

  private publish(field: DisplacementField, framing: Framing, working: WorkingViews): void {
    if (!this.reporter.publish) return;
    const { photos, reference } = this.inputs;
    const photo = photos[reference];
    this.small ??= shrinkRaster(this.arena, photo, sizeWithin(photo, PREVIEW_PIXELS));
    using arena = new Arena();
    const shown = working.enlarge(arena, field, reference, this.small, photo);
    this.reporter.publish(mapOf(shown, this.small, summarise(shown, photo, this.cameraOf(framing))));
  }
}

/**
 * Finds the disparity of every pixel of the reference photograph, in its own pixels and larger for nearer points, or
 * with `settings.motion` where each pixel went. The photographs are rectified if need be, solved by `settings.method` at
 * no more than `settings.size` megapixels, and the result is enlarged along their edges into arrays of `arena`.
 * `reporter` hears of progress, warnings and previews. Photographs without usable parallax are an input error.
 */
export function estimate(
  arena: Arena,
  inputs: StereoInputs,
  settings: StereoSettings,
  reporter: DepthReporter,
): DepthEstimate {
  const { photos, reference } = inputs;
  const estimator = new DepthEstimator(arena, inputs, settings, reporter);
  const { framing, working, searched, fields, energies, stopReason } = settings.motion
    ? estimator.motion()
    : estimator.depth();
  const enlarge = (arena: Arena, view: number, monitor = unmonitored): DisplacementField =>
    working.enlarge(arena, fields[view], view, photos[view], photos[view], monitor);
  const field = enlarge(arena, reference, reporter.stage('Enlarging', 0.97, 1));
  let hidden = 0;
  for (let pixel = 0; pixel < field.occluded.length; pixel++) if (field.occluded[pixel] === OCCLUDED) hidden++;
  const { geometry, swapped, rowError, shift } = framing;
  const result: DepthResult = {
    ...summarise(field, field, estimator.cameraOf(framing)),
    ...{ method: settings.method, geometry, swapped, matrices: working.matrices, workingSize: working.size },
    ...{
      matches: framing.pairs.length,
      rowError,
      searched: searched && [searched.least + shift, searched.most + shift],
    },
    ...{ occludedShare: hidden / field.occluded.length, energy: energies[energies.length - 1], energies, stopReason },
  };
  return { result, field, fieldOf: fields.map((_, view) => (arena) => enlarge(arena, view)) };
}
