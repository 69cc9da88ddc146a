import { sameSize, type Size } from '../../../api/geometry.ts';
import { NO_REGION, type Region } from '../../../tools/structures/api/regions.ts';
import { Arena } from '../../../parallel/index.ts';
import type { EdgeWeight } from '../../graphcut/grid-edges.ts';
import type { Raster } from '../../imaging/raster.ts';
import { shrinkBytes } from '../../imaging/resize.ts';

/** Eight bits of grey or of sRGB, with no alpha. */
export type BytePicture = Raster<Uint8Array>;

/** Drops the alpha of an RGB or RGBA raster, and two of its channels if all three are the same. */
export function plainPicture(raster: Raster<Uint8Array>): BytePicture {
  const { width, height, channels: given, data } = raster;
  let isGrey = true;
  for (let at = 0; isGrey && at < data.length; at += given)
    isGrey = data[at] === data[at + 1] && data[at] === data[at + 2];
  const channels = isGrey ? 1 : 3;
  if (channels === given) return raster;
  const kept = new Uint8Array(width * height * channels);
  for (let pixel = 0; pixel < width * height; pixel++)
    for (let c = 0; c < channels; c++) kept[pixel * channels + c] = data[pixel * given + c];
  return { width, height, channels, data: kept };
}

export function shrinkPicture(picture: BytePicture, size: Size): BytePicture {
  if (sameSize(picture, size)) return picture;
  using arena = new Arena();
  const small = shrinkBytes(arena, picture, size);
  return { ...small, data: small.data.slice() };
}

/** This share of a boundary's cost is paid even along the strongest edge. */
const LEAST_SHARE = 0.25;

/** Weights for eight neighbours that come to about `weight` per pixel of boundary, and less along the picture's edges. */
export function alongEdges({ channels, data }: BytePicture, weight: number): EdgeWeight {
  const contrast = (pixel: number, neighbour: number): number => {
    let sum = 0;
    for (let c = 0; c < channels; c++) sum += (data[pixel * channels + c] - data[neighbour * channels + c]) ** 2;
    return sum;
  };
  const pixels = data.length / channels;
  let typical = 1;
  for (let pixel = 1; pixel < pixels; pixel++) typical += contrast(pixel - 1, pixel) / pixels;
  return (pixel, neighbour, distance) => {
    const share = LEAST_SHARE + (1 - LEAST_SHARE) * Math.exp(-contrast(pixel, neighbour) / (2 * typical));
    return (weight * share) / (distance * (1 + Math.SQRT2));
  };
}

/** The size and mean colour of each label that is in use. */
export function measureRegions({ channels, data }: BytePicture, labels: Uint8Array): Region[] {
  const sums = new Float64Array(4 * 256);
  for (let pixel = 0; pixel < labels.length; pixel++) {
    for (let c = 0; c < 3; c++) sums[4 * labels[pixel] + c] += data[pixel * channels + (c % channels)];
    sums[4 * labels[pixel] + 3]++;
  }
  return Array.from({ length: NO_REGION - 1 }, (_, index): Region => {
    const [red, green, blue, pixels] = sums.subarray(4 * (index + 1));
    const mean = (sum: number): number => Math.round(sum / pixels);
    return { label: index + 1, pixels, colour: [mean(red), mean(green), mean(blue)] };
  }).filter(({ pixels }) => pixels > 0);
}
