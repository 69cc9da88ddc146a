// Where one subject lies in the other picture, as a whole. Grids of HOG blocks are correlated at every shift, over a range
// of scales and angles. The best poses are then scored again as a deformable part model, each part free to move a little.
import { centreOf, type Point, type Size } from '../../../api/geometry.ts';
import { Arena, defineTask, kernels, parallel, runTasks } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import {
  binsTurnedBy,
  BLOCK_LENGTH,
  hogField,
  type HogField,
  type HogShape,
  RADIANS_PER_BIN,
  SCALES_PER_OCTAVE,
  SIGNED_BINS,
} from './hog.ts';
import { isRuledOut, type WorkingPicture, tentFilter } from './picture.ts';
import { applySimilarity, invertSimilarity, type Similarity, similarityThrough } from './similarity.ts';

export interface DeformedPose {
  /** This maps the first picture to the second. */
  similarity: Similarity;
  /** The correlation of the two pictures in this pose, from 0 to about 1, discounted if the pose is unlikely. */
  score: number;
  /** A pose from keypoints has none. */
  deformation?: Deformation;
}

/** How the parts of the first picture moved, for each square of 2 × 2 cells of its grid. */
interface Deformation extends Size {
  /** Each has four floats: its weighted moves across and down, in cells, their weight, and a spare. */
  moves: Float32Array;
  toGrid: Similarity;
  /** This is the side of a cell, in the second picture's pixels. */
  step: number;
}

/** What to add to the similarity, in the second picture's pixels, at a point of the first. */
export function deformationAt({ deformation }: DeformedPose, point: Point): Point {
  if (!deformation) return [0, 0];
  const { width, height, moves, toGrid, step } = deformation;
  const [x, y] = applySimilarity(toGrid, point);
  const at = 4 * (Math.min(Math.max(y >> 1, 0), height - 1) * width + Math.min(Math.max(x >> 1, 0), width - 1));
  const weight = moves[at + 2];
  return weight > 1 ? [(step * moves[at]) / weight, (step * moves[at + 1]) / weight] : [0, 0];
}

/** A picture has this many cells along its longer side, at its own scale. */
const CELLS = 64;
/** Every grid has this length, so that products of two fit in 32 bits. */
const GRID_LENGTH = 30_000;
const SHAPE: HogShape = { pixelsPerCell: 4, radius: 1, noise: 25, surround: { cell: 2, share: 0.5 } };
/** The standard deviation of the preference for the centre, in widths and heights. */
const CENTRE_PRIOR_WIDTH = 1;
/** Minus the logarithm of a pose's prior is these times the squares of its octaves of scale and its bins of angle. */
const [SCALE_PENALTY, ANGLE_PENALTY] = [0.3, 0.08];
/** How many shifts each scale and angle puts forward, how many cells apart, and how many of all are scored again. */
const [PEAKS, PEAKS_APART, FINALISTS] = [3, 4, 24];
/** A part may move this many cells, which is also the standard deviation of its discount. */
const PART_REACH = 7;
/** Tents of these radii, in squares of 2 × 2 cells, make a part and smooth the parts' moves. */
const [PART_RADIUS, DEFORMATION_RADIUS] = [1, 2];

interface PoseGrid extends Size {
  data: Int16Array;
  /** This maps its cells to the picture's pixels. */
  placement: Similarity;
}

/** How much each cell counts: photographers centre their subjects, and what the user has ruled out is ignored. */
function cellWeights(picture: WorkingPicture, { width, height, step }: HogField): Float32Array {
  return new Float32Array(width * height).map((_, cell) => {
    const [x, y] = [(cell % width) + 0.5, Math.floor(cell / width) + 0.5];
    const row = Math.min(Math.floor(y * step), picture.height - 1);
    const mark = picture.marks[row * picture.width + Math.min(Math.floor(x * step), picture.width - 1)];
    if (isRuledOut(mark)) return 0;
    return Math.exp(-((x / width - 0.5) ** 2 + (y / height - 0.5) ** 2) / (2 * CENTRE_PRIOR_WIDTH ** 2));
  });
}

/** The field weighted, turned by a whole number of bins, and scaled to a fixed length. */
function turnedGrid(arena: Arena, field: HogField, weights: Float32Array, bins: number): PoseGrid {
  const [cosine, sine] = [Math.cos(bins * RADIANS_PER_BIN), Math.sin(bins * RADIANS_PER_BIN)];
  // Only quarter turns change the frame: the corners that other turns cut off count for little.
  const isSideways = Math.abs(sine) > Math.abs(cosine) + 1e-9;
  const [width, height] = isSideways ? [field.height, field.width] : [field.width, field.height];
  const [a, b, left, top] = similarityThrough(cosine, -sine, centreOf({ width, height }), centreOf(field));
  const order = binsTurnedBy(bins);
  const values = new Float32Array(width * height * BLOCK_LENGTH);
  let squares = 0;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += BLOCK_LENGTH) {
      const [column, row] = [Math.round(a * x - b * y + left), Math.round(b * x + a * y + top)];
      if (column < 0 || row < 0 || column >= field.width || row >= field.height) continue;
      const cell = row * field.width + column;
      for (let bin = 0; bin < BLOCK_LENGTH; bin++) {
        const value = weights[cell] * field.data[cell * BLOCK_LENGTH + order[bin]];
        values[at + bin] = value;
        squares += value * value;
      }
    }
  }
  const data = arena.i16(values.length);
  const gain = GRID_LENGTH / (Math.sqrt(squares) || 1);
  for (let at = 0; at < data.length; at++) data[at] = gain * values[at];
  const { step } = field;
  return { width, height, data, placement: [a * step, b * step, (left + 0.5) * step - 0.5, (top + 0.5) * step - 0.5] };
}

/** Makes the grids of one of the pictures, shrunk by some steps of scale and turned by each of some numbers of bins. */
const describePoseGrids = defineTask(
  'describePoseGrids',
  (pictures: WorkingPicture[]) =>
    ({ which, scale, angles }: { which: number; scale: number; angles: number[] }, { arena }): PoseGrid[] => {
      using scratch = new Arena();
      const picture = pictures[which];
      const field = hogField(
        scratch,
        picture,
        (Math.max(picture.width, picture.height) / CELLS) * 2 ** (scale / SCALES_PER_OCTAVE),
        SHAPE,
      );
      const weights = cellWeights(picture, field);
      return angles.map((bins) => turnedGrid(arena, field, weights, bins));
    },
);

interface PoseCandidate {
  first: PoseGrid;
  second: PoseGrid;
  /** This leads from the first grid's cells to the second's. */
  shift: Point;
  /** How likely such a pose is, up to 1. */
  prior: number;
  score: number;
}

/** The best shifts among those that put the centre of the smaller grid inside the larger. */
function bestShifts({ first, second, prior }: Omit<PoseCandidate, 'shift' | 'score'>): PoseCandidate[] {
  using scratch = new Arena();
  const [across, down] = [Math.max(first.width, second.width), Math.max(first.height, second.height)];
  const [left, top] = [(second.width - first.width - across) >> 1, (second.height - first.height - down) >> 1];
  const products = scratch.f32(across * down);
  const [own, other] = [first, second].map((grid) => scratch.struct('DescriptorGrid', grid));
  parallel.correlateCells(down, 4, own, other, left, top, across, products);
  return Array.from({ length: PEAKS }, () => {
    let best = 0;
    for (let shift = 1; shift < products.length; shift++) if (products[shift] > products[best]) best = shift;
    const [x, y] = [best % across, Math.floor(best / across)];
    // Only every second row was counted.
    const score = (2 * prior * products[best]) / GRID_LENGTH ** 2;
    for (let row = Math.max(y - PEAKS_APART, 0); row <= Math.min(y + PEAKS_APART, down - 1); row++)
      products.fill(
        -Infinity,
        row * across + Math.max(x - PEAKS_APART, 0),
        row * across + Math.min(x + PEAKS_APART + 1, across),
      );
    return { first, second, shift: [left + x, top + y], prior, score };
  });
}

const PART_SIDE = 2 * PART_REACH + 1;
const moveOf = (index: number): Point => [(index % PART_SIDE) - PART_REACH, Math.floor(index / PART_SIDE) - PART_REACH];
const DISCOUNTS = new Float32Array(PART_SIDE ** 2).map((_, index) =>
  Math.exp(-0.5 * (Math.hypot(...moveOf(index)) / PART_REACH) ** 2),
);

/** Lets the neighbourhood of each 2 × 2 cells move to where it correlates best, at a discount for the distance. */
function scoreWithParts({ first, second, shift, prior }: PoseCandidate): DeformedPose {
  using scratch = new Arena();
  const [columns, rows] = [first.width >> 1, first.height >> 1];
  const stride = 4 * Math.ceil(DISCOUNTS.length / 4);
  const products = scratch.f32(columns * rows * stride);
  const [own, other] = [first, second].map((grid) => scratch.struct('DescriptorGrid', grid));
  parallel.correlateNearby(rows, 4, own, other, ...shift, PART_REACH, stride, products);
  tentFilter(products, [rows, columns], PART_RADIUS);

  const moves = scratch.f32(4 * columns * rows);
  const discounts = scratch.copy(DISCOUNTS);
  const total =
    kernels.bestPartMoves(columns * rows, products, stride, discounts, PART_REACH, moves) / GRID_LENGTH ** 2;
  tentFilter(moves, [rows, columns], DEFORMATION_RADIUS);

  const [toGrid, [step]] = [invertSimilarity(first.placement), second.placement];
  const origin = applySimilarity(first.placement, [0, 0]);
  const similarity = similarityThrough(
    step * toGrid[0],
    step * toGrid[1],
    origin,
    applySimilarity(second.placement, shift),
  );
  return {
    similarity,
    score: prior * total,
    deformation: { width: columns, height: rows, moves: moves.slice(), toGrid, step },
  };
}

const correlatePose = defineTask('correlatePose', () => bestShifts);
const deformPose = defineTask('deformPose', () => scoreWithParts);

/** Splits a list into `count` runs of equal length. */
const runsOf = <Item>(items: Item[], count: number): Item[][] =>
  Array.from({ length: count }, (_, run) =>
    items.slice((run * items.length) / count, ((run + 1) * items.length) / count),
  );

/**
 * Finds the best pose of `first` in each of `seconds`. It searches a factor of two in scale either way, and either all
 * angles or those near upright.
 */
export function searchPoses(
  first: WorkingPicture,
  seconds: WorkingPicture[],
  anyAngle: boolean,
  monitor: Monitor,
): DeformedPose[] {
  using scratch = new Arena();
  const pictures = [first, ...seconds];
  const angles = anyAngle ? [...Array(SIGNED_BINS).keys()] : [-1, 0, 1];
  const shrinks = [...Array(SCALES_PER_OCTAVE + 1).keys()];
  const wanted = pictures.flatMap((_, which) =>
    shrinks.map((scale) => ({ which, scale, angles: which === 0 ? angles : [0] })),
  );
  const [own, ...others] = runsOf(
    runTasks(scratch, describePoseGrids, pictures, wanted, during(monitor, 0, 0.3)),
    pictures.length,
  );

  const scales = Array.from({ length: 2 * SCALES_PER_OCTAVE + 1 }, (_, index) => index - SCALES_PER_OCTAVE);
  const trials = others.flatMap((other) =>
    scales.flatMap((scale) =>
      angles.map((bins, angle) => ({
        // Whichever subject is the larger is shrunk.
        first: own[Math.max(-scale, 0)][angle],
        second: other[Math.max(scale, 0)][0],
        prior: Math.exp(
          -(SCALE_PENALTY * (scale / SCALES_PER_OCTAVE) ** 2 + (anyAngle ? 0 : ANGLE_PENALTY * bins ** 2)),
        ),
      })),
    ),
  );
  const candidates = runTasks(scratch, correlatePose, undefined, trials, during(monitor, 0.3, 0.65)).flat();
  const finalists = runsOf(candidates, seconds.length).flatMap((run) =>
    run.sort((a, b) => b.score - a.score).slice(0, FINALISTS),
  );
  const poses = runTasks(scratch, deformPose, undefined, finalists, during(monitor, 0.65, 1));
  return runsOf(poses, seconds.length).map((run) =>
    run.reduce((best, pose) => (pose.score > best.score ? pose : best)),
  );
}
