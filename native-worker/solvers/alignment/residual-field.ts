import type { Matrix3, Point } from '../../api/geometry.ts';
import { parallel } from '../../parallel/index.ts';
import type { InformationMatrix } from '../motion/fit.ts';
import { CELLS_PER_CHUNK } from './direct/cells.ts';
import { LevelResiduals } from './direct/residuals.ts';
import { PairLevel, type LevelOptions } from './direct/level.ts';
import { cellShift, FEWEST_PIXELS } from './direct/normal-equations.ts';
import type { PicturePair } from './pair.ts';

/** What one cell says of an alignment. Lengths are in pixels of the full-size reference. */
export interface CellResidual {
  centre: Point;
  /** How far the frame's content still lies from the reference's. It means something only if the two correlate. */
  shift: Point;
  information: InformationMatrix;
  /** Of the two gradients, from -1 to 1. Grey levels would correlate by chance wherever both have a slope. */
  correlation: number;
  /** The mean squared gradient in the reference and in the frame. */
  energies: [number, number];
}

export interface ResidualField {
  level: number;
  /** Of the level, in full-size pixels. */
  pixelSize: number;
  /** In full-size pixels. */
  cellSide: number;
  witnesses: CellResidual[];
}

/** Fixed, so that a verdict doesn't depend on the solver's settings. */
const OPTIONS: LevelOptions = { gradient: 'farid5', margin: 3, discardBoundary: true, detail: 0.7 };

/** Compares a level's cells under one matrix, or one each. */
export function residualsOfLevel(level: PairLevel, matrices: Matrix3[]): ResidualField {
  const { cells, channels, pixelSize } = level;
  const comparison = new LevelResiduals(level, 'local');
  level.warp(matrices);
  comparison.subtract();
  comparison.reweigh('l2', 1);
  comparison.accumulate();

  const sums = channels.map(({ template, warped }, channel) => {
    const out = level.arena.f32(4 * cells.count);
    parallel.compareGradients(
      cells.count,
      CELLS_PER_CHUNK,
      template,
      warped,
      comparison.residuals[channel],
      cells.side,
      out,
    );
    return out;
  });
  const witnesses = level.centres.flatMap((centre, cell): CellResidual | [] => {
    const shared = sums.map((values) => values[4 * cell + 3]);
    const channel = shared.indexOf(Math.max(...shared));
    const [pixels, inReference, inFrame] = sums[channel].subarray(4 * cell);
    if (pixels < Math.max(FEWEST_PIXELS, cells.pixels / 4)) return [];
    const { shift, information } = cellShift(comparison, channel, cell);
    return {
      centre,
      shift: [shift[0] * pixelSize, shift[1] * pixelSize],
      information: information.map((value) => value / pixelSize ** 2) as InformationMatrix,
      correlation: shared[channel] / Math.sqrt(inReference * inFrame) || 0,
      energies: [inReference / pixels, inFrame / pixels],
    };
  });
  return { level: level.index, pixelSize, cellSide: cells.side * pixelSize, witnesses };
}

/** Compares the pair cell by cell on one level. `matrixNear` gives the motion round a point, if it is not `matrix`. */
export function measureResiduals(
  pair: PicturePair,
  index: number,
  matrix: Matrix3,
  matrixNear?: (point: Point) => Matrix3,
): ResidualField {
  using level = new PairLevel(pair, index, matrix, OPTIONS);
  return residualsOfLevel(level, matrixNear ? level.centres.map(matrixNear) : [matrix]);
}

/** Unrelated cells exceed this about once in a hundred. */
const ALIKE = 0.5;

/** Whether the cell shows the same thing in both pictures, near enough for its shift to be believed. */
export const isCorrelated = ({ correlation, shift }: CellResidual): boolean =>
  correlation > ALIKE && Number.isFinite(shift[0]);

export const shiftLength = ({ shift }: CellResidual): number => Math.hypot(...shift);

/** How precisely the survey's cells together fix a shift. */
export function totalInformation({ witnesses }: ResidualField): number {
  return witnesses.filter(isCorrelated).reduce((sum, { information: [xx, , yy] }) => sum + xx + yy, 0);
}
