// A fit as SVG paths, for the exported overlay and for the app's.
import type { FitResult, FittedModel } from './fit.ts';

type Rgb = [number, number, number];

/** Successive hues are a golden angle apart, so that any few labels differ clearly. */
export function labelRgb(label: number): Rgb {
  const hue = (195 + 137.508 * (label - 1)) / 30;
  const lightness = [0.6, 0.52, 0.72][Math.floor((label - 1) / 4) % 3];
  const wave = (phase: number): number => Math.max(-1, Math.min(((phase + hue) % 12) - 3, 9 - ((phase + hue) % 12), 1));
  return [0, 8, 4].map((phase) =>
    Math.round(255 * (lightness - 0.9 * Math.min(lightness, 1 - lightness) * wave(phase))),
  ) as Rgb;
}

export const labelColour = (label: number): string =>
  label === 0
    ? '#9a9a9a'
    : `#${labelRgb(label)
        .map((value) => value.toString(16).padStart(2, '0'))
        .join('')}`;

/** Seven figures keep a hundredth of a pixel; map coordinates in the millions need more. */
const short = (value: number): number => Number(value.toPrecision(Math.abs(value) < 1e5 ? 7 : 12));
const pair = ([x, y]: number[]): string => `${short(x)} ${short(y)}`;

function ellipse([x, y]: number[], long: number, narrow: number, angle: number): string {
  const [dx, dy] = [long * Math.cos(angle), long * Math.sin(angle)];
  const arc = `A${pair([long, narrow])} ${short((angle * 180) / Math.PI)} 0 1 `;
  return `M${pair([x + dx, y + dy])}${arc}${pair([x - dx, y - dy])}${arc}${pair([x + dx, y + dy])}`;
}

/** The direction of the greatest spread, in radians, and the variances along and across it. */
export function axesOf([xx, xy, yy]: [number, number, number]): { angle: number; along: number; across: number } {
  const gap = Math.hypot((xx - yy) / 2, xy);
  const middle = (xx + yy) / 2;
  return { angle: Math.atan2(2 * xy, xx - yy) / 2, along: middle + gap, across: Math.max(0, middle - gap) };
}

/** A cluster is drawn at two standard deviations. Planes and motions have no shape of their own. */
function shapeOf(model: FittedModel): string {
  if (model.kind === 'line' || model.kind === 'interval') return `M${pair(model.from)}L${pair(model.to)}`;
  if (model.kind === 'circle') return ellipse(model.centre, model.radius, model.radius, 0);
  if (model.kind !== 'gaussian') return '';
  const { angle, along, across } = axesOf(model.covariance);
  return ellipse(model.mean, 2 * Math.sqrt(along), 2 * Math.sqrt(across), angle);
}

export interface DrawnLabel {
  label: number;
  colour: string;
  /** Segments of no length, which round caps turn into dots. */
  dots: string;
  /** From each match in the first view to its place in the second. */
  trails: string;
  shape: string;
}

/** The outliers, then each model. `view` is which end of the matches gets the dot. */
export function drawFit({ points, labels, models }: FitResult, view: 0 | 1 = 0): DrawnLabel[] {
  const drawn = ['', ...models.map(shapeOf)].map((shape, label) => {
    return { label, colour: labelColour(label), dots: '', trails: '', shape };
  });
  points.forEach((row, index) => {
    const own = drawn[labels[index]];
    own.dots += `M${pair(row.slice(2 * view))}h0`;
    if (row.length === 4 && own.label) own.trails += `M${pair(row)}L${pair(row.slice(2))}`;
  });
  return drawn;
}

export interface Frame {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The photograph, out to the edges of its pixels, or else the points with a margin. */
export function frameOf({ size, points }: Pick<FitResult, 'size' | 'points'>): Frame {
  if (size) return { x: -0.5, y: -0.5, ...size };
  const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
    points.reduce(
      ([least, most], row) => [Math.min(least, row[axis]), Math.max(most, row[axis])],
      [Infinity, -Infinity],
    ),
  );
  const margin = 0.05 * Math.max(right - left, bottom - top);
  return { x: left - margin, y: top - margin, width: right - left + 2 * margin, height: bottom - top + 2 * margin };
}
