// The sets to align. Each is simulated from one photograph, so that its true motion is known.
import { centreOf, compose, invert, type Matrix3, type Size, translation } from '../../native-worker/api/geometry.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import type { Raster } from '../../native-worker/solvers/imaging/raster.ts';
import { resampler } from '../../native-worker/solvers/resampling/resampler.ts';
import { open, random, save } from './sources.ts';

/** From the reference's pixels to a frame's, for a camera that turned, tilted and moved about the centre. */
export function motion(size: Size, [x, y]: number[], degrees: number, [tiltX, tiltY] = [0, 0]): Matrix3 {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const centre = translation(...centreOf(size));
  return compose(centre, [cos, -sin, x, sin, cos, y, tiltX, tiltY, 1], invert(centre));
}

/** What a camera sees of the middle of the scene after a motion, with each level passed through `sensor`. */
function shoot(
  scene: Raster,
  size: Size,
  moved: Matrix3,
  sensor: (level: number, x: number, y: number) => number,
): Raster {
  using arena = new Arena();
  const margin = translation((scene.width - size.width) / 2, (scene.height - size.height) / 2);
  const clean = arena.u8(3 * size.width * size.height);
  resampler(
    arena,
    scene,
    { matrix: compose(margin, invert(moved)) },
    size,
    'lanczos',
  )({ x: 0, y: 0, ...size }, 3, clean);
  const levels = Uint8ClampedArray.from(clean, (level, index) => {
    const pixel = Math.floor(index / 3);
    return sensor(level, pixel % size.width, Math.floor(pixel / size.width));
  });
  return { ...size, channels: 3, data: new Uint8Array(levels.buffer) };
}

export async function bracket() {
  const [scene, size] = [await open('coffee'), { width: 552, height: 356 }];
  const either = (reach: number): number => random.uniform(-reach, reach);
  const photos = [];
  for (const [index, stops] of [0, -1, -2, 1, 2].entries()) {
    const shake = Math.sign(index);
    const matrix = motion(size, [either(13 * shake), either(9 * shake)], either(1.8 * shake), [
      either(4e-5 * shake),
      either(4e-5 * shake),
    ]);
    const frame = shoot(scene, size, matrix, (level) => level * 2 ** (stops / 2.2) + random.normal(2));
    photos.push({ ...(await save(['coffee'], `bracket-${index + 1}.jpg`, frame, 92)), matrix });
  }
  const description = 'Five exposures a stop apart, with camera shake. Simulated from one photograph.';
  return { name: 'Simulated bracket', tool: 'align', description, photos };
}

export async function nightSky() {
  const [scene, size] = [await open('galaxies'), { width: 880, height: 660 }];
  const hotPixels = new Set(Array.from({ length: 60 }, () => random.index(size.width * size.height)));
  const photos = [];
  for (let index = 0; index < 6; index++) {
    const matrix = motion(size, [6.3 * index, -3.7 * index], 0.6 * index);
    const satellite = (x: number, y: number): number => (index === 3 ? 170 * Math.exp(-((y - 120 - 0.4 * x) ** 2)) : 0);
    const frame = shoot(scene, size, matrix, (level, x, y) =>
      hotPixels.has(y * size.width + x) ? 255 : level + 10 + satellite(x, y) + random.normal(9),
    );
    photos.push({ ...(await save(['galaxies'], `night-${index + 1}.jpg`, frame, 85)), matrix });
  }
  const description =
    'A drifting sky with noise, hot pixels and a satellite, for a sigma-clipped composite. Simulated from one photograph.';
  return { name: 'Simulated night sky', tool: 'align', description, photos };
}
