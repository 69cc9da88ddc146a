// Matching costs from another program, such as a trained network: a .npy array of disparities × height × width.
import { inputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import { readNpy } from './npy.ts';

/** Where Taniai et al. truncate the costs of MC-CNN, which run from 0 to 1. */
const TRUNCATION = 0.5;
const MOST_DISPARITIES = 1024;

/** The truncated costs as bytes, by row, disparity and column. NaN costs the most. */
export async function readCostVolume(file: string, { width, height }: Size): Promise<Uint8Array> {
  const { shape, strides, data } = await readNpy(file);
  const [labels] = shape;
  if (shape.length !== 3 || shape[1] !== height || shape[2] !== width)
    throw inputError(file, `its shape is (${shape.join(', ')}), and should be (disparities, ${height}, ${width})`);
  if (labels < 2 || labels > MOST_DISPARITIES)
    throw inputError(file, `it must have from 2 to ${MOST_DISPARITIES} disparities, and has ${labels}`);
  const gain = (data instanceof Uint8Array ? 1 : 255) / TRUNCATION;
  const volume = new Uint8ClampedArray(labels * height * width);
  for (let y = 0, at = 0; y < height; y++) {
    for (let label = 0; label < labels; label++) {
      for (let x = 0; x < width; x++, at++) {
        const cost = data[label * strides[0] + y * strides[1] + x * strides[2]];
        volume[at] = Number.isNaN(cost) ? 255 : gain * cost;
      }
    }
  }
  if (volume.every((cost) => cost === volume[0]))
    throw inputError(
      file,
      `its costs are all alike once cut off at 0 and ${TRUNCATION}; scale them to run from 0 to 1`,
    );
  return new Uint8Array(volume.buffer);
}
