// An exhaustive search over turns and zooms. For each, one correlation of small orientation fields tries every shift.
import { centreOf, compose, halfDiagonal, type Matrix3, scaling, translation } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { levelWithin } from '../../imaging/pyramid.ts';
import { warpPlane } from '../../imaging/warp.ts';
import { correlateSpectra, paddedSize, spectrumOf } from '../../matching/phase-correlation.ts';
import type { Monitor } from '../../monitor.ts';
import type { PicturePair } from '../pair.ts';
import { regionOnly } from '../starts.ts';
import { orientationField, orientationsOnGrid } from './orientation.ts';

export interface SearchedPose {
  matrix: Matrix3;
  /** The correlation's peak, in standard deviations of its surface. */
  strength: number;
}

export interface PoseGrid {
  degrees: number[];
  scales: number[];
}

/** Poses are tried with the reference's longer side at this many pixels. At 128, fine edges were lost. */
const SIDE = 192;
/** Half a step moves a corner of the small picture by about the width of its edges. */
const [DEGREES_APART, SCALES_APART] = [4, 1.07];
const [MOST_DEGREES, MOST_ZOOM] = [16, 1.2];

const stepsFrom = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Slight turns at every likely zoom, and then every turn at the two zooms that need no guess. */
export function poseGrids({ reference, frame }: PicturePair): PoseGrid[] {
  // Either the pixels are of one size, or the pictures show about the same field.
  const framing = halfDiagonal(frame) / halfDiagonal(reference);
  const stepOf = (scale: number): number => Math.round(Math.log(scale) / Math.log(SCALES_APART));
  const near = (scale: number): number[] => stepsFrom(stepOf(scale / MOST_ZOOM), stepOf(scale * MOST_ZOOM));
  const scalesAt = (steps: number[]): number[] => [...new Set(steps)].map((step) => SCALES_APART ** step);
  const all = stepsFrom(1 - 180 / DEGREES_APART, 180 / DEGREES_APART).map((step) => step * DEGREES_APART);
  return [
    { degrees: all.filter((each) => Math.abs(each) <= MOST_DEGREES), scales: scalesAt([...near(1), ...near(framing)]) },
    { degrees: all.filter((each) => Math.abs(each) > MOST_DEGREES), scales: scalesAt([0, stepOf(framing)]) },
  ];
}

/** The best shift at each turn and zoom of the grid, strongest first. */
export function searchPoses(pair: PicturePair, { degrees, scales }: PoseGrid, monitor: Monitor): SearchedPose[] {
  using arena = new Arena();
  const { reference, frame } = pair;
  const longSide = Math.max(reference.width, reference.height);
  const pixelSize = Math.max(longSide / SIDE, 1);
  const [width, height] = [reference.width, reference.height].map((side) => Math.max(Math.floor(side / pixelSize), 4));
  const [grid, level] = [{ width, height }, Math.max(levelWithin(longSide, SIDE) - 1, 0)];
  const small = warpPlane(arena, regionOnly(arena, pair, level), scaling(pixelSize / 2 ** level), grid);
  const size = paddedSize(grid);
  const fixed = spectrumOf(arena, orientationField(arena, small), size);
  const [[fromX, fromY], [toX, toY]] = [centreOf(grid), centreOf(frame)];

  const poses = degrees.flatMap((angle, done) =>
    scales.flatMap((scale) => {
      monitor(done / degrees.length);
      using scratch = new Arena();
      const [cos, sin] = [Math.cos, Math.sin].map((of) => scale * pixelSize * of((angle * Math.PI) / 180));
      const toFrame = compose([cos, -sin, toX, sin, cos, toY, 0, 0, 1], translation(-fromX, -fromY));
      const moved = spectrumOf(scratch, orientationsOnGrid(scratch, frame, toFrame, grid), size);
      return correlateSpectra(fixed, moved, 'full')
        .slice(0, 1)
        .map(({ shift, strength }) => ({
          matrix: compose(toFrame, translation(shift[0], shift[1]), scaling(1 / pixelSize)),
          strength,
        }));
    }),
  );
  return poses.sort((a, b) => b.strength - a.strength);
}
