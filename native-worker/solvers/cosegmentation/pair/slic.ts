// SLIC superpixels: Achanta et al., PAMI 2012.
import { Arena, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';

/** Numbers from 0, one for each element of something finer. */
export interface Partition {
  count: number;
  owners: Int32Array;
}

/** The paper's m is the difference in colour that counts as much as a superpixel's width. */
const COMPACTNESS = 15;
const ROUNDS = 4;
/** A fragment smaller than this share of a superpixel joins its neighbour. */
const LEAST_SHARE = 0.25;

const LINEAR = new Float32Array(256).map((_, level) =>
  level <= 10 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4,
);
const RESPONSE_STEPS = 4096;
const RESPONSE = new Float32Array(RESPONSE_STEPS + 1).map((_, step) => {
  const share = step / RESPONSE_STEPS;
  return share > 0.008856 ? Math.cbrt(share) : 7.787 * share + 16 / 116;
});

/** CIELAB, four floats to a pixel. */
export function labColours(arena: Arena, { width, height, data }: Rgb8): Float32Array {
  const colours = arena.f32(4 * width * height);
  const response = (share: number): number => RESPONSE[Math.round(RESPONSE_STEPS * share)];
  for (let from = 0, to = 0; to < colours.length; from += 3, to += 4) {
    const red = LINEAR[data[from]];
    const green = LINEAR[data[from + 1]];
    const blue = LINEAR[data[from + 2]];
    const y = response(0.2126 * red + 0.7152 * green + 0.0722 * blue);
    colours[to] = 116 * y - 16;
    colours[to + 1] = 500 * (response(0.4339 * red + 0.3762 * green + 0.1899 * blue) - y);
    colours[to + 2] = 200 * (y - response(0.0177 * red + 0.1095 * green + 0.8728 * blue));
  }
  return colours;
}

/** Moves each centre that owns any pixels to their mean colour and position. */
function moveCentres(
  centres: Record<'colours' | 'positions', Float32Array>,
  colours: Float32Array,
  owners: Int32Array,
  width: number,
): void {
  const counts = new Int32Array(centres.positions.length / 2);
  const [colourSums, positionSums] = [4, 2].map((each) => new Float64Array(each * counts.length));
  for (let pixel = 0, y = 0; pixel < owners.length; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const centre = owners[pixel];
      for (let c = 0; c < 3; c++) colourSums[4 * centre + c] += colours[4 * pixel + c];
      positionSums[2 * centre] += x;
      positionSums[2 * centre + 1] += y;
      counts[centre]++;
    }
  }
  colourSums.forEach((sum, at) => counts[at >> 2] > 0 && (centres.colours[at] = sum / counts[at >> 2]));
  positionSums.forEach((sum, at) => counts[at >> 1] > 0 && (centres.positions[at] = sum / counts[at >> 1]));
}

/** Numbers the four-connected pieces, and gives each small one to the piece that comes before it. */
function connected(clusters: Int32Array, width: number, leastPixels: number): Partition {
  const [owners, queue] = [new Int32Array(clusters.length).fill(-1), new Int32Array(clusters.length)];
  let [count, end] = [0, 0];
  const take = (pixel: number, cluster: number): void => {
    if (owners[pixel] >= 0 || clusters[pixel] !== cluster) return;
    owners[pixel] = count;
    queue[end++] = pixel;
  };
  for (let first = 0; first < owners.length; first++) {
    if (owners[first] >= 0) continue;
    const cluster = clusters[first];
    end = 0;
    take(first, cluster);
    for (let next = 0; next < end; next++) {
      const pixel = queue[next];
      if (pixel % width > 0) take(pixel - 1, cluster);
      if (pixel % width < width - 1) take(pixel + 1, cluster);
      if (pixel >= width) take(pixel - width, cluster);
      if (pixel < owners.length - width) take(pixel + width, cluster);
    }
    if (end >= leastPixels || first === 0) count++;
    else
      for (let next = 0; next < end; next++)
        owners[queue[next]] = owners[first % width > 0 ? first - 1 : first - width];
  }
  return { count, owners };
}

/** Finds about `wanted` compact, connected regions of like colour. */
export function slic(picture: Rgb8, wanted: number): Partition {
  using scratch = new Arena();
  const { width, height } = picture;
  const side = Math.sqrt((width * height) / wanted);
  const [columns, rows] = [width, height].map((length) => Math.max(Math.round(length / side), 1));
  const [colours, owners] = [labColours(scratch, picture), scratch.i32(width * height)];
  const centres = { colours: scratch.f32(4 * columns * rows), positions: scratch.f32(2 * columns * rows) };
  for (let y = 0, pixel = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      owners[pixel++] = Math.floor((y * rows) / height) * columns + Math.floor((x * columns) / width);
  const grid = scratch.struct('SlicCentres', { ...centres, columns, rows, spatialWeight: (COMPACTNESS / side) ** 2 });
  for (let round = 0; round < ROUNDS; round++) {
    moveCentres(centres, colours, owners, width);
    parallel.assignSuperpixels(height, rowsPerChunk(4 * width), colours, width, height, grid, owners);
  }
  return connected(owners, width, LEAST_SHARE * side ** 2);
}
