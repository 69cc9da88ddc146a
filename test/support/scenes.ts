// Pictures with a known motion between them, made in plain TypeScript so that they owe nothing to the kernels.
import { centreOf, compose, distance, project, translation } from '../../native-worker/api/geometry.ts';
import { Random } from '../../native-worker/solvers/random.ts';

export function plane({ width, height }, shade) {
  const data = new Float32Array(width * height);
  for (let i = 0; i < data.length; i++) data[i] = shade(i % width, Math.floor(i / width), i);
  return { width, height, data };
}

export const mapped = (source, change) => plane(source, (x, y, i) => change(source.data[i], x, y));

export const cut = (source, { x, y, width, height }) =>
  plane({ width, height }, (column, row) => source.data[(y + row) * source.width + x + column]);

export const shared = (arena, source) => ({ ...source, data: arena.copy(source.data) });

const reflect = (index, size) =>
  Math.abs(index) < size ? Math.abs(index) : Math.max(2 * size - 2 - Math.abs(index), 0);

export const mirroredAt = ({ width, height, data }, x, y) => data[reflect(y, height) * width + reflect(x, width)];

export function correlate(source, across, down = across) {
  const radius = across.length >> 1;
  const pass = (from, taps, dx, dy) =>
    plane(from, (x, y) =>
      taps.reduce((sum, tap, i) => sum + tap * mirroredAt(from, x + (i - radius) * dx, y + (i - radius) * dy), 0),
    );
  return pass(pass(source, across, 1, 0), down, 0, 1);
}

export function blurred(source, deviation) {
  const radius = Math.ceil(3 * deviation);
  const taps = Array.from({ length: 2 * radius + 1 }, (_, i) => Math.exp(-0.5 * ((i - radius) / deviation) ** 2));
  const total = taps.reduce((sum, tap) => sum + tap);
  return correlate(
    source,
    taps.map((tap) => tap / total),
  );
}

function keys(t) {
  const d = Math.abs(t);
  return d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((-0.5 * d + 2.5) * d - 4) * d + 2;
}

export function bicubicAt(source, [x, y]) {
  let sum = 0;
  for (let row = Math.floor(y) - 1; row <= Math.floor(y) + 2; row++) {
    for (let column = Math.floor(x) - 1; column <= Math.floor(x) + 2; column++) {
      sum += keys(x - column) * keys(y - row) * mirroredAt(source, column, row);
    }
  }
  return sum;
}

/** The picture whose pixel x shows `source` at `matrix` x. */
export const warped = (source, matrix, size = source) =>
  plane(size, (x, y) => bicubicAt(source, project(matrix, [x, y])));

/** Overlapping ellipses of all sizes, whose statistics are much like a photograph's. */
export function deadLeaves({ width, height }, seed) {
  const random = new Random(seed);
  const scene = plane({ width, height }, () => 128);
  for (let leaf = 0; leaf < (width * height) / 70; leaf++) {
    const radius = Math.min(2.5 / Math.sqrt(random.uniform(0.001, 1)), 45);
    const [cx, cy, grey] = [random.uniform(0, width), random.uniform(0, height), random.uniform(10, 240)];
    const [squeeze, skew] = [random.uniform(1, 2), random.uniform(-1, 1)];
    for (let y = Math.max(Math.ceil(cy - radius), 0); y < Math.min(cy + radius, height); y++) {
      for (let x = Math.max(Math.ceil(cx - 2 * radius), 0); x < Math.min(cx + 2 * radius, width); x++) {
        if (((x - cx + skew * (y - cy)) * squeeze) ** 2 + (y - cy) ** 2 < radius ** 2) scene.data[y * width + x] = grey;
      }
    }
  }
  return blurred(scene, 1);
}

/** Round lights on black; `lights` are [x, y, brightness]. */
export function spots(size, lights, deviation) {
  const sky = plane(size, () => 0);
  for (const [cx, cy, brightness] of lights) {
    for (let y = Math.max(Math.round(cy) - 5, 0); y < Math.min(cy + 5, size.height); y++) {
      for (let x = Math.max(Math.round(cx) - 5, 0); x < Math.min(cx + 5, size.width); x++) {
        sky.data[y * size.width + x] += brightness * Math.exp(-0.5 * (distance([x, y], [cx, cy]) / deviation) ** 2);
      }
    }
  }
  return sky;
}

export function noisy(source, deviation, seed) {
  const random = new Random(seed);
  return mapped(source, (value) => value + random.normal(deviation));
}

/** Takes a pixel of a view to the scene, for a camera that has moved from looking at its middle. */
export function camera(scene, size, { x = 0, y = 0, degrees = 0, zoom = 1, shear = 0, tilt = [0, 0] } = {}) {
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180) / zoom);
  const [[sceneX, sceneY], [viewX, viewY]] = [centreOf(scene), centreOf(size)];
  return compose(
    translation(sceneX + x, sceneY + y),
    [cosine, shear - sine, 0, sine, cosine, 0, ...tilt, 1],
    translation(-viewX, -viewY),
  );
}

/** The mean distance between two mappings, over the points of the reference that truly land in the frame. */
export function endpointError(found, truth, reference, frame = reference) {
  const [first, second] = [found, truth].map((map) => (Array.isArray(map) ? (point) => project(map, point) : map));
  const misses = [];
  for (let i = 0; i < 400; i++) {
    const point = [((i % 20) * (reference.width - 1)) / 19, (Math.floor(i / 20) * (reference.height - 1)) / 19];
    const [x, y] = second(point);
    if (x >= 0 && y >= 0 && x < frame.width && y < frame.height) misses.push(distance(first(point), [x, y]));
  }
  return misses.reduce((sum, miss) => sum + miss) / misses.length;
}
