// The window scores of Talker, Moses and Shimshoni, "Efficient Sliding Window Computation for NN-Based Template
// Matching" (2018). IWU, the deformation score and DIWU take time in proportion to the image alone.
import type { FindOptions } from '../../../tools/find/api/find.ts';
import { Arena, kernels, parallel, threadCount } from '../../../parallel/index.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { inBatches } from '../batches.ts';
import type { NeighbourField } from './field.ts';

/** This is several cache lines of doubles, so that threads that work on columns keep out of each other's way. */
const LINES_PER_CHUNK = 32;

/** The column and the row of each of the template's patches. */
function placesOf(arena: Arena, { template: { width, height } }: NeighbourField): [Int32Array, Int32Array] {
  const [columns, rows] = [arena.i32(width * height), arena.i32(width * height)];
  const firstRow = Int32Array.from({ length: width }, (_, column) => column);
  for (let row = 0; row < height; row++) {
    columns.set(firstRow, row * width);
    rows.fill(row, row * width, (row + 1) * width);
  }
  return [columns, rows];
}

function powers(arena: Arena, base: number, count: number): Float64Array {
  const values = arena.f64(count);
  for (let power = 0, value = 1; power < count; power++, value *= base) values[power] = value;
  return values;
}

/** Gives each patch's confidence, exp(-popularity): equations 6 and 7. A `tolerance` above 1 divides the popularities. */
function confidencesOf(arena: Arena, { data, template }: NeighbourField, tolerance: number): Float64Array {
  const popularity = arena.i32(template.width * template.height);
  const confidences = arena.f64(popularity.length);
  kernels.popularityConfidences(data, data.length, popularity, popularity.length, tolerance, confidences);
  return confidences;
}

/** Adds to each window its pixels' confidences times `decay` to the power of their displacement along one axis: section 4. */
function addDeformationScores(
  field: NeighbourField,
  axis: 0 | 1,
  confidences: Float64Array,
  decay: number,
  scores: Float64Array,
): void {
  using scratch = new Arena();
  const { width, height, template } = field;
  const rows = { length: width, step: 1, lineStep: width, span: template.width };
  const columns = { length: height, step: width, lineStep: 1, span: template.height };
  const [along, across] = axis === 0 ? [rows, columns] : [columns, rows];
  const [lines, crossLines] = [along, across].map((each) => scratch.struct('ScanLines', each));
  const [places, decays] = [placesOf(scratch, field)[axis], powers(scratch, decay, along.span + 1)];
  const [sums, histograms] = [scratch.f64(width * height), scratch.perThread(8 * (along.length + along.span))];
  parallel.deformationLines(
    across.length,
    LINES_PER_CHUNK,
    field.data,
    lines,
    confidences,
    places,
    decays,
    sums,
    histograms,
  );
  parallel.sumAlongLines(along.length - along.span + 1, LINES_PER_CHUNK, sums, crossLines, scores);
}

/** Sums DIS or DDIS, equations 2 to 5, window by window. */
function addDiversity(field: NeighbourField, deformable: boolean, scores: Float64Array, monitor: Monitor): void {
  using scratch = new Arena();
  const { width, height } = field.template;
  const confidences = powers(scratch, 1 / Math.E, width * height + 1);
  const [columnOf, rowOf] = deformable ? placesOf(scratch, field) : [null, null];
  const windows = scratch.struct('FieldWindows', {
    field: field.data,
    stride: field.width,
    width,
    height,
    columnOf,
    rowOf,
  });
  const counts = scratch.perThread(4 * width * height);
  inBatches(field.height - height + 1, threadCount(), monitor, (first, rows) =>
    parallel.diversityRows(rows, 1, first, windows, confidences, scores, counts),
  );
}

/** Loosens the paper's scores, in which both are 1. */
export interface Tolerances {
  /** The popularity, and the displacement in pixels, that cost a patch a factor of e. */
  popularity: number;
  displacement: number;
}

/** The score of the window at each top left pixel, in rows as long as the field's. Where none fits it is 0. */
export function windowScores(
  arena: Arena,
  field: NeighbourField,
  measure: FindOptions['measure'],
  tolerances: Tolerances = { popularity: 1, displacement: 1 },
  monitor: Monitor = unmonitored,
): Float64Array {
  const scores = arena.f64(field.data.length);
  if (measure === 'dis' || measure === 'ddis') {
    addDiversity(field, measure === 'ddis', scores, monitor);
    return scores;
  }
  using scratch = new Arena();
  const confidences = confidencesOf(scratch, field, measure === 'deformation' ? Infinity : tolerances.popularity);
  if (measure === 'iwu') addDeformationScores(field, 0, confidences, 1, scores);
  else
    for (const axis of [0, 1] as const) {
      monitor(axis / 2);
      addDeformationScores(field, axis, confidences, Math.exp(-1 / tolerances.displacement), scores);
    }
  return scores;
}
