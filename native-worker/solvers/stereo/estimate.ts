// From photographs as they were taken to depth or motion on their own pixels: match, frame, survey, solve, enlarge.
import type { DepthCamera, DepthMap, DepthResult } from '../../tools/depth/api/depth.ts';
import { CoalignError } from '../../api/errors.ts';
import { centreOf, invert, multiply, sameSize, sizeWithin } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import type { Raster } from '../imaging/raster.ts';
import { shrinkRaster } from '../imaging/resize.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { Random } from '../random.ts';
import { frameCameras, frameViews, type Framing, unturned } from './geometry/framing.ts';
import { FEWEST_MATCHES, findMatches } from './geometry/matches.ts';
import { WorkingViews } from './geometry/working-views.ts';
import { motionShifts } from './layers.ts';
import { mapOf, summarise } from './maps.ts';
import { byLayers, type Settings, type Solution, solveTask, workingSize } from './methods.ts';
import { baselineOf, cameraSweep, middleOf, type Rig, rowSweep, type Sweep } from './multiview/sweep.ts';
import { likelyRange, rangeOfSurvey, rangeOfValues, survey, SURVEYED_PIXELS, widened } from './survey.ts';
import { type Field, HIDDEN, type Range, type Watch } from './views.ts';

export interface Shots {
  photos: Raster[];
  /** A guess for each photograph, in pixels. */
  focals: number[];
  reference: number;
  rig?: Rig;
  /** Bytes by row, disparity and column, for a rectified pair at its own size. */
  volume?: Uint8Array;
}

export interface Audience {
  stage(name: string, from: number, to: number): Monitor;
  warn(message: string): void;
  publish?: (best: DepthMap) => void;
}

export interface Estimate {
  result: DepthResult;
  /** Of the reference, on its photograph's pixels. */
  field: Field;
  /** The same for any view that was solved. */
  fieldOf: ((arena: Arena) => Field)[];
}

interface Solved extends Solution {
  framing: Framing;
  working: WorkingViews;
  searched?: Range;
}

const PREVIEW_PIXELS = 300_000;
const MOTION_PREVIEW_PIXELS = 12_000;

class Estimator {
  private readonly random: Random;
  /** The reference, at the size of previews. */
  private small?: Raster;

  constructor(
    private readonly arena: Arena,
    private readonly shots: Shots,
    private readonly settings: Settings,
    private readonly audience: Audience,
  ) {
    this.random = new Random(settings.seed);
  }

  cameraOf({ focal }: Framing): Omit<DepthCamera, 'offset'> {
    const { photos, focals, reference, rig } = this.shots;
    if (!rig) return { focal: focal ?? focals[reference], centre: centreOf(photos[reference]), baseline: 1 };
    const [{ K }, middle] = [rig.cameras[reference], rig.cameras[middleOf(photos.length)]];
    return { focal: K[0], centre: [K[2], K[5]], baseline: (baselineOf(rig.cameras).length * middle.K[0]) / K[0] };
  }

  depth(): Solved {
    const { shots, settings, audience } = this;
    const { photos, reference, rig, volume } = shots;
    const framing = this.frame();
    const searched = this.range(framing);
    const labelsAt = (scale: number): number => (searched.most - searched.least) * scale + 3;
    const size = volume ? framing.size : workingSize(framing.size, photos.length, settings, labelsAt);
    const working = new WorkingViews(this.arena, photos, framing, size, audience.stage('Preparing', 0.04, 0.05));
    const inFrame = rig ? cameraSweep(rig.cameras) : rowSweep(photos.length);
    const { views, shrinking, scale } = working;
    const sweep: Sweep = (view, disparity) =>
      [shrinking, inFrame(view, disparity / scale), invert(shrinking)].reduce(multiply);
    const task = { views, reference, range: working.rangeOf(searched), sweep, volume };
    const solution = solveTask(task, settings, this.watch('Finding depth', framing, working));
    const found = rangeOfValues(
      Array.from(solution.fields[reference].channels[0].filter((_, at) => at % 7 === 0)),
      0.01,
    );
    if (found.most - found.least < 0.5)
      audience.warn('they have hardly any parallax: everything lies within half a pixel of one disparity');
    return { ...solution, framing, working, searched };
  }

  motion(): Solved {
    const { shots, settings, audience } = this;
    const { photos } = shots;
    if (!sameSize(photos[0], photos[1])) throw new CoalignError('input', 'motion needs two photographs of one size');
    const { pairs, ranges } = this.motionRanges();
    const framing = { ...unturned(photos), pairs };
    const labelsAt = (scale: number): number =>
      ranges.reduce((count, { least, most }) => count * ((most - least) * scale + 3), 1);
    const solveWithin = (size: number, watchOf: (working: WorkingViews) => Watch, iterations?: number): Solved => {
      const limited = { ...settings, size, iterations };
      const working = new WorkingViews(this.arena, photos, framing, workingSize(framing.size, 2, limited, labelsAt));
      const shifts = motionShifts(working.rangeOf(ranges[0]), working.rangeOf(ranges[1]));
      return { ...byLayers(working.views, shifts, limited, watchOf(working)), framing, working };
    };
    if (audience.publish) {
      const monitor = audience.stage('Previewing', 0.03, 0.05);
      const quick = solveWithin(MOTION_PREVIEW_PIXELS / 1e6, () => ({ monitor }), 1);
      this.publish(quick.fields[0], framing, quick.working);
    }
    return solveWithin(settings.size, (working) => this.watch('Finding motion', framing, working), settings.iterations);
  }

  private match(first: number, second: number) {
    const { photos } = this.shots;
    return findMatches(photos[first], photos[second], this.random, this.audience.stage('Matching', 0, 0.03));
  }

  private motionRanges(): Pick<Framing, 'pairs'> & { ranges: Range[] } {
    const { maxMotion } = this.settings;
    if (maxMotion) return { pairs: [], ranges: [0, 1].map(() => ({ least: -maxMotion, most: maxMotion })) };
    const { pairs, pixel } = this.match(0, 1);
    if (pairs.length < FEWEST_MATCHES)
      throw new CoalignError('input', 'too few points match to measure their motion; give the greatest motion');
    const along = (axis: number): number[] => pairs.map(({ from, to }) => to[axis] - from[axis]);
    return { pairs, ranges: [0, 1].map((axis) => widened(rangeOfValues(along(axis), 0.002), 0.05, pixel)) };
  }

  /** The first of the two neighbours in a row that are matched and surveyed. */
  private get surveyed(): number {
    return Math.min(this.shots.reference, this.shots.photos.length - 2);
  }

  private frame(): Framing {
    const { photos, focals, rig, volume } = this.shots;
    if (volume) return unturned(photos);
    if (rig)
      return frameCameras(photos, rig.cameras, this.match(middleOf(photos.length), baselineOf(rig.cameras).view));
    const lenses = photos.map(({ width, height }, view) => ({ width, height, focal: focals[view] }));
    const framing = frameViews(lenses, this.match(this.surveyed, this.surveyed + 1), this.settings, this.random);
    if (framing.swapped && this.settings.order === 'auto')
      this.audience.warn('the first was taken from the right, or from below; that is allowed for');
    if (framing.pairs.length === 0 && this.settings.rectify !== 'never')
      this.audience.warn('too few points match to check their rows, so they are taken to be rectified');
    return framing;
  }

  /** The ends of the range that the user gave, in the frame. */
  private givenEnds({ shift, geometry }: Framing): Partial<Range> {
    const { photos, rig, volume } = this.shots;
    const { minDisparity, maxDisparity } = this.settings;
    const least = minDisparity ?? (maxDisparity === undefined || geometry === 'rectified' ? undefined : 0);
    if (volume)
      return { least: least ?? 0, most: (least ?? 0) + volume.length / (photos[0].width * photos[0].height) - 1 };
    const atDepth = (depth?: number): number | undefined =>
      rig && depth && (rig.cameras[middleOf(photos.length)].K[0] * baselineOf(rig.cameras).length) / depth;
    const [first, last] = [least ?? atDepth(rig?.far), maxDisparity ?? atDepth(rig?.near)];
    return { least: first === undefined ? first : first - shift, most: last === undefined ? last : last - shift };
  }

  private range(framing: Framing): Range {
    const given = this.givenEnds(framing);
    const { width } = framing.size;
    const within = (guess: Range): Range => {
      const [least, most] = [given.least ?? guess.least, given.most ?? guess.most];
      if (most <= least || least >= width || most <= -width)
        throw new CoalignError('usage', 'the range of disparities leaves nothing to search');
      return this.shots.volume ? { least, most } : { least: Math.max(least, -width), most: Math.min(most, width) };
    };
    const isGiven = given.least !== undefined && given.most !== undefined;
    const { disparities } = framing;
    if (this.shots.rig) {
      if (!isGiven && disparities.length < FEWEST_MATCHES)
        throw new CoalignError('input', 'too few points match to measure their depths; give near and far');
      const { least, most } = widened(rangeOfValues(disparities, 0.002), 0.2, 2);
      return within({ least: Math.max(least, 0), most });
    }
    const likely = within(likelyRange(disparities, width));
    if (isGiven && !this.audience.publish) return likely;
    const found = this.survey(framing, likely);
    if (!found) return likely;
    const marked = disparities.length > 0 ? rangeOfValues(disparities, 0.005) : found;
    return within(widened(rangeOfValues([found.least, found.most, marked.least, marked.most]), 0.05, 1));
  }

  /** Shows a preview, and returns the range that it found in the frame's pixels. */
  private survey(framing: Framing, likely: Range): Range | undefined {
    const { photos, reference } = this.shots;
    using arena = new Arena();
    const working = new WorkingViews(arena, photos, framing, sizeWithin(framing.size, SURVEYED_PIXELS));
    const [left, right] = working.views.slice(this.surveyed);
    const field = survey(
      { left, right, range: working.rangeOf(likely) },
      this.audience.stage('Previewing', 0.03, 0.04),
    );
    if (this.surveyed === reference) this.publish(field, framing, working);
    const found = rangeOfSurvey(field);
    return found && { least: (found.least - 1) / working.scale, most: (found.most + 1) / working.scale };
  }

  private watch(stage: string, framing: Framing, working: WorkingViews): Watch {
    const monitor = this.audience.stage(stage, 0.05, 0.97);
    return { monitor, show: this.audience.publish && ((current) => this.publish(current(), framing, working)) };
  }

  private publish(field: Field, framing: Framing, working: WorkingViews): void {
    if (!this.audience.publish) return;
    const { photos, reference } = this.shots;
    const photo = photos[reference];
    this.small ??= shrinkRaster(this.arena, photo, sizeWithin(photo, PREVIEW_PIXELS));
    using arena = new Arena();
    const shown = working.enlarge(arena, field, reference, this.small, photo);
    this.audience.publish(mapOf(shown, this.small, summarise(shown, photo, this.cameraOf(framing))));
  }
}

export function estimate(arena: Arena, shots: Shots, settings: Settings, audience: Audience): Estimate {
  const { photos, reference } = shots;
  const estimator = new Estimator(arena, shots, settings, audience);
  const { framing, working, searched, fields, energies, stopReason } = settings.motion
    ? estimator.motion()
    : estimator.depth();
  const enlarge = (arena: Arena, view: number, monitor = unmonitored): Field =>
    working.enlarge(arena, fields[view], view, photos[view], photos[view], monitor);
  const field = enlarge(arena, reference, audience.stage('Enlarging', 0.97, 1));
  let hidden = 0;
  for (let pixel = 0; pixel < field.occluded.length; pixel++) if (field.occluded[pixel] === HIDDEN) hidden++;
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
