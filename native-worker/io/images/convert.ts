import { Arena, parallel } from '../../parallel/index.ts';
import { colourChannels, hasAlpha, type Samples } from '../../solvers/imaging/raster.ts';
import { bandRows, type Colour, type Depth, type ImageStream, type Layout, SAMPLE_TYPES } from './image.ts';

export const WHITE = { 8: 255, 16: 65535, 32: 1 } as const;

/** What holds any of these images of one size: as deep as the deepest, and with colour and alpha if any has them. */
export function commonLayout(images: Layout[]): Layout {
  const [{ width, height }] = images;
  const colours = images.some((image) => colourChannels(image) === 3) ? 3 : 1;
  const depth = images.reduce<Depth>((deepest, image) => (image.depth > deepest ? image.depth : deepest), 8);
  return { width, height, channels: colours + Number(images.some(hasAlpha)), depth };
}

const PIXELS_PER_CHUNK = 1 << 17;
/** Kernels may read and write a vector beyond the end. */
const SLACK = 16;

/** Fills `out` from `band`, which holds `rows` rows from row `top`. Both are in shared memory, as `scratch` is. */
type BandKernel = (band: Samples, out: Samples, place: { top: number; rows: number; scratch: Arena }) => void;

/** Runs a kernel on each band in turn, and yields copies of what it makes: `rowLength` samples of `depth` for each row. */
export async function* mapBands(
  image: ImageStream,
  { depth, rowLength }: { depth: Depth; rowLength: number },
  kernel: BandKernel,
): AsyncGenerator<Samples> {
  using arena = new Arena();
  const stride = image.width * image.channels;
  const input = arena.array<Samples>(SAMPLE_TYPES[image.depth], bandRows(image) * stride + SLACK);
  const output = arena.array<Samples>(SAMPLE_TYPES[depth], bandRows(image) * rowLength + SLACK);
  let top = 0;
  for await (const band of image.bands) {
    const rows = band.length / stride;
    const out = output.subarray(0, rows * rowLength);
    input.set(band);
    {
      using scratch = new Arena();
      kernel(input.subarray(0, band.length), out, { top, rows, scratch });
    }
    top += rows;
    yield out.slice();
  }
}

function converted(image: ImageStream, changes: Partial<Layout>, kernel: BandKernel): ImageStream {
  const { width, channels, depth } = { ...image, ...changes };
  return { ...image, ...changes, bands: mapBands(image, { depth, rowLength: width * channels }, kernel) };
}

/** The image at no more than `depth` bits, rounded to the nearest level. Floats are clipped to 0 and 1. */
export function limitDepth(image: ImageStream, depth: Exclude<Depth, 32>): ImageStream {
  if (image.depth <= depth) return image;
  return converted(image, { depth }, (band, out) =>
    parallel.narrowSamples(band.length, PIXELS_PER_CHUNK * image.channels, band, image.depth / 8, out, depth / 8),
  );
}

/** The image laid over a solid colour, with no alpha left. A grey image is laid over that colour's mean. */
export function flatten(image: ImageStream, background: Colour): ImageStream {
  if (!hasAlpha(image)) return image;
  const { width, depth } = image;
  const channels = colourChannels(image);
  const levels = channels === 1 ? [(background[0] + background[1] + background[2]) / 3] : background;
  const behind = Float64Array.from(levels, (level) => (level * WHITE[depth]) / 255);
  return converted(image, { channels }, (band, out, { rows, scratch }) =>
    parallel.flattenPixels(rows * width, PIXELS_PER_CHUNK, band, depth / 8, channels, scratch.copy(behind), out),
  );
}

/** The image with the mask, from 0 to 255 for each of its pixels, as opacity. */
export function cutOut(image: ImageStream, mask: Uint8Array): ImageStream {
  const { width, channels, depth } = image;
  return converted(image, { channels: colourChannels(image) + 1 }, (band, out, { top, rows, scratch }) => {
    const opacity = scratch.share(mask.subarray(top * width, (top + rows) * width));
    parallel.cutOutPixels(opacity.length, PIXELS_PER_CHUNK, band, depth / 8, channels, opacity, out);
  });
}
