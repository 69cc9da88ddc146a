// A made-up picture of two gentle slopes with an upright edge between them, and damage to it.
import { join } from 'node:path';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { writeImage } from '../../native-worker/io/images/encode.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import { Random } from '../../native-worker/solvers/random.ts';

export const DAMAGED_SIZE = { width: 96, height: 64 };
export const SCRATCH_ROW = 30;

export const trueColour = (x, y) => (x < 40 ? [60 + y / 2, 80, 120] : [200, 150 + x / 4, 70]);
export const isScratched = (y) => Math.abs(y - SCRATCH_ROW) <= 1;

/** Writes `pixel(x, y)`, a list of samples, as an image. */
export async function writePixels(
  folder,
  name,
  pixel,
  type: Uint8ArrayConstructor | Uint16ArrayConstructor = Uint8Array,
) {
  const { width, height } = DAMAGED_SIZE;
  const samples = Array.from({ length: width * height }, (_, at) => pixel(at % width, Math.floor(at / width))).flat();
  const data = new type(samples.map(Math.round));
  await writeImage(new OutputFolder(folder), name, { width, height, channels: data.length / width / height, data });
  return join(folder, name);
}

export function writeDamagedPhoto(folder, { noise = 0, scratch = false }) {
  const random = new Random(1);
  return writePixels(folder, 'damaged.png', (x, y) =>
    trueColour(x, y).map((value) => (scratch && isScratched(y) ? 255 : Math.min(value + random.normal(noise), 255))),
  );
}

/** The root mean square error of an 8-bit colour picture. */
export async function errorFromTruth(file) {
  const { width, height, channels, data } = await decodePhoto(file);
  let squares = 0;
  for (let at = 0; at < width * height; at++) {
    trueColour(at % width, Math.floor(at / width)).forEach(
      (value, c) => (squares += (data[at * channels + c] - value) ** 2),
    );
  }
  return Math.sqrt(squares / (3 * width * height));
}
