import { colourChannels, hasAlpha, type Samples } from '../../solvers/imaging/raster.ts';
import type { Colour } from './encoders/png.ts';
import { type Depth, type ImageStream, type Layout, SAMPLE_TYPES } from './image.ts';

export const WHITE = { 8: 255, 16: 65535, 32: 1 } as const;

/** What holds any of these images of one size: as deep as the deepest, and with colour and alpha if any has them. */
export function commonLayout(images: Layout[]): Layout {
  const [{ width, height }] = images;
  const colours = images.some((image) => colourChannels(image) === 3) ? 3 : 1;
  const depth = images.reduce<Depth>((deepest, image) => (image.depth > deepest ? image.depth : deepest), 8);
  return { width, height, channels: colours + Number(images.some(hasAlpha)), depth };
}

async function* mapBands(bands: ImageStream['bands'], convert: (band: Samples) => Samples): AsyncGenerator<Samples> {
  for await (const band of bands) yield convert(band);
}

/** The image at no more than `depth` bits, rounded to the nearest level. Floats are clipped to 0 and 1. */
export function limitDepth(image: ImageStream, depth: Exclude<Depth, 32>): ImageStream {
  if (image.depth <= depth) return image;
  const white = WHITE[depth];
  const gain = white / WHITE[image.depth];
  const bands = mapBands(image.bands, (band) => {
    const narrow = new SAMPLE_TYPES[depth](band.length);
    for (let index = 0; index < band.length; index++) {
      const level = band[index] * gain + 0.5;
      narrow[index] = level < 0 ? 0 : level > white ? white : level;
    }
    return narrow;
  });
  return { ...image, depth, bands };
}

/** The image laid over a solid colour, with no alpha left. A grey image is laid over that colour's mean. */
export function flatten(image: ImageStream, background: Colour): ImageStream {
  const { channels, depth } = image;
  if (channels % 2 === 1) return image;
  const colours = channels - 1;
  const white = WHITE[depth];
  const levels = colours === 1 ? [(background[0] + background[1] + background[2]) / 3] : background;
  const behind = levels.map((level) => (level * white) / 255);
  const rounding = depth === 32 ? 0 : 0.5;
  const bands = mapBands(image.bands, (band) => {
    const flat = new SAMPLE_TYPES[depth]((band.length / channels) * colours);
    for (let from = 0, to = 0; from < band.length; from += channels) {
      const opacity = band[from + colours] / white;
      for (let c = 0; c < colours; c++) flat[to++] = band[from + c] * opacity + behind[c] * (1 - opacity) + rounding;
    }
    return flat;
  });
  return { ...image, channels: colours, bands };
}
