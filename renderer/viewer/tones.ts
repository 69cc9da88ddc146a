// Frames of a bracket can be compared only once their exposures agree.
import { thumbnailUrl } from '../../main/api/urls.ts';
import { IDENTITY, type Point, type Size, toFrame } from '../../native-worker/api/geometry.ts';
import type { Layer } from './layer.ts';

const LEVELS = 256;
const SAMPLES_ACROSS = 128;

/** The curve that gives values spread like `from` the spread of `to`. Both are histograms of the same total. */
export function matchHistograms(from: number[], to: number[]): number[] {
  let [passed, level, reached] = [0, 0, to[0]];
  return from.map((count) => {
    const middle = passed + count / 2;
    passed += count;
    while (level < to.length - 1 && (reached < middle || reached === 0)) reached += to[++level];
    return level;
  });
}

/** The layer's colour at a point of the viewer's image, from its thumbnail, or undefined where it does not reach. */
async function samplerOf({ picture, transform = { matrix: IDENTITY } }: Layer, content: Size) {
  const bitmap = await createImageBitmap(await (await fetch(thumbnailUrl(picture))).blob());
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d');
  context?.drawImage(bitmap, 0, 0);
  const pixels = context?.getImageData(0, 0, width, height).data;
  return (point: Point): Uint8ClampedArray | undefined => {
    const [x, y] = toFrame(transform, point, content, picture);
    const [column, row] = [Math.floor((x * width) / picture.width), Math.floor((y * height) / picture.height)];
    const isInside = column >= 0 && column < width && row >= 0 && row < height;
    return isInside ? pixels?.subarray(4 * (row * width + column)) : undefined;
  };
}

/** The `tones` that make a layer look like the reference where the two overlap. */
export async function tonesToMatch(layer: Layer, reference: Layer, content: Size): Promise<Uint8Array | undefined> {
  const samplers = await Promise.all([layer, reference].map((each) => samplerOf(each, content)));
  const steps = Array.from({ length: SAMPLES_ACROSS }, (_, index) => (index + 0.5) / SAMPLES_ACROSS);
  const shared = steps
    .flatMap((down) => steps.map((across) => samplers.map((at) => at([across * content.width, down * content.height]))))
    .filter((colours): colours is Uint8ClampedArray[] => colours.every(Boolean));
  if (shared.length === 0) return undefined;

  const tones = new Uint8Array(4 * LEVELS);
  for (const channel of [0, 1, 2]) {
    const [from, to] = samplers.map((_, side) => {
      const histogram = new Array<number>(LEVELS).fill(0);
      for (const colours of shared) histogram[colours[side][channel]]++;
      return histogram;
    });
    for (const [level, tone] of matchHistograms(from, to).entries()) tones[4 * level + channel] = tone;
  }
  return tones;
}
