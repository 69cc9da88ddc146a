// Draws labels straight from their runs, at the screen's resolution: the cost is the same for any size of photograph.
import { type Label, rgbOf } from '../../../main/api/segment.ts';
import { BACKGROUND, type DoubtMap, type LabelRuns } from '../../../native-worker/api/segment.ts';
import type { ViewOptions } from './choices.ts';

/** From a photograph's pixels, counted from its outer corner, to a canvas's: times `scale`, plus `left` or `top`. */
export interface Placement {
  scale: number;
  left: number;
  top: number;
}

const CHECKER = { side: 10, shades: [0xff8c8c8c, 0xff707070] };
const OUTSIDE = 255;

const packed = ([red, green, blue]: number[], opacity: number): number =>
  (Math.round(255 * opacity) << 24) | (blue << 16) | (green << 8) | red;

function rowStarts({ width, height, runs }: LabelRuns): Int32Array {
  const starts = new Int32Array(height + 1);
  for (let run = 0, row = 1; run < runs.length; run++) if (runs[run] >>> 8 === width) starts[row++] = run + 1;
  return starts;
}

/** The label under the centre of each of the canvas's pixels, or OUTSIDE. */
export function labelsOnScreen(
  labels: LabelRuns,
  { scale, left, top }: Placement,
  width: number,
  height: number,
): Uint8Array {
  const screen = new Uint8Array(width * height).fill(OUTSIDE);
  const starts = rowStarts(labels);
  const columnAt = (edge: number): number => Math.min(Math.max(Math.round(left + edge * scale), 0), width);
  for (let y = 0; y < height; y++) {
    const row = Math.floor((y + 0.5 - top) / scale);
    if (row < 0 || row >= labels.height) continue;
    for (let run = starts[row], from = columnAt(0); run < starts[row + 1]; run++) {
      const to = columnAt(labels.runs[run] >>> 8);
      screen.fill(labels.runs[run] & 255, y * width + from, y * width + to);
      from = to;
    }
  }
  return screen;
}

function paintChecks(pixels: Uint32Array, screen: Uint8Array, width: number): void {
  for (let y = 0, pixel = 0; pixel < screen.length; y++)
    for (let x = 0; x < width; x++, pixel++)
      if (screen[pixel] === BACKGROUND) pixels[pixel] = CHECKER.shades[((x / CHECKER.side) ^ (y / CHECKER.side)) & 1];
}

export function paintLabels(
  image: ImageData,
  screen: Uint8Array,
  labels: Label[],
  { style, opacity }: ViewOptions,
): void {
  const { width } = image;
  const pixels = new Uint32Array(image.data.buffer);
  if (style === 'cutout') return paintChecks(pixels, screen, width);
  const [fills, lines] = [new Uint32Array(256), new Uint32Array(256)];
  for (const { value, colour } of labels) {
    // The background's side of a boundary is darkened, so that the line shows on any colour.
    lines[value] = value === BACKGROUND ? packed([0, 0, 0], 0.45) : packed(rgbOf(colour), 1);
    if (value !== BACKGROUND && style === 'fill') fills[value] = packed(rgbOf(colour), opacity);
  }
  const divide = (first: number, second: number): void => {
    if (screen[first] === OUTSIDE || screen[second] === OUTSIDE) return;
    pixels[first] = lines[screen[first]];
    pixels[second] = lines[screen[second]];
  };
  for (let row = 0; row < screen.length; row += width) {
    for (let pixel = row; pixel < row + width; pixel++) {
      const label = screen[pixel];
      pixels[pixel] = fills[label];
      if (pixel > row && screen[pixel - 1] !== label) divide(pixel - 1, pixel);
      if (row > 0 && screen[pixel - width] !== label) divide(pixel - width, pixel);
    }
  }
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
