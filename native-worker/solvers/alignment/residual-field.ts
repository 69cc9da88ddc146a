// The misalignment that a motion leaves, measured by one Lucas-Kanade step of translation in each cell.
import type { Matrix3, Point } from '../../api/geometry.ts';
import { parallel, type Structs } from '../../parallel/index.ts';
import type { InformationMatrix } from '../motion/fit.ts';
import { CELLS_PER_CHUNK } from './direct/cells.ts';
import { type LevelOptions, PairLevel } from './direct/level.ts';
import { LevelResiduals } from './direct/residuals.ts';
import type { PicturePair } from './pair.ts';

/** Lengths are in pixels of the full-size reference. */
export interface CellResidual {
  centre: Point;
  /** The frame's content still lies this far from the reference's. It means something only if the two correlate. */
  shift: Point;
  information: InformationMatrix;
  /** The two gradients correlate by this, from -1 to 1. Grey levels would correlate by chance on any two ramps. */
  correlation: number;
  /** These are the mean squared gradients in the reference and in the frame. */
  energies: [number, number];
}

/** The cells of one pyramid level. Lengths are in full-size pixels. */
export interface ResidualField {
  level: number;
  pixelSize: number;
  cellSide: number;
  cells: CellResidual[];
}

/** These are fixed, so that a verdict doesn't depend on the solver's settings. */
const OPTIONS: LevelOptions = { gradient: 'farid5', margin: 3, discardBoundary: true, detail: 0.7 };
/** A cell with fewer pixels than this, or than a quarter of its own, is left out. */
const FEWEST_PIXELS = 40;
const MEASURES = ['shiftX', 'shiftY', 'xx', 'xy', 'yy', 'pixels', 'templateEnergy', 'frameEnergy', 'covariance'];

/** Measures a level's cells under one matrix, or one each. A cell is read in the channel where it matches best. */
export function residualsOfLevel(level: PairLevel, matrices: Matrix3[]): ResidualField {
  const { arena, cells, pixelSize } = level;
  const residuals = new LevelResiduals(level, 'local', true);
  level.warp(matrices);
  residuals.subtract();
  residuals.reweigh('l2', 1);
  residuals.accumulate();
  const channels = residuals.channels.map(({ struct }) => {
    const arrays = MEASURES.map((name) => [name, arena.f64(cells.count)]);
    const measures = Object.fromEntries(arrays) as Record<keyof Structs['CellMeasures'], Float64Array>;
    parallel.measureCells(cells.count, CELLS_PER_CHUNK, struct, arena.struct('CellMeasures', measures));
    return measures;
  });
  const [measured, area]: [CellResidual[], number] = [[], pixelSize * pixelSize];
  level.centres.forEach((centre, i) => {
    let best = channels[0];
    for (let channel = 1; channel < channels.length; channel++)
      if (channels[channel].covariance[i] > best.covariance[i]) best = channels[channel];
    const pixels = best.pixels[i];
    if (pixels < Math.max(FEWEST_PIXELS, cells.pixels / 4)) return;
    measured.push({
      centre,
      shift: [best.shiftX[i] * pixelSize, best.shiftY[i] * pixelSize],
      information: [best.xx[i] / area, best.xy[i] / area, best.yy[i] / area],
      correlation: best.covariance[i] / Math.sqrt(best.templateEnergy[i] * best.frameEnergy[i]) || 0,
      energies: [best.templateEnergy[i] / pixels, best.frameEnergy[i] / pixels],
    });
  });
  return { level: level.index, pixelSize, cellSide: cells.side * pixelSize, cells: measured };
}

/** Measures the pair on the level `index`. `matrixNear` gives the motion round a point, where that is not `matrix`. */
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
const LEAST_CORRELATION = 0.5;

/** Tells whether the cell shows the same thing in both pictures, near enough for its shift to be believed. */
export const isCorrelated = ({ correlation, shift }: CellResidual): boolean =>
  correlation > LEAST_CORRELATION && Number.isFinite(shift[0]);

export const shiftLength = ({ shift }: CellResidual): number => Math.sqrt(shift[0] * shift[0] + shift[1] * shift[1]);

/** The trace of the correlated cells' summed information matrices: how precisely they fix a shift together. */
export const totalInformation = ({ cells }: ResidualField): number =>
  cells.filter(isCorrelated).reduce((sum, { information }) => sum + information[0] + information[2], 0);
