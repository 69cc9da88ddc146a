// What `fit` and `regions` found, as CSV and SVG.
import { contours } from 'd3-contour';
import {
  FIT_FILES,
  type FitResult,
  type FittedModel,
  type ModelKind,
  needsMatches,
} from '../../tools/structures/api/fit.ts';
import { drawFit, type Frame, frameOf, labelColour } from '../../tools/structures/api/fit-drawing.ts';
import { type Size, sizeWithin } from '../../api/geometry.ts';
import { type Region, REGION_FILES } from '../../tools/structures/api/regions.ts';
import { type LabelMap, resizeLabels } from '../../solvers/imaging/resize.ts';
import { formatCsv, MATRIX_COLUMNS } from './csv-writer.ts';
import type { OutputFolder } from '../files/output-folder.ts';
import { MATCH_COLUMNS, POINT_COLUMNS } from './points.ts';

const PARAMETER_COLUMNS: Record<ModelKind, string[]> = {
  homography: [...MATRIX_COLUMNS, 'noise'],
  motion: [...MATRIX_COLUMNS, 'noise'],
  line: ['a', 'b', 'c', 'x1', 'y1', 'x2', 'y2', 'noise'],
  interval: ['x1', 'y1', 'x2', 'y2', 'noise'],
  circle: ['x', 'y', 'radius', 'noise'],
  gaussian: ['x', 'y', 'xx', 'xy', 'yy', 'weight'],
};

function parametersOf(model: FittedModel): number[] {
  switch (model.kind) {
    case 'homography':
    case 'motion':
      return [...model.matrix, model.noise];
    case 'line':
      return [...model.equation, ...model.from, ...model.to, model.noise];
    case 'interval':
      return [...model.from, ...model.to, model.noise];
    case 'circle':
      return [...model.centre, model.radius, model.noise];
    case 'gaussian':
      return [...model.mean, ...model.covariance, model.weight];
  }
}

function svg({ x, y, width, height }: Frame, shown: Size, elements: string[]): string {
  const size = `width="${shown.width}" height="${shown.height}" viewBox="${x} ${y} ${width} ${height}"`;
  return [`<svg xmlns="http://www.w3.org/2000/svg" ${size}>`, ...elements, '</svg>', ''].join('\n');
}

/** In pixels: the longer side of a drawing that has no photograph. */
const PLOT_SIDE = 1000;

function overlayOf(fit: FitResult): string {
  const frame = frameOf(fit);
  const unit = Math.max(frame.width, frame.height) / PLOT_SIDE;
  const shown = fit.size ?? { width: Math.ceil(frame.width / unit), height: Math.ceil(frame.height / unit) };
  const path = (d: string, width: number, opacity = 1): string =>
    d && `<path d="${d}" stroke-width="${(width * unit).toPrecision(3)}" opacity="${opacity}"/>`;
  const groups = drawFit(fit).map(({ label, colour, dots, trails, shape }) => {
    const style = `id="${label ? `model-${label}` : 'outliers'}" stroke="${colour}" fill="none" stroke-linecap="round"`;
    return `<g ${style}>${path(trails, 1, 0.4)}${path(dots, trails ? 6 : 3)}${path(shape, 2)}</g>`;
  });
  return svg(frame, shown, groups);
}

export async function writeFit(out: OutputFolder, kind: ModelKind, fit: FitResult): Promise<void> {
  const models = fit.models.map((model) => [model.label, model.count, ...parametersOf(model)]);
  const points = fit.points.map((row, index) => [...row, fit.labels[index]]);
  const columns = needsMatches(kind) ? MATCH_COLUMNS : POINT_COLUMNS;
  await out.write(FIT_FILES.models, formatCsv([['label', 'count', ...PARAMETER_COLUMNS[kind]], ...models]));
  await out.write(FIT_FILES.points, formatCsv([[...columns, 'label'], ...points]));
  await out.write(FIT_FILES.overlay, overlayOf(fit));
}

/** Outlines are traced on no more pixels than this, to keep the drawing small. */
const TRACED_PIXELS = 250_000;

function outlinesOf(labels: LabelMap, regions: Region[]): string {
  const small = resizeLabels(labels, sizeWithin(labels, TRACED_PIXELS));
  const tracer = contours().size([small.width, small.height]).smooth(false);
  const inside = new Array<number>(small.data.length);
  const paths = regions.map(({ label }) => {
    for (let pixel = 0; pixel < inside.length; pixel++) inside[pixel] = Number(small.data[pixel] === label);
    const rings = tracer.contour(inside, 0.5).coordinates.flat();
    const d = rings.map((ring) => `M${ring.join(' ')}Z`).join('');
    const colour = labelColour(label);
    return `<path id="region-${label}" d="${d}" stroke="${colour}" fill="${colour}" fill-opacity="0.4"/>`;
  });
  const scale = `scale(${labels.width / small.width} ${labels.height / small.height})`;
  const frame = { x: 0, y: 0, width: labels.width, height: labels.height };
  return svg(frame, labels, [`<g transform="${scale}" fill-rule="evenodd">`, ...paths, '</g>']);
}

export async function writeRegions(out: OutputFolder, labels: LabelMap, regions: Region[]): Promise<void> {
  const rows = regions.map(({ label, pixels, colour }) => [label, pixels, ...colour]);
  await out.write(REGION_FILES.table, formatCsv([['label', 'pixels', 'red', 'green', 'blue'], ...rows]));
  await out.write(REGION_FILES.outlines, outlinesOf(labels, regions));
}
