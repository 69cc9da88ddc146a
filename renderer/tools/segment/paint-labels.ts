// Draws labels straight from their runs, at the screen's resolution: the cost is the same for any size of photograph.
import type { Label } from '../../../db/labels.ts';
import { rgbOf } from '../../../main/tools/segment/api.ts';
import type { Size } from '../../../native-worker/api/geometry.ts';
import { BACKGROUND, type DoubtMap, type LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import type { CanvasPlacement } from '../../viewer/layer.ts';
import type { ViewOptions } from './choices.ts';

interface ScreenRun {
  from: number;
  to: number;
  label: number;
}

const CHECKER = { side: 10, shades: [0xff8c8c8c, 0xff707070] };
/** In CSS pixels. */
const LINE_WIDTH = 2;

const packed = ([red, green, blue]: number[], opacity: number): number =>
  (Math.round(255 * opacity) << 24) | (blue << 16) | (green << 8) | red;

function rowStarts({ width, height, runs }: LabelRuns): Int32Array {
  const starts = new Int32Array(height + 1);
  for (let run = 0, row = 1; run < runs.length; run++) if (runs[run] >>> 8 === width) starts[row++] = run + 1;
  return starts;
}

/** For each of the canvas's rows, the stretches of one label under its pixels' centres. */
function spansOnScreen(
  labels: LabelRuns,
  { scale, left, top }: CanvasPlacement,
  { width, height }: Size,
): ScreenRun[][] {
  const starts = rowStarts(labels);
  const columnAt = (edge: number): number => Math.min(Math.max(Math.round(left + edge * scale), 0), width);
  return Array.from({ length: height }, (_, y) => {
    const row = Math.floor((y + 0.5 - top) / scale);
    const spans: ScreenRun[] = [];
    if (row < 0 || row >= labels.height) return spans;
    for (let run = starts[row], from = columnAt(0); run < starts[row + 1]; run++) {
      const to = columnAt(labels.runs[run] >>> 8);
      if (to > from) spans.push({ from, to, label: labels.runs[run] & 255 });
      from = to;
    }
    return spans;
  });
}

function paintChecks(pixels: Uint32Array, width: number, rows: ScreenRun[][]): void {
  const { side, shades } = CHECKER;
  const checks = new Uint32Array(width + side).map((_, x) => shades[(x / side) & 1]);
  rows.forEach((spans, y) => {
    const shift = side * ((y / side) & 1);
    for (const { from, to, label } of spans)
      if (label === BACKGROUND) pixels.set(checks.subarray(from + shift, to + shift), y * width + from);
  });
}

/** Lines the inside of each label. The background's side is darkened, so that the line shows on any colour. */
function paintOutlines(pixels: Uint32Array, width: number, rows: ScreenRun[][], colours: Uint32Array): void {
  const thickness = Math.round(LINE_WIDTH * devicePixelRatio);
  const depthOf = (label: number): number => (label === BACKGROUND ? 1 : thickness);
  const line = (label: number, y: number, from: number, to: number): void => {
    if (y >= 0) pixels.fill(colours[label], y * width + from, y * width + to);
  };
  rows.forEach((spans, y) => {
    const above = rows[y - 1] ?? [];
    let next = 0;
    spans.forEach(({ from, to, label }, index) => {
      if (index > 0) line(label, y, from, Math.min(from + depthOf(label), to));
      if (index < spans.length - 1) line(label, y, Math.max(to - depthOf(label), from), to);
      while (above[next]?.to <= from) next++;
      for (let other = next; above[other]?.from < to; other++) {
        const upper = above[other];
        if (upper.label === label) continue;
        const shared = [Math.max(from, upper.from), Math.min(to, upper.to)] as const;
        for (let step = 0; step < depthOf(label); step++) line(label, y + step, ...shared);
        for (let step = 1; step <= depthOf(upper.label); step++) line(upper.label, y - step, ...shared);
      }
    });
  });
}

export function paintLabels(
  image: ImageData,
  runs: LabelRuns,
  placement: CanvasPlacement,
  labels: Label[],
  { style, opacity }: ViewOptions,
): void {
  const { width } = image;
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  const rows = spansOnScreen(runs, placement, image);
  if (style === 'cutout') return paintChecks(pixels, width, rows);
  const [fills, lines] = [new Uint32Array(256), new Uint32Array(256)];
  for (const { value, colour } of labels)
    [fills[value], lines[value]] = [opacity, 1].map((alpha) => packed(rgbOf(colour), alpha));
  [fills[BACKGROUND], lines[BACKGROUND]] = [0, packed([0, 0, 0], 0.45)];
  if (style === 'fill')
    rows.forEach((spans, y) =>
      spans.forEach(({ from, to, label }) => pixels.fill(fills[label], y * width + from, y * width + to)),
    );
  paintOutlines(pixels, width, rows, lines);
}

/** Dims what is sure, and lights what is not from magenta to yellow. */
export function doubtPicture({ width, height, data }: DoubtMap): OffscreenCanvas {
  const ramp = Uint32Array.from({ length: 256 }, (_, level) => {
    const [glow, heat] = [Math.min(level / 128, 1), Math.max(level / 128 - 1, 0)];
    return packed([255 * glow, 40 * glow + 190 * heat, 170 * glow - 130 * heat].map(Math.round), 0.5 + 0.35 * glow);
  });
  const image = new ImageData(width, height);
  new Uint32Array(image.data.buffer).set(Uint32Array.from(data, (level) => ramp[level]));
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}
