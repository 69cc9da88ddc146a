// Shots of a real photograph from known viewpoints, made without any of our own resampling.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { compose, distance, invert, project, translation } from '../../native-worker/api/geometry.ts';
import { sample } from './command.ts';

export const SHOT = { width: 640, height: 480 };

/** The photograph is enlarged to this first, so that plain bilinear sampling is close to exact. */
const SCENE_SIDE = 1024;

/** Where the reference lies in the scene. */
const FRAMING = translation(192, 200);

export async function readPixels(file) {
  const { data, info } = await sharp(file).raw().toBuffer({ resolveWithObject: true });
  const { width, height, channels } = info;
  return { width, height, channels, data, at: (x, y, channel = 0) => data[(y * width + x) * channels + channel] };
}

/** Writes a shot in which the reference's pixel p is at `matrix` p. Outside the photograph it is grey. */
export async function shoot(file, matrix, photograph = 'astronaut.jpg') {
  const scene = await readPixels(
    await sharp(sample(photograph)).resize(SCENE_SIDE, SCENE_SIDE).png({ compressionLevel: 0 }).toBuffer(),
  );
  const toScene = compose(FRAMING, invert(matrix));
  const data = new Uint8ClampedArray(3 * SHOT.width * SHOT.height).fill(128);
  for (let pixel = 0; pixel < SHOT.width * SHOT.height; pixel++) {
    const [x, y] = project(toScene, [pixel % SHOT.width, Math.floor(pixel / SHOT.width)]);
    const [left, top] = [Math.floor(x), Math.floor(y)];
    if (Math.min(left, top) < 0 || Math.max(left, top) >= SCENE_SIDE - 1) continue;
    for (let channel = 0; channel < 3; channel++) {
      const along = (row) =>
        scene.at(left, row, channel) * (left + 1 - x) + scene.at(left + 1, row, channel) * (x - left);
      data[3 * pixel + channel] = along(top) * (top + 1 - y) + along(top + 1) * (y - top);
    }
  }
  mkdirSync(dirname(file), { recursive: true });
  await sharp(data, { raw: { ...SHOT, channels: 3 } }).toFile(file);
  return file;
}

/** Turns by `degrees` and scales about the middle of a shot, then shifts. */
export function moved(x, y, degrees = 0, scale = 1) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => scale * of((degrees * Math.PI) / 180));
  const [middleX, middleY] = [SHOT.width / 2, SHOT.height / 2];
  return compose(
    translation(middleX + x, middleY + y),
    [cos, -sin, 0, sin, cos, 0, 0, 0, 1],
    translation(-middleX, -middleY),
  );
}

const CORNERS = [0, SHOT.width].flatMap((x) => [0, SHOT.height].map((y) => [x, y]));

/** How far apart two matrices put the points, at worst, in pixels. */
export const disagreement = (found, truth, points = CORNERS) =>
  Math.max(...points.map((point) => distance(project(found, point), project(truth, point))));

/** The mean absolute difference of colour, over the opaque pixels of `image`, whose corner is at `x, y` of `truth`. */
export function meanDifference(image, truth, { x: left, y: top } = { x: 0, y: 0 }) {
  let [sum, count] = [0, 0];
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      if (image.channels === 4 && image.at(x, y, 3) < 255) continue;
      for (let channel = 0; channel < 3; channel++)
        sum += Math.abs(image.at(x, y, channel) - truth.at(left + x, top + y, channel));
      count += 3;
    }
  }
  return sum / count;
}
