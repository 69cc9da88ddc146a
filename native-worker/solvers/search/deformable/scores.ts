// The window scores of Talker, Moses and Shimshoni, "Efficient Sliding Window Computation for NN-Based Template
// Matching" (2018). IWU, the deformation score and DIWU take time in proportion to the image alone.
import type { FindOptions } from '../../../tools/find/api/find.ts';
import { Arena, kernels, parallel, threadCount } from '../../../parallel/index.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { inBatches } from '../batches.ts';
import type { Field } from './field.ts';

/** Several cache lines of doubles, so that threads that work on columns keep out of each other's way. */
const LINES_PER_CHUNK = 32;

/** The column and the row of each of the template's patches. */
function placesOf(arena: Arena, { template: { width, height } }: Field): [Int32Array, Int32Array] {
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

/** Equations 6 and 7, by patch. A `tolerance` above 1 divides the popularities. */
function unpopularity(arena: Arena, { data, template }: Field, tolerance: number): Float64Array {
  const popularity = arena.i32(template.width * template.height);
  const confidences = arena.f64(popularity.length);
  kernels.weighUnpopularity(data, data.length, popularity, popularity.length, tolerance, confidences);
  return confidences;
}

/** Adds to each window its pixels' confidences times `decay` to the power of their displacement along one axis: section 4. */
function addAligned(field: Field, axis: 0 | 1, confidences: Float64Array, decay: number, scores: Float64Array): void {
  using scratch = new Arena();
  const { width, height, template } = field;
  const columns = { length: width, step: 1, span: template.width };
  const rows = { length: height, step: width, span: template.height };
  const [along, across] = axis === 0 ? [columns, rows] : [rows, columns];
  const lines = scratch.f64(width * height);
  parallel.alignLines(
    across.length,
    LINES_PER_CHUNK,
    field.data,
    along.length,
    along.step,
    across.step,
    along.span,
    confidences,
    placesOf(scratch, field)[axis],
    powers(scratch, decay, along.span + 1),
    lines,
    scratch.perThread(8 * (along.length + along.span)),
  );
  const windows = along.length - along.span + 1;
  parallel.sumAlongLines(windows, LINES_PER_CHUNK, lines, across.length, across.step, along.step, across.span, scores);
}

/** Equations 2 to 5, summed window by window. */
function addDiversity(field: Field, deformable: boolean, scores: Float64Array, monitor: Monitor): void {
  using scratch = new Arena();
  const { width, height } = field.template;
  const confidences = powers(scratch, 1 / Math.E, width * height + 1);
  const places: [Int32Array | null, Int32Array | null] = deformable ? placesOf(scratch, field) : [null, null];
  const counts = scratch.perThread(4 * width * height);
  inBatches(field.height - height + 1, threadCount(), monitor, (first, rows) =>
    parallel.diversityRows(
      rows,
      1,
      first,
      field.data,
      field.width,
      width,
      height,
      confidences,
      ...places,
      scores,
      counts,
    ),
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
  field: Field,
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
  const confidences = unpopularity(scratch, field, measure === 'deformation' ? Infinity : tolerances.popularity);
  if (measure === 'iwu') addAligned(field, 0, confidences, 1, scores);
  else
    for (const axis of [0, 1] as const) {
      monitor(axis / 2);
      addAligned(field, axis, confidences, Math.exp(-1 / tolerances.displacement), scores);
    }
  return scores;
}
