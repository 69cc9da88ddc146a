// Draws edits on a patch of any level. A pixel is marked if its centre is in the shape, with no antialiasing.
import type { Point } from '../../api/geometry.ts';
import type { Edit } from '../../tools/segment/api/segment.ts';
import type { Patch } from './pyramid.ts';

export type DrawnMark = Exclude<Edit, { kind: 'box' }>;

/** Hears of the pixels from `left` to `right`, which need not be whole numbers, in a row. */
type SpanSink = (row: number, left: number, right: number) => void;

/** No thinner line is sure to touch a pixel's centre in every row and column. */
const LEAST_RADIUS = Math.SQRT1_2;

/** Where a row crosses the points within `radius` of a segment: the hull of its two end discs and two long sides. */
function capsuleSpan([ax, ay]: Point, [bx, by]: Point, radius: number, row: number): [number, number] {
  let [left, right] = [Infinity, -Infinity];
  const include = (x: number): void => {
    left = Math.min(left, x);
    right = Math.max(right, x);
  };
  const length = Math.hypot(bx - ax, by - ay);
  for (let side = -1; side <= 1; side += 2) {
    if (Math.abs(row - ay) <= radius) include(ax + side * Math.sqrt(radius ** 2 - (row - ay) ** 2));
    if (Math.abs(row - by) <= radius) include(bx + side * Math.sqrt(radius ** 2 - (row - by) ** 2));
    const along = (row - ay - (side * radius * (bx - ax)) / length) / (by - ay);
    if (along >= 0 && along <= 1) include(ax + along * (bx - ax) - (side * radius * (by - ay)) / length);
  }
  return [left, right];
}

/** Neighbouring segments overlap heavily, so each row's span is held back for as long as it keeps growing. */
function pathSpans(points: Point[], radius: number, rows: number, sink: SpanSink): void {
  const held = new Map<number, [number, number]>();
  points.forEach((to, index) => {
    const from = points[Math.max(index - 1, 0)];
    const last = Math.min(rows - 1, Math.max(from[1], to[1]) + radius);
    for (let row = Math.max(0, Math.ceil(Math.min(from[1], to[1]) - radius)); row <= last; row++) {
      const span = capsuleSpan(from, to, radius, row);
      const old = held.get(row);
      const joins = old && span[0] <= old[1] && span[1] >= old[0];
      if (old && !joins) sink(row, ...old);
      held.set(row, joins ? [Math.min(old[0], span[0]), Math.max(old[1], span[1])] : span);
    }
  });
  held.forEach((span, row) => sink(row, ...span));
}

/** By the even-odd rule. */
function polygonSpans(points: Point[], rows: number, sink: SpanSink): void {
  const crossings: number[][] = [];
  points.forEach(([ax, ay], index) => {
    const [bx, by] = points[(index + 1) % points.length];
    const end = Math.min(rows, Math.max(ay, by));
    for (let row = Math.max(0, Math.ceil(Math.min(ay, by))); row < end; row++)
      (crossings[row] ??= []).push(ax + ((row - ay) * (bx - ax)) / (by - ay));
  });
  crossings.forEach((columns, row) => {
    columns.sort((a, b) => a - b);
    for (let pair = 0; pair < columns.length; pair += 2) sink(row, columns[pair], columns[pair + 1]);
  });
}

function spansOf(mark: DrawnMark, patch: Patch, sink: SpanSink): void {
  const cell = 2 ** patch.level;
  const points = mark.points.map(([x, y]): Point => [
    (x + 0.5) / cell - 0.5 - patch.x,
    (y + 0.5) / cell - 0.5 - patch.y,
  ]);
  if (mark.kind === 'polygon') return polygonSpans(points, patch.height, sink);
  // At a coarse level a thin stroke is widened, and the eraser must take the widening with it.
  const slack = mark.kind === 'eraser' ? LEAST_RADIUS : 0;
  const radius = cell === 1 ? mark.radius : Math.max(mark.radius / cell + slack, LEAST_RADIUS);
  pathSpans(points, radius, patch.height, sink);
}

/** Sets the pixels of `labels` that marks of these kinds cover, unless a later eraser does too. The later mark wins. */
export function drawMarks(labels: Uint8Array, patch: Patch, edits: Edit[], kinds: DrawnMark['kind'][]): void {
  const erased: { order: number; first: number; last: number }[][] = [];
  const forEachSpan = (mark: DrawnMark, visit: SpanSink): void =>
    spansOf(mark, patch, (row, left, right) => {
      const [first, last] = [Math.max(Math.ceil(left), 0), Math.min(Math.floor(right), patch.width - 1)];
      if (first <= last) visit(row, first, last);
    });
  edits.forEach((edit, order) => {
    if (edit.kind === 'eraser')
      forEachSpan(edit, (row, first, last) => (erased[row] ??= []).push({ order, first, last }));
  });
  erased.forEach((gaps) => gaps.sort((a, b) => a.first - b.first));

  edits.forEach((edit, order) => {
    if (edit.kind === 'box' || edit.kind === 'eraser' || !kinds.includes(edit.kind)) return;
    forEachSpan(edit, (row, first, last) => {
      const start = row * patch.width;
      for (const gap of erased[row] ?? []) {
        if (gap.order < order || gap.first > last) continue;
        labels.fill(edit.label, start + first, start + gap.first);
        first = Math.max(first, gap.last + 1);
      }
      labels.fill(edit.label, start + first, start + last + 1);
    });
  });
}
