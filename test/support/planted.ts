// Points and matches drawn from known models, in a 640 × 480 picture. A scene is { rows, truth }, with 0 for outliers.
import { project } from '../../native-worker/api/geometry.ts';
import { Random } from '../../native-worker/solvers/random.ts';

const anywhere = (random) => [random.uniform(0, 640), random.uniform(0, 480)];

export const onSegment =
  ([x1, y1], [x2, y2]) =>
  (random) => {
    const share = random.uniform();
    return [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];
  };

export const onCircle =
  ([x, y], radius) =>
  (random) => {
    const angle = random.uniform(0, 2 * Math.PI);
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  };

export const inCluster =
  ([x, y], [across, down], shear = 0) =>
  (random) => {
    const offset = random.normal(across);
    return [x + offset, y + shear * offset + random.normal(down)];
  };

export const onPlane =
  (matrix, [left, right]) =>
  (random) => {
    const point = [random.uniform(left, right), random.uniform(0, 480)];
    return [...point, ...project(matrix, point)];
  };

/** A cube of side 2 at `centre`, seen by a camera of focal length 600, which turns about the vertical and shifts. */
export const onBody = (centre, turn, shift) => (random) => {
  const [x, y, z] = [0, 1, 2].map(() => random.uniform(-1, 1));
  const turned = [x * Math.cos(turn) + z * Math.sin(turn), y, z * Math.cos(turn) - x * Math.sin(turn)];
  return [[x, y, z], turned.map((value, axis) => value + shift[axis])].flatMap((place) => {
    const [across, down, depth] = place.map((value, axis) => value + centre[axis]);
    return [320 + (600 * across) / depth, 240 + (600 * down) / depth];
  });
};

export function plant(sources, { each, outliers, noise, seed = 1 }) {
  const random = new Random(seed);
  const inliers = sources.flatMap((draw) =>
    Array.from({ length: each }, () => draw(random).map((value) => value + random.normal(noise))),
  );
  const stray = () => (inliers[0]?.length === 4 ? [...anywhere(random), ...anywhere(random)] : anywhere(random));
  const rows = [...inliers, ...Array.from({ length: outliers }, stray)];
  return { rows, truth: rows.map((_, row) => (row < inliers.length ? 1 + Math.floor(row / each) : 0)) };
}

export const PLANES = [
  onPlane([1.1, 0.02, -20, 0.05, 1, 4, 2e-4, 0, 1], [0, 220]),
  onPlane([0.8, 0, 40, -0.06, 0.95, 25, -1e-4, 0, 1], [220, 430]),
  onPlane([1, -0.1, 10, 0.1, 1, -50, 0, 1e-4, 1], [430, 640]),
];

export const BODIES = [
  onBody([-2.4, -1, 8], 0.3, [0.4, 0.3, 0]),
  onBody([2.4, -1, 8], -0.25, [-0.2, 0.6, 0.8]),
  onBody([0, 1.5, 7], 0.1, [0.8, -0.4, -0.5]),
];

export const FIVE_LINES = [
  onSegment([0, 40], [640, 200]),
  onSegment([0, 400], [640, 60]),
  onSegment([100, 0], [220, 480]),
  onSegment([560, 0], [380, 480]),
  onSegment([0, 300], [640, 440]),
];

/** The share of wrong labels when found and true models are paired in the best way. Outliers pair with outliers. */
export function misclassified(found, truth) {
  const [rows, columns] = [found, truth].map((labels) => 1 + labels.reduce((a, b) => Math.max(a, b)));
  const table = Array.from({ length: rows }, () => new Array(columns).fill(0));
  found.forEach((label, row) => table[label][truth[row]]++);
  const best = (column, taken) => {
    if (column === columns) return 0;
    const free = [...table.keys()].filter((row) => row > 0 && table[row][column] > 0 && !taken.includes(row));
    return Math.max(
      best(column + 1, taken),
      ...free.map((row) => table[row][column] + best(column + 1, [...taken, row])),
    );
  };
  return 1 - (table[0][0] + best(1, [])) / truth.length;
}

export const toCsv = (rows) =>
  [rows[0].length === 4 ? 'x1,y1,x2,y2' : 'x,y', ...rows.map((row) => row.join())].join('\n');
