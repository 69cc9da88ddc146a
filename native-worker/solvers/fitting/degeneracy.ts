import { MODEL_NOUNS, type ModelKind, needsMatches } from '../../tools/structures/api/fit.ts';
import { axesOf } from '../../tools/structures/api/fit-drawing.ts';
import { allRows, type Points, rowOf, momentsOf } from './points.ts';

/** Any sample fits its model exactly, so it takes a few more points to tell a model from chance. */
const FEWEST: Record<ModelKind, number> = { homography: 6, motion: 10, line: 4, interval: 4, circle: 5, gaussian: 4 };

function liesOnALine(points: Points, column: number): boolean {
  const [xx, xy, yy] = momentsOf(points, allRows(points), undefined, column).covariance;
  // By correlation, since the axes may have different units.
  return !(axesOf([1, xy / Math.sqrt(xx * yy), 1]).across > 1e-9);
}

/** Why no model of the kind can be fitted to the points, in words for the user; undefined if one can. */
export function whyUnfittable(points: Points, kind: ModelKind): string | undefined {
  const [items, model] = [
    needsMatches(kind) ? 'matches' : 'points',
    `${kind === 'interval' ? 'an' : 'a'} ${MODEL_NOUNS[kind]}`,
  ];
  const needed = `${model} needs at least ${FEWEST[kind]}`;
  if (points.count < FEWEST[kind]) return `too few ${items}: ${needed}, and it has ${points.count}`;
  const distinct = new Set(allRows(points).map((row) => rowOf(points, row).join())).size;
  if (distinct < FEWEST[kind]) return `its ${items} repeat: ${needed} different ones, and it has ${distinct}`;
  if (kind === 'line' || kind === 'interval') return undefined;
  if (!needsMatches(kind)) {
    return liesOnALine(points, 0) ? `its points all lie on one line, which can't fix ${model}` : undefined;
  }
  const view = ['first', 'second'].find((_, index) => liesOnALine(points, 2 * index));
  return view && `its matches all lie on one line in the ${view} view, which can't fix ${model}`;
}
