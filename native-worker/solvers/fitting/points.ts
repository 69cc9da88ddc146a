import type { Point } from '../../api/geometry.ts';

/** Points (x, y), or matches (x1, y1, x2, y2), row by row. */
export interface Points {
  count: number;
  dimensions: 2 | 4;
  values: Float64Array;
  /** The points of an edge each have a unit vector across it, as two numbers. */
  normals?: Float64Array;
}

/** Row numbers. */
export type Members = readonly number[];

export function pointsOf(rows: readonly (readonly number[])[], dimensions: 2 | 4): Points {
  return { count: rows.length, dimensions, values: Float64Array.from(rows.flat()) };
}

export const rowOf = ({ values, dimensions }: Points, row: number): number[] =>
  Array.from(values.subarray(row * dimensions, (row + 1) * dimensions));

export const allRows = ({ count }: Pick<Points, 'count'>): number[] => Array.from({ length: count }, (_, row) => row);

export function selectRows(points: Points, rows: Members): Points {
  const { normals } = points;
  return {
    ...pointsOf(
      rows.map((row) => rowOf(points, row)),
      points.dimensions,
    ),
    normals: normals && Float64Array.from(rows.flatMap((row) => [normals[2 * row], normals[2 * row + 1]])),
  };
}

/** The least and the greatest value in a column. */
export function rangeOf({ values, dimensions }: Points, column: number): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let at = column; at < values.length; at += dimensions) {
    least = Math.min(least, values[at]);
    greatest = Math.max(greatest, values[at]);
  }
  return [least, greatest];
}

export interface PointMoments {
  mean: Point;
  /** The entries xx, xy and yy. */
  covariance: [number, number, number];
}

/** The weighted mean and covariance of the pair of columns that begins at `column`. */
export function momentsOf(points: Points, members: Members, weights?: Float64Array, column = 0): PointMoments {
  const { values, dimensions } = points;
  let [total, x, y, xx, xy, yy] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < members.length; i++) {
    const weight = weights ? weights[i] : 1;
    total += weight;
    x += weight * values[members[i] * dimensions + column];
    y += weight * values[members[i] * dimensions + column + 1];
  }
  x /= total;
  y /= total;
  for (let i = 0; i < members.length; i++) {
    const weight = weights ? weights[i] : 1;
    const dx = values[members[i] * dimensions + column] - x;
    const dy = values[members[i] * dimensions + column + 1] - y;
    xx += weight * dx * dx;
    xy += weight * dx * dy;
    yy += weight * dy * dy;
  }
  return { mean: [x, y], covariance: [xx / total, xy / total, yy / total] };
}
