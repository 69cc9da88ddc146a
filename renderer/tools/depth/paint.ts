// A depth map as pictures.
import { flowColour } from '../../../native-worker/api/flow.ts';
import type { Point } from '../../../native-worker/api/geometry.ts';
import { type DepthMap, magnitudeAt } from '../../../native-worker/tools/depth/api/depth.ts';

/** The least and the greatest of some values. */
export type Span = [number, number];

type Rgba = Uint8ClampedArray<ArrayBuffer>;

/** From far to near. Lightness rises all the way, so that it reads in grey and to the colour-blind. */
const RAMP = [
  [24, 16, 62],
  [44, 72, 142],
  [30, 134, 150],
  [84, 186, 110],
  [214, 208, 72],
  [255, 246, 208],
];

export const RAMP_CSS = `linear-gradient(to right, ${RAMP.map((colour) => `rgb(${colour.join()})`).join()})`;

const SHADES = Array.from({ length: 1024 }, (_, shade) => {
  const place = (shade / 1024) * (RAMP.length - 1);
  const [low, high] = [RAMP[Math.floor(place)], RAMP[Math.floor(place) + 1]];
  return low.map((level, c) => level + (place % 1) * (high[c] - level));
});

const SAMPLES = 20_000;
const STRAYS = 0.003;

/** Some of the map's values, in order. Those that no other view confirms are left out, unless they are all. */
export function sortedSample({ width, height, channels, occluded }: DepthMap): Float32Array {
  const count = Math.min(SAMPLES, width * height);
  const pixels = Array.from({ length: count }, (_, sample) => Math.floor((sample * width * height) / count));
  const confirmed = pixels.filter((pixel) => occluded[pixel] < 255);
  return Float32Array.from(confirmed.length > 0 ? confirmed : pixels, (pixel) => magnitudeAt(channels, pixel)).sort();
}

/** What the colours cover: all but a few strays, which would squeeze the rest. */
export function colouredSpan(map: DepthMap): Span {
  const values = sortedSample(map);
  const [least, most] = [STRAYS, 1 - STRAYS].map((share) => values[Math.floor(share * (values.length - 1))]);
  return map.summary.kind === 'motion' ? [0, Math.max(most, 1)] : [least, Math.max(most, least + 1)];
}

/** The map's pixel at a point of the photograph. */
export function pixelAt({ width, height, summary: { size } }: DepthMap, [x, y]: Point): number | undefined {
  const [column, row] = [((x + 0.5) * width) / size.width, ((y + 0.5) * height) / size.height].map(Math.floor);
  return column >= 0 && row >= 0 && column < width && row < height ? row * width + column : undefined;
}

function paint({ width, height }: DepthMap, colourAt: (pixel: number) => readonly number[]): Rgba {
  const pixels = new Uint8ClampedArray(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const colour = colourAt(pixel);
    for (let c = 0; c < 3; c++) pixels[4 * pixel + c] = colour[c];
    pixels[4 * pixel + 3] = colour.length > 3 ? colour[3] : 255;
  }
  return pixels;
}

export function paintValues(map: DepthMap, [least, most]: Span): Rgba {
  const [first, second] = map.channels;
  if (second) return paint(map, (pixel) => flowColour(first[pixel] / most, second[pixel] / most));
  const gain = SHADES.length / (most - least);
  return paint(map, (pixel) => SHADES[Math.min(Math.max((gain * (first[pixel] - least)) | 0, 0), SHADES.length - 1)]);
}

/** Of the slopes on either side, the gentler: the other may cross an edge. */
function slopeAt(values: Float32Array, pixel: number, step: number, hasBefore: boolean, hasAfter: boolean): number {
  const before = hasBefore ? values[pixel] - values[pixel - step] : Infinity;
  const after = hasAfter ? values[pixel + step] - values[pixel] : Infinity;
  return Math.abs(before) < Math.abs(after) ? before : after;
}

/** The unit normal of the surface at a pixel, with x to the right, y up and z towards the camera. */
export function normalAt({ width, height, channels: [values], summary }: DepthMap, pixel: number): number[] {
  const { camera, size } = summary;
  const column = pixel % width;
  const row = (pixel - column) / width;
  const scale = width / size.width;
  const across = scale * slopeAt(values, pixel, 1, column > 0, column < width - 1);
  const down = scale * slopeAt(values, pixel, width, row > 0, row < height - 1);
  const x = (column + 0.5) / scale - 0.5 - camera.centre[0];
  const y = (row + 0.5) / scale - 0.5 - camera.centre[1];
  const facing = (values[pixel] + camera.offset - across * x - down * y) / camera.focal;
  const length = Math.sqrt(across * across + down * down + facing * facing);
  return [-across / length, down / length, facing / length];
}

export const paintNormals = (map: DepthMap): Rgba =>
  paint(map, (pixel) => normalAt(map, pixel).map((part) => 127.5 * (1 + part)));

export const OCCLUSION_COLOUR = [255, 64, 160];

export const paintOcclusions = (map: DepthMap): Rgba =>
  paint(map, (pixel) => [OCCLUSION_COLOUR[0], OCCLUSION_COLOUR[1], OCCLUSION_COLOUR[2], 0.8 * map.occluded[pixel]]);

const [CLEAR, VEIL] = [
  [0, 0, 0, 0],
  [12, 12, 24, 215],
];

/** A veil over whatever is not selected. */
export function paintSelection(map: DepthMap, [least, most]: Span): Rgba {
  return paint(map, (pixel) => {
    const value = magnitudeAt(map.channels, pixel);
    return value >= least && value <= most ? CLEAR : VEIL;
  });
}
