import type { Raster } from '../../../solvers/imaging/raster.ts';
import { sharp } from '../sharp.ts';

export type AnimationFormat = 'gif' | 'webp';

/** RGB or RGBA, as RGB over black. */
function overBlack({ width, height, channels, data }: Raster<Uint8Array>, target: Uint8Array): void {
  for (let pixel = 0; pixel < width * height; pixel++) {
    const opacity = channels === 4 ? data[4 * pixel + 3] / 255 : 1;
    for (let c = 0; c < 3; c++) target[3 * pixel + c] = data[channels * pixel + c] * opacity + 0.5;
  }
}

/** A loop of frames of one size, in sRGB. */
export function encodeAnimation(
  frames: Raster<Uint8Array>[],
  format: AnimationFormat,
  frameRate: number,
): Promise<Buffer> {
  const [{ width, height }] = frames;
  const strip = new Uint8Array(3 * width * height * frames.length);
  frames.forEach((frame, index) => overBlack(frame, strip.subarray(3 * width * height * index)));
  const raw = { width, height: height * frames.length, pageHeight: height, channels: 3 } as const;
  const timing = { loop: 0, delay: frames.map(() => Math.round(1000 / frameRate)) };
  const image = sharp(strip, { raw, limitInputPixels: false });
  if (format === 'gif') return image.gif({ ...timing, effort: 4, keepDuplicateFrames: true }).toBuffer();
  return image.webp({ ...timing, quality: 90 }).toBuffer();
}
