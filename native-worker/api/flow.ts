// Dense correspondence as data, and in the colour wheel of Baker et al.'s Middlebury flow benchmark.
import type { Size } from './geometry.ts';

/** Two floats for each pixel, row by row: pixel (x, y) matches (x + u, y + v) in the other image. */
export interface FlowField extends Size {
  data: Float32Array;
}

/** What a .flo file stores where there is no flow. Anything over 1e9, and NaN, means the same. */
export const UNKNOWN_FLOW = 1e10;

export const isKnownFlow = (u: number, v: number): boolean => Math.abs(u) <= 1e9 && Math.abs(v) <= 1e9;

type Colour = [red: number, green: number, blue: number];

/** Each pure hue, and the steps from it to the next: more where the eye tells more hues apart. */
const HUES: [colour: Colour, steps: number][] = [
  [[255, 0, 0], 15],
  [[255, 255, 0], 6],
  [[0, 255, 0], 4],
  [[0, 255, 255], 11],
  [[0, 0, 255], 13],
  [[255, 0, 255], 6],
];

const WHEEL = HUES.flatMap(([from, steps], hue) => {
  const [to] = HUES[(hue + 1) % HUES.length];
  return Array.from({ length: steps }, (_, step) => from.map((level, c) => level + ((to[c] - level) * step) / steps));
});

/** Flow beyond the wheel's rim keeps its hue and is darkened to this share. */
const BEYOND_RIM = 0.75;

/** The colour of a flow given in radii of the wheel: white at rest, red to the right, yellow down. */
export function flowColour(u: number, v: number): Colour {
  const length = Math.sqrt(u * u + v * v);
  const turns = Math.atan2(v, u) / (2 * Math.PI);
  const place = (turns - Math.floor(turns)) * (WHEEL.length - 1);
  const [before, after] = [WHEEL[Math.floor(place)], WHEEL[Math.ceil(place)]];
  const level = (c: number): number => {
    const pure = before[c] + (after[c] - before[c]) * (place % 1);
    return Math.round(length <= 1 ? 255 - length * (255 - pure) : BEYOND_RIM * pure);
  };
  return [level(0), level(1), level(2)];
}

/** The length of the longest known flow, among the pixels that are not 0 in `mask` if there is one. */
export function longestFlow({ data }: FlowField, mask?: Uint8Array): number {
  let longest = 0;
  for (let pixel = 0; 2 * pixel < data.length; pixel++) {
    const u = data[2 * pixel];
    const v = data[2 * pixel + 1];
    if (mask?.[pixel] !== 0 && isKnownFlow(u, v)) longest = Math.max(longest, u * u + v * v);
  }
  return Math.sqrt(longest);
}

/**
 * The field as RGBA, with flow of `radius` pixels on the wheel's rim. Pixels whose flow is unknown, or that are 0 in
 * `mask`, are transparent black.
 */
export function paintFlow(
  flow: FlowField,
  { mask, radius = longestFlow(flow, mask) }: { mask?: Uint8Array; radius?: number } = {},
): Uint8Array<ArrayBuffer> {
  const pixels = new Uint8Array(2 * flow.data.length);
  const rim = radius || 1;
  for (let pixel = 0; 2 * pixel < flow.data.length; pixel++) {
    const u = flow.data[2 * pixel];
    const v = flow.data[2 * pixel + 1];
    if (mask?.[pixel] === 0 || !isKnownFlow(u, v)) continue;
    const colour = flowColour(u / rim, v / rim);
    for (let c = 0; c < 3; c++) pixels[4 * pixel + c] = colour[c];
    pixels[4 * pixel + 3] = 255;
  }
  return pixels;
}
