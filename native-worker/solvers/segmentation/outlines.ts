// Pieces as polygons, measured from the image's corner. Programs differ on which pixels a polygon covers, so there are
// two ways to trace one, each of which gives back exactly the piece to the programs that expect it.
import simplify from 'simplify-js';
import type { Point } from '../../api/geometry.ts';
import { type Edge, type Piece, ringFrom } from './pieces.ts';

export interface Tracing {
  /** The point of an edge from which a bridge leaves. */
  anchor(edge: Edge): Point;
  /** The points after it, on the way to the next edge's. */
  onward(edge: Edge): Point[];
}

/** For programs that fill the pixels whose centres are inside, as COCO's and SVG's do. */
export const AROUND_PIXELS: Tracing = {
  anchor: ({ x, span }) => [x, span.y],
  onward: ({ x, endY, next }) => [
    [x, endY],
    [next.x, endY],
  ],
};

/** For programs that also fill the pixels that the outline passes through, as labelme and YOLO do. */
export const THROUGH_PIXELS: Tracing = {
  anchor: ({ x, isLeft, span }) => [x + (isLeft ? 0.5 : -0.5), span.y + 0.5],
  onward({ x, endY, next }) {
    const half = Math.sign(next.x - x) / 2;
    if (half === 0) return [];
    return [
      [x + half, endY + half],
      [next.x - half, endY + half],
    ];
  },
};

/** Adds a point, in place of the last if that only lies on the way to it. */
function extend(path: Point[], [x, y]: Point): void {
  const [before, last] = [path.at(-2), path.at(-1)];
  if (last?.[0] === x && last[1] === y) return;
  if (before && last) {
    const [ax, ay, bx, by] = [last[0] - before[0], last[1] - before[1], x - last[0], y - last[1]];
    if (ax * by === ay * bx && ax * bx + ay * by > 0) path.pop();
  }
  path.push([x, y]);
}

const LEAST_CORNERS = 3;

/** The ends of stretches stay where they are, so that the two sides of a bridge still coincide. */
function joined(stretches: Point[][], tolerance: number): Point[] {
  const simplified = (path: Point[]): Point[] =>
    simplify(
      path.map(([x, y]) => ({ x, y })),
      tolerance,
      true,
    ).map(({ x, y }) => [x, y]);
  const polygon = stretches.flatMap((path) => (tolerance > 0 ? simplified(path) : path));
  // The last point is the first again.
  if (polygon.length > 1) polygon.pop();
  if (tolerance > 0 && polygon.length < LEAST_CORNERS) return joined(stretches, 0);
  while (polygon.length < LEAST_CORNERS) polygon.push(polygon[0]);
  return polygon;
}

/** The outer ring, clockwise, and then the holes. */
export function ringsOf({ spans, holes }: Piece, tracing: Tracing, tolerance = 0): Point[][] {
  return [spans[0].leftEdge, ...holes.map(({ rightEdge }) => rightEdge)].map((first) => {
    const path: Point[] = [];
    for (const edge of ringFrom(first))
      for (const point of [tracing.anchor(edge), ...tracing.onward(edge)]) extend(path, point);
    extend(path, tracing.anchor(first));
    return joined([path], tolerance);
  });
}

/**
 * One polygon for the whole piece. To take in a hole it goes along the span to the hole's left, round the hole, and back
 * the same way. That span starts on a ring that was met earlier, so every hole is reached.
 */
export function polygonOf({ spans, holes }: Piece, tracing: Tracing, tolerance = 0): Point[] {
  const bridges = new Set(holes);
  const first = spans[0].leftEdge;
  const stretches: Point[][] = [];
  let path: Point[] = [];
  let edge = first;
  do {
    extend(path, tracing.anchor(edge));
    if (bridges.has(edge.span)) {
      edge = edge.isLeft ? edge.span.rightEdge : edge.span.leftEdge;
      stretches.push(path);
      path = [tracing.anchor(edge)];
    }
    for (const point of tracing.onward(edge)) extend(path, point);
  } while ((edge = edge.next) !== first);
  extend(path, tracing.anchor(first));
  return joined([...stretches, path], tolerance);
}
