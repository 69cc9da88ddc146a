import { compose, IDENTITY, type Matrix3, type Point, scaling } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import type { DirectOptions, MotionModelName } from '../../../tools/align/api/align.ts';
import type { Monitor } from '../../monitor.ts';
import { middleOf, restrict } from '../../motion/models.ts';
import { refineCoarseToFine } from '../direct/coarse-to-fine.ts';
import type { LucasKanadeResult } from '../direct/lucas-kanade.ts';
import { overlapOf, type PicturePair } from '../pair.ts';
import { pictureOf } from '../picture.ts';
import { measureResiduals, type ResidualField } from '../residual-field.ts';
import { regionOnly } from '../starts.ts';
import { type BlockVote, voteByBlocks } from './blocks.ts';
import { type OrientationField, orientationField, orientationsOnGrid } from './orientation.ts';

/**
 * One level of the reference, as an orientation field. Directions turn with the picture, so the frame's field is made
 * anew for each motion, after warping. Matrices are between the full-size pictures.
 */
export class OrientationLevel implements Disposable {
  private readonly arena = new Arena();
  private readonly fixed: OrientationField;
  readonly pixelSize: number;

  constructor(
    readonly pair: PicturePair,
    readonly index: number,
  ) {
    this.pixelSize = 2 ** index;
    this.fixed = orientationField(this.arena, regionOnly(this.arena, pair, index));
  }

  /** Runs Lucas-Kanade on the two fields, from `coarsest` halvings above this level. */
  refine(
    start: Matrix3,
    model: MotionModelName,
    coarsest: number,
    options: DirectOptions,
    monitor: Monitor,
  ): LucasKanadeResult {
    using arena = new Arena();
    const within = restrict(start, model, middleOf(overlapOf(this.pair, start)));
    const step = refineCoarseToFine(
      this.asPair(arena, within),
      IDENTITY,
      model,
      options,
      { coarsest, finest: 0 },
      monitor,
    );
    return { ...step, matrix: compose(within, scaling(this.pixelSize), step.matrix, scaling(1 / this.pixelSize)) };
  }

  vote(matrix: Matrix3): BlockVote {
    using arena = new Arena();
    return voteByBlocks(this.fixed, this.moved(arena, matrix));
  }

  /** The misalignment that is left, in full-size pixels. */
  residuals(matrix: Matrix3): ResidualField {
    using arena = new Arena();
    const { index: level, pixelSize } = this;
    const { cells, cellSide } = measureResiduals(this.asPair(arena, matrix), 0, IDENTITY);
    const enlarged = ([x, y]: Point): Point => [pixelSize * x, pixelSize * y];
    const moved = cells.map((cell) => ({ ...cell, centre: enlarged(cell.centre), shift: enlarged(cell.shift) }));
    return { level, pixelSize, cellSide: pixelSize * cellSide, cells: moved };
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private asPair(arena: Arena, matrix: Matrix3): PicturePair {
    return { reference: pictureOf(arena, ...this.fixed), frame: pictureOf(arena, ...this.moved(arena, matrix)) };
  }

  private moved(arena: Arena, matrix: Matrix3): OrientationField {
    return orientationsOnGrid(arena, this.pair.frame, compose(matrix, scaling(this.pixelSize)), this.fixed[0]);
  }
}
