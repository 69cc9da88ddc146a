// Colour is restored as brightness and two opponent colours, in which detail and noise come apart better than in red,
// green and blue. The axes are orthonormal, so noise that is alike in the stored channels stays the same size.
import type { Box } from '../../api/geometry.ts';
import type { RestoredPart } from '../../tools/restore/api/restore.ts';
import { opponentAxes } from '../imaging/opponent.ts';
import type { Arena } from '../../parallel/index.ts';
import { colourChannels, hasAlpha, type Raster, whiteOf } from '../imaging/raster.ts';

export interface OpponentChannel {
  name: RestoredPart['channel'];
  /** Its share of each stored colour. */
  axis: number[];
}

export function channelsOf(photo: Raster, grey: boolean): OpponentChannel[] {
  if (colourChannels(photo) === 1) return [{ name: 'brightness', axis: [1] }];
  if (grey) return [{ name: 'brightness', axis: [0.299, 0.587, 0.114] }];
  const [brightness, redBlue, magentaGreen] = opponentAxes('green');
  return [
    { name: 'brightness', axis: brightness },
    { name: 'red-blue', axis: redBlue },
    { name: 'green-magenta', axis: magentaGreen.map((share) => -share) },
  ];
}

/** Gives a channel's value at a pixel, on a scale on which a stored colour runs from 0 to 255. */
function channelAt({ data, channels }: Raster, axis: number[], gain: number, pixel: number): number {
  const at = pixel * channels;
  const value = axis.length === 1 ? data[at] : axis[0] * data[at] + axis[1] * data[at + 1] + axis[2] * data[at + 2];
  return Number.isFinite(value) ? gain * value : 0;
}

/** Pixels that are set in `painted`, which has the photograph's size, are NaN. */
export function readChannel(photo: Raster, { axis }: OpponentChannel, box: Box, painted?: Uint8Array): Float32Array {
  const gain = 255 / whiteOf(photo);
  const values = new Float32Array(box.width * box.height);
  const readRow = (from: number, to: number): void => {
    for (let x = 0; x < box.width; x++)
      values[to + x] = painted?.[from + x] ? NaN : channelAt(photo, axis, gain, from + x);
  };
  for (let y = 0; y < box.height; y++) readRow((box.y + y) * photo.width + box.x, y * box.width);
  return values;
}

/** A copy of a part of the photograph at its own depth, in grey if there is one channel. */
export function cropped(arena: Arena, photo: Raster, box: Box, channels: OpponentChannel[]): Raster {
  const count = channels.length + Number(hasAlpha(photo));
  const crop = {
    width: box.width,
    height: box.height,
    channels: count,
    data: arena.like(photo.data, box.width * box.height * count),
  };
  for (let y = 0; y < box.height; y++) {
    const from = ((box.y + y) * photo.width + box.x) * photo.channels;
    const row = photo.data.subarray(from, from + box.width * photo.channels);
    if (count === photo.channels) crop.data.set(row, y * box.width * count);
    else if (count === 2) for (let x = 0; x < box.width; x++) crop.data[2 * (y * box.width + x) + 1] = row[4 * x + 3];
  }
  if (count < photo.channels) writeChannels(crop, { ...box, x: 0, y: 0 }, [readChannel(photo, channels[0], box)]);
  return crop;
}

/** Stores every channel's values in a box of the picture, or only those where `where` is set. Alpha is left alone. */
export function writeChannels(picture: Raster, box: Box, values: Float32Array[], where?: Uint8Array): void {
  const axes = channelsOf(picture, false).map(({ axis }) => axis);
  const white = whiteOf(picture);
  const { data, channels } = picture;
  const writeRow = (from: number, to: number, c: number): void => {
    for (let x = 0; x < box.width; x++) {
      if (where && !where[from + x]) continue;
      let value = 0;
      for (let k = 0; k < axes.length; k++) value += axes[k][c] * values[k][from + x];
      value = (value * white) / 255;
      data[(to + x) * channels + c] = white === 1 ? value : Math.min(Math.max(Math.floor(value + 0.5), 0), white);
    }
  };
  for (let y = 0; y < box.height; y++)
    for (let c = 0; c < axes.length; c++) writeRow(y * box.width, (box.y + y) * picture.width + box.x, c);
}
