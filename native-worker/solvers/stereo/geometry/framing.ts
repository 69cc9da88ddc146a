// How photographs are laid over each other so that matching points share a row, and nearer ones have more disparity.
import type { DepthResult, DepthSettings } from '../../../tools/depth/api/depth.ts';
import { CoalignError } from '../../../api/errors.ts';
import {
  IDENTITY,
  type Matrix3,
  multiply,
  project,
  sameSize,
  type Size,
  times,
  translation,
} from '../../../api/geometry.ts';
import type { Correspondence } from '../../motion/fit.ts';
import { boxAround, cornersOf, wholeOf } from '../../motion/models.ts';
import type { Random } from '../../random.ts';
import { quantile } from '../../statistics.ts';
import { baselineOf, type PinholeCamera, cameraSweep, triangulate } from '../multiview/sweep.ts';
import { FEWEST_MATCHES, hasParallax, type StereoMatches, epipolarInliers } from './matches.ts';
import { fitRectification, type Intrinsics } from './rectify.ts';

export interface Framing extends Pick<DepthResult, 'geometry' | 'swapped' | 'rowError'> {
  /** From each photograph to the frame, at about its own scale. The third coordinate is the ratio of depths. */
  matrices: Matrix3[];
  size: Size;
  /** What has been taken off every disparity by sliding the second view. */
  shift: number;
  /** The matches that agree, and their disparities in the frame. */
  pairs: Correspondence[];
  disparities: number[];
  /** The focal length is in pixels, and is given if it was fitted. */
  focal?: number;
}

type FramingOptions = Pick<DepthSettings, 'rectify' | 'order' | 'maxDisparity'>;

/** Rows count as aligned if most matches are within the first, and half within the second. Both are in searched pixels. */
const [NEAR_ROW, ON_ROW] = [1.5, 0.4];
const SHARE_NEAR_ROW = 0.7;
/** Rectification may not stretch one side of a photograph more than this many times the other. */
const MOST_STRETCH = 2.5;

const refuse = (cause: string): never => {
  throw new CoalignError('input', cause);
};

const NO_PARALLAX =
  'they have no usable parallax: the camera only turned, or the scene is flat or too far away; step sideways between shots';
const UNRELATED = 'they have too little in common to be lined up; they must show one still scene, with some detail';

const mirrorOf = ({ width }: Size): Matrix3 => [-1, 0, width - 1, 0, 1, 0, 0, 0, 1];

/** The disparities of the matches under two matrices, and by how much they miss their rows at the median. */
function measure(
  pairs: Correspondence[],
  [first, second]: Matrix3[],
): Pick<Framing, 'pairs' | 'disparities' | 'rowError'> {
  const moves = pairs.map(({ from, to }) => [project(first, from), project(second, to)]);
  const errors = moves.map(([from, to]) => Math.abs(from[1] - to[1]));
  const disparities = moves.map(([from, to]) => from[0] - to[0]);
  return { pairs, disparities, rowError: pairs.length > 0 ? quantile(errors, 0.5) : undefined };
}

const nearTheirRows = ({ pairs, pixel }: StereoMatches): Correspondence[] =>
  pairs.filter(({ from, to }) => Math.abs(from[1] - to[1]) <= NEAR_ROW * pixel);

/** Whoever gives a range of disparities believes the pair to be rectified, and so twice the error is allowed. */
function rowsAreAligned(matches: StereoMatches, { maxDisparity }: FramingOptions): boolean {
  if (matches.pairs.length < FEWEST_MATCHES) return maxDisparity !== undefined;
  const { rowError = 0 } = measure(matches.pairs, [IDENTITY, IDENTITY]);
  const isClose = rowError <= (maxDisparity === undefined ? 1 : 2) * ON_ROW * matches.pixel;
  return isClose && nearTheirRows(matches).length >= SHARE_NEAR_ROW * matches.pairs.length;
}

export function identityFraming(sizes: Size[]): Framing {
  const [width, height] = (['width', 'height'] as const).map((side) => Math.max(...sizes.map((size) => size[side])));
  const matrices = sizes.map(() => IDENTITY);
  return { geometry: 'given', swapped: false, matrices, size: { width, height }, shift: 0, pairs: [], disparities: [] };
}

function asGiven(sizes: Size[], matches: StereoMatches, { order }: FramingOptions): Framing {
  const pairs = matches.pairs.length < FEWEST_MATCHES ? [] : nearTheirRows(matches);
  const { disparities } = measure(pairs, [IDENTITY, IDENTITY]);
  if (quantile(disparities.map(Math.abs), 0.98) < ON_ROW * matches.pixel) refuse(NO_PARALLAX);
  const swapped = order === 'auto' ? quantile(disparities, 0.5) < 0 : order === 'right-first';
  const matrices = sizes.map((size) => (swapped ? mirrorOf(size) : IDENTITY));
  return { ...identityFraming(sizes), swapped, matrices, ...measure(pairs, matrices) };
}

function rectified(
  intrinsics: Intrinsics[],
  matches: StereoMatches,
  { order }: FramingOptions,
  random: Random,
): Framing {
  const pairs = matches.pairs.length < FEWEST_MATCHES ? [] : epipolarInliers(matches, random);
  if (pairs.length < FEWEST_MATCHES) refuse(UNRELATED);
  if (!hasParallax(pairs, matches.pixel, random)) refuse(NO_PARALLAX);
  const { matrices: rays, focal } = fitRectification(intrinsics, { ...matches, pairs });
  const corners = cornersOf(wholeOf(intrinsics[0]));
  const depths = corners.map((corner) => times(rays[0], [...corner, 1])[2]);
  if (MOST_STRETCH * Math.min(...depths) < Math.max(...depths))
    refuse('the camera moved mostly towards or away from the scene; step sideways between shots');

  // The frame's x axis runs from the first camera to the second. In the photograph, that is rightwards or downwards.
  const runsForwards = rays[0][Math.abs(rays[0][0]) > Math.abs(rays[0][1]) ? 0 : 1] > 0;
  const isAhead = quantile(measure(pairs, rays).disparities, 0.5) > 0;
  const swapped = order === 'auto' ? isAhead !== runsForwards : order === 'right-first';
  const toPixels = [swapped === runsForwards ? -focal : focal, 0, 0, 0, focal, 0, 0, 0, 1];
  const centred = rays.map((matrix) => multiply(toPixels, matrix));
  const { x, y, width, height } = boxAround(corners.map((corner) => project(centred[0], corner)));
  // With the farthest points at rest, the frame holds what the second view has of them.
  const shift = Math.round(quantile(measure(pairs, centred).disparities, 0.02));
  const matrices = centred.map((matrix, view) => multiply(translation(view * shift - x, -y), matrix));
  const measured = measure(pairs, matrices);
  if ((measured.rowError ?? 0) > NEAR_ROW * matches.pixel)
    refuse('no turn of the cameras lines up their rows; correct the lens distortion, and do not crop them');
  return { geometry: 'rectified', swapped, matrices, size: { width, height }, shift, focal, ...measured };
}

/** Frames a pair or a row of views, given the matches between two neighbours. Only a pair can be rectified. */
export function frameViews(
  intrinsics: Intrinsics[],
  matches: StereoMatches,
  options: FramingOptions,
  random: Random,
): Framing {
  const isOneSize = intrinsics.every((camera) => sameSize(camera, intrinsics[0]));
  if (options.rectify === 'never' && !isOneSize) refuse('they differ in size, so they are not rectified');
  if (options.rectify === 'never' || (options.rectify === 'auto' && isOneSize && rowsAreAligned(matches, options)))
    return asGiven(intrinsics, matches, options);
  if (intrinsics.length > 2) refuse('they are not a row of rectified views; give their cameras, or use two of them');
  return rectified(intrinsics, matches, options, random);
}

/** The matches are from the middle view to the one nearest it. */
export function frameCameras(sizes: Size[], cameras: PinholeCamera[], { pairs, pixel }: StereoMatches): Framing {
  const [sweep, { view }] = [cameraSweep(cameras), baselineOf(cameras)];
  const points = pairs.map((pair) => ({ pair, ...triangulate(sweep, view, pair.from, pair.to) }));
  const agreeing = points.filter(({ disparity, error }) => disparity > 0 && error <= 2 * NEAR_ROW * pixel);
  if (pairs.length >= FEWEST_MATCHES && agreeing.length < pairs.length / 4)
    refuse('their cameras do not fit them; R and t must take a point of the world into the frame of its camera');
  const errors = agreeing.map(({ error }) => error);
  return {
    ...identityFraming(sizes),
    geometry: 'cameras',
    pairs: agreeing.map(({ pair }) => pair),
    disparities: agreeing.map(({ disparity }) => disparity),
    rowError: errors.length > 0 ? quantile(errors, 0.5) : undefined,
  };
}
