// Scenes of textured cards whose depth is known exactly, seen by any camera.
import { invert, multiply, times } from '../../native-worker/api/geometry.ts';
import { toPlane } from '../../native-worker/solvers/imaging/raster.ts';
import { paint } from './rasters.ts';
import { deadLeaves } from './scenes.ts';

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

/** A camera at `position` that looks along z, turned by some degrees. It takes a point X to K (R X + t). */
export function cameraAt({ width, height }, position, { pitch = 0, yaw = 0, roll = 0, focal = 1.15 * width } = {}) {
  const [[cp, sp], [cy, sy], [cr, sr]] = [pitch, yaw, roll].map((degrees) =>
    [Math.cos, Math.sin].map((wave) => wave((degrees * Math.PI) / 180)),
  );
  const R = [
    [cr, -sr, 0, sr, cr, 0, 0, 0, 1],
    [1, 0, 0, 0, cp, -sp, 0, sp, cp],
    [cy, 0, sy, 0, 1, 0, -sy, 0, cy],
  ].reduce(multiply);
  const K = [focal, 0, (width - 1) / 2, 0, focal, (height - 1) / 2, 0, 0, 1];
  return { width, height, position, K, R, t: times(R, position).map((part) => -part) };
}

/** A card spans `across` and `down` from its corner. Its texture is a raster of floats or bytes from 0 to 255. */
export const card = (corner, across, down, texture) => ({ corner, across, down, texture });

function shadeAt({ width, height, channels = 1, data }, u, v, channel) {
  const [x, y] = [u * (width - 1), v * (height - 1)];
  const [left, top] = [Math.min(Math.floor(x), width - 2), Math.min(Math.floor(y), height - 2)];
  const at = (top * width + left) * channels + (channel % channels);
  const along = (first) => data[first] + (x - left) * (data[first + channels] - data[first]);
  return along(at) + (y - top) * (along(at + width * channels) - along(at));
}

/** The photograph that a camera takes, with `depths` along its axis and the number of the card at each pixel. */
export function photograph(cards, { width, height, position, K, R }, gain = 1) {
  const toRay = invert(multiply(K, R));
  // Each takes a pixel to the card's own two coordinates, and to one over the depth.
  const toCards = cards.map(({ corner, across, down }) => {
    const start = corner.map((part, axis) => part - position[axis]);
    const rows = [cross(down, start), cross(start, across), cross(across, down)];
    return multiply(
      rows.flat().map((entry) => entry / dot(start, rows[2])),
      toRay,
    );
  });
  const [depths, seen] = [new Float32Array(width * height).fill(Infinity), new Uint8Array(width * height)];
  const places = new Float32Array(2 * width * height);
  for (let pixel = 0; pixel < depths.length; pixel++) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    toCards.forEach((m, number) => {
      const depth = 1 / (m[6] * x + m[7] * y + m[8]);
      const [u, v] = [depth * (m[0] * x + m[1] * y + m[2]), depth * (m[3] * x + m[4] * y + m[5])];
      if (!(depth > 0 && depth < depths[pixel] && u >= 0 && u <= 1 && v >= 0 && v <= 1)) return;
      [depths[pixel], seen[pixel], places[2 * pixel], places[2 * pixel + 1]] = [depth, number, u, v];
    });
  }
  const photo = paint({ width, height }, (x, y, channel) => {
    const pixel = y * width + x;
    return (gain * shadeAt(cards[seen[pixel]].texture, places[2 * pixel], places[2 * pixel + 1], channel)) / 255;
  });
  return { ...photo, depths, seen };
}

function tinted({ width, height, data }, tint) {
  const colours = Float32Array.from({ length: 3 * data.length }, (_, at) => tint[at % 3] * data[Math.floor(at / 3)]);
  return { width, height, channels: 3, data: colours };
}

/** A slanted wall about 10 away, and a card 5 away that fills the middle. `detail` is about the width of the photographs. */
export function cardBeforeWall(detail) {
  const leaves = (share, seed) =>
    deadLeaves({ width: Math.round(share * detail), height: Math.round(share * detail) }, seed);
  return [
    card([-7, -8, 8], [16, 0, 5], [0, 16, 0], tinted(leaves(1.8, 1), [0.5, 0.8, 1])),
    card([-0.8, -0.9, 5], [1.8, 0, 0], [0, 1.8, 0], tinted(leaves(0.45, 2), [1, 0.6, 0.3])),
  ];
}

/** Focal length times baseline over depth. */
export const trueDisparities = ({ depths }, camera, baseline) =>
  depths.map((depth) => (camera.K[0] * baseline) / depth);

/** The share of the counted pixels at which two maps differ by more than `tolerance`. */
export function badShare(found, truth, tolerance, counts = (pixel) => pixel >= 0) {
  const counted = Array.from(truth.keys()).filter(counts);
  return counted.filter((pixel) => !(Math.abs(found[pixel] - truth[pixel]) <= tolerance)).length / counted.length;
}

/** A raster as the solvers take it. */
export const viewOf = (arena, raster) => ({
  width: raster.width,
  height: raster.height,
  channels: [0, 1, 2].map((channel) => toPlane(arena, raster, channel, 1).data),
});

/** Two shots of `cardBeforeWall` from a camera in the hand, with the first's true disparities. */
export function handHeldPair(size, step = [0.4, 0.03, 0.02]) {
  const cards = cardBeforeWall(size.width);
  const cameras = [cameraAt(size, [0, 0, 0]), cameraAt(size, step, { pitch: 1.5, yaw: 1, roll: -3 })];
  const photos = cameras.map((camera, shot) => photograph(cards, camera, shot ? 0.88 : 1));
  return { photos, cameras, truth: trueDisparities(photos[0], cameras[0], Math.hypot(...step)) };
}
