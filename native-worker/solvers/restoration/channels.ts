// Colour is restored as brightness and two opponent colours, in which detail and noise come apart better than in red,
// green and blue. The axes are orthonormal, so noise that is alike in the stored channels stays the same size.
import type { Box } from '../../api/geometry.ts';
import type { RestoredPart } from '../../tools/restore/api/restore.ts';
import { opponentAxes } from '../imaging/opponent.ts';
import { colourChannels, hasAlpha, type Raster, type Samples, whiteOf } from '../imaging/raster.ts';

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

/** Reads a channel at a pixel, on a scale on which a stored colour runs from 0 to 255. */
export function channelReader(photo: Raster, { axis }: OpponentChannel): (x: number, y: number) => number {
  const { width, channels, data } = photo;
  const gain = 255 / whiteOf(photo);
  return (x, y) => {
    let value = 0;
    for (let c = 0; c < axis.length; c++) value += axis[c] * data[(y * width + x) * channels + c];
    return Number.isFinite(value) ? gain * value : 0;
  };
}

export function readChannel(photo: Raster, channel: OpponentChannel, box: Box): Float32Array {
  const read = channelReader(photo, channel);
  const values = new Float32Array(box.width * box.height);
  for (let y = 0, at = 0; y < box.height; y++)
    for (let x = 0; x < box.width; x++) values[at++] = read(box.x + x, box.y + y);
  return values;
}

const samplesLike = ({ data }: Raster, length: number): Samples =>
  new (data.constructor as new (length: number) => Samples)(length);

/** A copy of a part of the photograph at its own depth, in grey if there is one channel. */
export function cropped(photo: Raster, box: Box, channels: OpponentChannel[]): Raster {
  const count = channels.length + Number(hasAlpha(photo));
  const crop = {
    width: box.width,
    height: box.height,
    channels: count,
    data: samplesLike(photo, box.width * box.height * count),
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
  const stored =
    white === 1 ? (value: number) => value : (value: number) => Math.min(Math.max(Math.round(value), 0), white);
  for (let y = 0, at = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++, at++) {
      if (where && !where[at]) continue;
      for (let c = 0; c < axes.length; c++) {
        let value = 0;
        for (let k = 0; k < axes.length; k++) value += axes[k][c] * values[k][at];
        picture.data[((box.y + y) * picture.width + box.x + x) * picture.channels + c] = stored((value * white) / 255);
      }
    }
  }
}
