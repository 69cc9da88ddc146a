// What is read off a finished field: its span, and a copy small enough to show.
import { type DepthCamera, type DepthMap, type DepthSummary, magnitudeAt } from '../../tools/depth/api/depth.ts';
import type { Size } from '../../api/geometry.ts';
import { colourChannels, type Raster, whiteOf } from '../imaging/raster.ts';
import { cellsAlong } from '../imaging/resize.ts';
import type { DisplacementField } from './views.ts';

/** Where zero disparity is unknown or reached, the farthest points are put this many times as far as the nearest. */
const FARTHEST = 20;

export function summarise(
  { channels }: DisplacementField,
  size: Size,
  camera: Omit<DepthCamera, 'offset'>,
): DepthSummary {
  let [least, most] = [Infinity, -Infinity];
  for (let pixel = 0; pixel < channels[0].length; pixel++) {
    const value = magnitudeAt(channels, pixel);
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const offset = least > most / 100 ? 0 : Math.max(most - least, 1) / (FARTHEST - 1) - least;
  const kind = channels.length > 1 ? 'motion' : 'disparity';
  return { kind, size: { width: size.width, height: size.height }, span: [least, most], camera: { ...camera, offset } };
}

/** Interleaved bytes of red, green and blue. */
export function coloursOf(picture: Raster): Uint8Array {
  const { channels, data } = picture;
  const [gain, shades] = [255 / whiteOf(picture), colourChannels(picture)];
  const colours = new Uint8ClampedArray(3 * picture.width * picture.height);
  for (let pixel = 0; 3 * pixel < colours.length; pixel++)
    for (let c = 0; c < 3; c++) colours[3 * pixel + c] = gain * data[pixel * channels + (c % shades)];
  return new Uint8Array(colours.buffer);
}

/** The field at the size of `picture`, out of shared memory. Values are picked, since averages would blur its edges. */
export function mapOf(field: DisplacementField, picture: Raster, summary: DepthSummary): DepthMap {
  const { width, height } = picture;
  const [columns, rows] = [cellsAlong(width, field.width), cellsAlong(height, field.height)];
  const pick = <Values extends Float32Array | Uint8Array>(from: Values, to: Values): Values => {
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++) to[y * width + x] = from[rows[y] * field.width + columns[x]];
    return to;
  };
  const channels = field.channels.map((channel) => pick(channel, new Float32Array(width * height)));
  const occluded = pick(field.occluded, new Uint8Array(width * height));
  return { width, height, summary, channels, occluded, colours: coloursOf(picture) };
}
