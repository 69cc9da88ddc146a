// The connected pieces of a label image and their outlines, traced from its runs in time proportional to their number.
// Pixels that touch at a corner are connected. Coordinates here are from the image's corner, not its first pixel's centre.
import type { Box } from '../../api/geometry.ts';
import { BACKGROUND, type LabelRuns } from '../../tools/segment/api/segment.ts';

/** The pixels of row `y` from `left` up to, but not including, `right`. */
export class PixelSpan {
  readonly leftEdge = new Edge(this, true);
  readonly rightEdge = new Edge(this, false);

  constructor(
    readonly y: number,
    readonly left: number,
    readonly right: number,
  ) {}
}

/** One end of a span. An outline keeps its piece on the right, so it goes up left edges and down right ones. */
export class Edge {
  /** The edge that the outline comes to next, after going along the top or bottom of the row. */
  next: Edge = this;
  piece?: Piece;

  constructor(
    readonly span: PixelSpan,
    readonly isLeft: boolean,
  ) {}

  get x(): number {
    return this.isLeft ? this.span.left : this.span.right;
  }

  /** The line between rows on which the outline leaves this edge. */
  get endY(): number {
    return this.span.y + Number(!this.isLeft);
  }
}

export interface Piece {
  /** In reading order. The first one's left edge is on the outer ring. */
  spans: PixelSpan[];
  /** For each hole, the span whose right edge is the top of its left side. */
  holes: PixelSpan[];
}

/** Each label's spans, a list for each row that has any. */
function spansByLabel({ width, runs }: LabelRuns): Map<number, PixelSpan[][]> {
  const labels = new Map<number, PixelSpan[][]>();
  let [left, y] = [0, 0];
  for (const run of runs) {
    const [label, right] = [run & 255, run >>> 8];
    if (label !== BACKGROUND) {
      const rows = labels.get(label) ?? [];
      if (rows.at(-1)?.[0].y !== y) rows.push([]);
      rows[rows.length - 1].push(new PixelSpan(y, left, right));
      labels.set(label, rows);
    }
    left = right % width;
    if (left === 0) y++;
  }
  return labels;
}

/**
 * Along the line between two rows, the outline runs wherever just one of them is filled. So their edges, in order,
 * pair off. Putting left edges first where they tie joins spans that meet at a corner.
 */
function link(above: PixelSpan[], below: PixelSpan[], line: number): void {
  const edges = [...above, ...below].flatMap(({ leftEdge, rightEdge }) => [leftEdge, rightEdge]);
  edges.sort((a, b) => a.x - b.x || Number(b.isLeft) - Number(a.isLeft));
  for (let index = 0; index < edges.length; index += 2) {
    const [first, second] = [edges[index], edges[index + 1]];
    if (first.endY === line) first.next = second;
    else second.next = first;
  }
}

export function* ringFrom(first: Edge): Generator<Edge> {
  let edge = first;
  do yield edge;
  while ((edge = edge.next) !== first);
}

function piecesIn(rows: PixelSpan[][]): Piece[] {
  rows.forEach((row, index) => {
    const [{ y }] = row;
    link(rows[index - 1]?.[0].y === y - 1 ? rows[index - 1] : [], row, y);
    if (rows[index + 1]?.[0].y !== y + 1) link(row, [], y + 1);
  });
  const pieces: Piece[] = [];
  // In reading order, an outer ring is first met at a left edge and a hole at a right one.
  for (const span of rows.flat()) {
    const piece = span.leftEdge.piece ?? { spans: [], holes: [] };
    if (!span.leftEdge.piece) {
      pieces.push(piece);
      for (const edge of ringFrom(span.leftEdge)) edge.piece = piece;
    }
    if (!span.rightEdge.piece) {
      piece.holes.push(span);
      for (const edge of ringFrom(span.rightEdge)) edge.piece = piece;
    }
    piece.spans.push(span);
  }
  return pieces;
}

/** The pieces of each label but the background, in order of label. */
export const piecesOf = (labels: LabelRuns): { value: number; pieces: Piece[] }[] =>
  [...spansByLabel(labels)].sort(([a], [b]) => a - b).map(([value, rows]) => ({ value, pieces: piecesIn(rows) }));

export const spansOf = (pieces: Piece[]): PixelSpan[] => pieces.flatMap(({ spans }) => spans);

export const areaOf = (spans: PixelSpan[]): number => spans.reduce((sum, { left, right }) => sum + right - left, 0);

export function boundsOf(spans: PixelSpan[]): Box {
  let [x, y, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const span of spans) {
    [x, right] = [Math.min(x, span.left), Math.max(right, span.right)];
    [y, bottom] = [Math.min(y, span.y), Math.max(bottom, span.y + 1)];
  }
  return { x, y, width: right - x, height: bottom - y };
}
