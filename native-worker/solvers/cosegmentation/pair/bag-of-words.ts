// Coarse matching by bags of visual words: Taniai et al., sections 5.2 and 5.3 and supplement C.
import { centreOf, type Point, type Size } from '../../../api/geometry.ts';
import { Arena, defineTask, parallel, runTasks } from '../../../parallel/index.ts';
import { DESCRIPTOR_LENGTH } from '../../matching/sift.ts';
import { during, type Monitor } from '../../monitor.ts';
import type { Random } from '../../random.ts';
import {
  binsTurnedBy,
  BLOCK_LENGTH,
  BLOCK_SPREAD,
  type HogField,
  type HogPyramid,
  RADIANS_PER_BIN,
  WORD_SCALES,
} from './hog.ts';
import { applySimilarity, invertSimilarity, type Similarity, similarityThrough } from './similarity.ts';

/** The paper's codebook has this size. */
const WORDS = 256;
const [TRAINING_DESCRIPTORS, TRAINING_ROUNDS] = [2048, 4];
/** Words are the first of these apart, in cells of a field. A patch's side and the patches' spacing are in words. */
const [WORD_SPACING, PATCH_WORDS, PATCH_SPACING] = [2, 12, 4];
/** How far, in patches, a patch looks around the place where the pose puts it. */
const SEARCH_REACH = 6;
/** A bag has a histogram of the whole patch and one of each quadrant. */
const BAG_LENGTH = 5 * WORDS;
const BAG_UNIT = 1000;

/** A grid laid over a picture. */
interface WordGrid<Data> extends Size {
  /** This maps its cells to the picture's pixels. */
  placement: Similarity;
  data: Data;
}

/** What one level says of a point: where it matches best, and that match's distance over the worst's, from 0 to 1. */
export type WordMatcher = (point: Point) => { partner: Point; ratio: number };

/** Descriptors on a lattice that is turned by a whole number of bins, and covers the picture. */
function describe(arena: Arena, field: HogField, bins: number): WordGrid<Int16Array> {
  const [cosine, sine] = [Math.cos(bins * RADIANS_PER_BIN), Math.sin(bins * RADIANS_PER_BIN)];
  const extent = (along: number, other: number): number =>
    Math.max(Math.round((Math.abs(cosine) * along + Math.abs(sine) * other) / WORD_SPACING), PATCH_WORDS);
  const size = { width: extent(field.width, field.height), height: extent(field.height, field.width) };
  const [a, b, left, top] = similarityThrough(
    WORD_SPACING * cosine,
    WORD_SPACING * sine,
    centreOf(size),
    centreOf(field),
  );
  const [data, order] = [arena.i16(size.width * size.height * DESCRIPTOR_LENGTH), binsTurnedBy(-bins)];
  for (let place = 0; place < size.width * size.height; place++) {
    for (let block = 0, at = place * DESCRIPTOR_LENGTH; block < 4; block++) {
      const x = (place % size.width) + ((block & 1 ? 1 : -1) * BLOCK_SPREAD) / WORD_SPACING;
      const y = Math.floor(place / size.width) + ((block & 2 ? 1 : -1) * BLOCK_SPREAD) / WORD_SPACING;
      const column = Math.min(Math.max(Math.round(a * x - b * y + left), 0), field.width - 1);
      const row = Math.min(Math.max(Math.round(b * x + a * y + top), 0), field.height - 1);
      const from = (row * field.width + column) * BLOCK_LENGTH;
      for (let bin = 0; bin < BLOCK_LENGTH; bin++) data[at++] = field.data[from + order[bin]];
    }
  }
  const { step } = field;
  return { ...size, data, placement: [a * step, b * step, (left + 0.5) * step - 0.5, (top + 0.5) * step - 0.5] };
}

function wordsOf(descriptors: Int16Array, codebook: Int16Array): Uint8Array {
  using scratch = new Arena();
  const count = descriptors.length / DESCRIPTOR_LENGTH;
  const nearest = scratch.i32(count);
  parallel.nearestDescriptors(count, 256, descriptors, codebook, WORDS, nearest, scratch.f64(count));
  return new Uint8Array(nearest);
}

/** K-means on descriptors drawn from all the lattices alike. */
function learnCodebook(arena: Arena, lattices: WordGrid<Int16Array>[], random: Random): Int16Array {
  const training = arena.i16(TRAINING_DESCRIPTORS * DESCRIPTOR_LENGTH);
  for (let index = 0; index < TRAINING_DESCRIPTORS; index++) {
    const { width, height, data } = lattices[index % lattices.length];
    const start = random.index(width * height) * DESCRIPTOR_LENGTH;
    training.set(data.subarray(start, start + DESCRIPTOR_LENGTH), index * DESCRIPTOR_LENGTH);
  }
  const codebook = arena.copy(training.subarray(0, WORDS * DESCRIPTOR_LENGTH));
  for (let round = 0; round < TRAINING_ROUNDS; round++) {
    const [sums, counts] = [new Int32Array(codebook.length), new Int32Array(WORDS)];
    wordsOf(training, codebook).forEach((word, index) => {
      counts[word]++;
      for (let at = 0; at < DESCRIPTOR_LENGTH; at++)
        sums[word * DESCRIPTOR_LENGTH + at] += training[index * DESCRIPTOR_LENGTH + at];
    });
    for (let at = 0; at < sums.length; at++) {
      const count = counts[Math.floor(at / DESCRIPTOR_LENGTH)];
      if (count > 0) codebook[at] = Math.round(sums[at] / count);
    }
  }
  return codebook;
}

/** Each patch's five histograms, normalised to unit length and then by the square root. */
function bagsOf(arena: Arena, lattice: WordGrid<Int16Array>, codebook: Int16Array): WordGrid<Int16Array> {
  const words = wordsOf(lattice.data, codebook);
  const [width, height] = [lattice.width, lattice.height].map(
    (length) => Math.floor((length - PATCH_WORDS) / PATCH_SPACING) + 1,
  );
  const [data, counts] = [arena.i16(width * height * BAG_LENGTH), new Int32Array(BAG_LENGTH)];
  for (let patch = 0; patch < width * height; patch++) {
    const corner = PATCH_SPACING * (Math.floor(patch / width) * lattice.width + (patch % width));
    counts.fill(0);
    for (let y = 0; y < PATCH_WORDS; y++) {
      for (let x = 0; x < PATCH_WORDS; x++) {
        const word = words[corner + y * lattice.width + x];
        counts[word]++;
        counts[WORDS * (1 + Number(2 * x >= PATCH_WORDS) + 2 * Number(2 * y >= PATCH_WORDS)) + word]++;
      }
    }
    for (let start = 0; start < BAG_LENGTH; start += WORDS) {
      let squares = 0;
      for (let at = start; at < start + WORDS; at++) squares += counts[at] * counts[at];
      const length = Math.sqrt(squares);
      for (let at = start; at < start + WORDS; at++)
        if (counts[at] > 0) data[patch * BAG_LENGTH + at] = BAG_UNIT * Math.sqrt(counts[at] / length);
    }
  }
  const [a, b] = lattice.placement;
  const middle = (PATCH_WORDS - 1) / 2;
  return {
    width,
    height,
    data,
    placement: [a * PATCH_SPACING, b * PATCH_SPACING, ...applySimilarity(lattice.placement, [middle, middle])],
  };
}

function nearestCell({ width, height, placement }: WordGrid<unknown>, point: Point): Point {
  const [x, y] = applySimilarity(invertSimilarity(placement), point).map(Math.round);
  return [Math.min(Math.max(x, 0), width - 1), Math.min(Math.max(y, 0), height - 1)];
}

const positionOf = ({ width, placement }: WordGrid<unknown>, cell: number): Point =>
  applySimilarity(placement, [cell % width, Math.floor(cell / width)]);

function matchBags(own: WordGrid<Int16Array>, other: WordGrid<Int16Array>, pose: Similarity): WordMatcher {
  using scratch = new Arena();
  const count = own.width * own.height;
  const [centres, nearest, distanceRatios] = [scratch.i32(2 * count), scratch.i32(count), scratch.f32(count)];
  for (let patch = 0; patch < count; patch++)
    centres.set(nearestCell(other, applySimilarity(pose, positionOf(own, patch))), 2 * patch);
  const others = scratch.struct('DescriptorGrid', other);
  parallel.rankPatches(count, 16, own.data, BAG_LENGTH, others, centres, SEARCH_REACH, nearest, distanceRatios);
  const [winners, ratios] = [nearest.slice(), distanceRatios.slice()];
  const [least, greatest] = [Math.min(...ratios), Math.max(...ratios)];
  return (point) => {
    const [x, y] = nearestCell(own, point);
    const patch = y * own.width + x;
    const match = similarityThrough(pose[0], pose[1], positionOf(own, patch), positionOf(other, winners[patch]));
    return { partner: applySimilarity(match, point), ratio: (ratios[patch] - least) / (greatest - least || 1) };
  };
}

const describeWordGrid = defineTask(
  'describeWordGrid',
  () =>
    ({ field, turn }: { field: HogField; turn: number }, { arena }) =>
      describe(arena, field, turn),
);

const countWords = defineTask(
  'countWords',
  (codebook: Int16Array) =>
    (grid: WordGrid<Int16Array>, { arena }) =>
      bagsOf(arena, grid, codebook),
);

/** For each picture, a matcher for each level. `pose` takes the first picture to the second. */
export function matchWords(
  descriptors: HogPyramid[],
  pose: Similarity,
  random: Random,
  monitor: Monitor,
): WordMatcher[][] {
  using scratch = new Arena();
  const turns = [0, Math.round(Math.atan2(pose[1], pose[0]) / RADIANS_PER_BIN)];
  const fields = WORD_SCALES.flatMap((scale) =>
    descriptors.map((own, side) => ({ field: own.at(scale), turn: turns[side] })),
  );
  const grids = runTasks(scratch, describeWordGrid, undefined, fields, during(monitor, 0, 0.3));
  const bags = runTasks(scratch, countWords, learnCodebook(scratch, grids, random), grids, during(monitor, 0.5, 1));
  return [pose, invertSimilarity(pose)].map((motion, side) =>
    WORD_SCALES.map((_, level) => matchBags(bags[2 * level + side], bags[2 * level + 1 - side], motion)),
  );
}

/** The chance that at least two of three levels find no match, if each ratio is that level's chance. */
export const fusedRatio = ([a, b, c]: number[]): number => a * b + a * c + b * c - 2 * a * b * c;
