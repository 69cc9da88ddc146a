import { Arena, parallel } from '../../parallel/index.ts';
import { colourChannels, type Raster, whiteOf } from '../imaging/raster.ts';
import { Field } from './field.ts';

const PIXELS_PER_CHUNK = 1 << 15;

/** Each pixel's column and row in units of `width` pixels, then its colours, if asked for, in units of `colourWidth`. */
export function pixelFeatures(arena: Arena, image: Raster, width: number, colourWidth?: number): Field {
  using scratch = new Arena();
  const colours = colourWidth === undefined ? 0 : colourChannels(image);
  const features = Field.zeros(arena, image.width * image.height, 2 + colours);
  const rows = Math.ceil(PIXELS_PER_CHUNK / image.width);
  parallel.crfPositions(image.height, rows, image.width, 1 / width, features.plane(0), features.plane(1));
  if (colourWidth === undefined) return features;

  const data = scratch.share(image.data);
  const samples = [features.count, PIXELS_PER_CHUNK, data, data.BYTES_PER_ELEMENT, image.channels] as const;
  // One grey channel stands for three equal ones.
  const gain = (Math.sqrt(3 / colours) * 255) / whiteOf(image) / colourWidth;
  for (let colour = 0; colour < colours; colour++)
    parallel.mixChannels(...samples, colour, 1, gain, features.plane(2 + colour));
  return features;
}
