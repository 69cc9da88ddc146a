// Specimens whose landmarks are known: a sample photograph, bent by smooth fields and lit from several sides.
import { writeFileSync } from 'node:fs';
import { distance, invert, project } from '../../native-worker/api/geometry.ts';
import { formatPts } from '../../native-worker/io/landmarks/pts.ts';
import { similarity } from '../../native-worker/solvers/appearance/landmarks/procrustes.ts';
import { boxAround } from '../../native-worker/solvers/motion/models.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { sample } from './command.ts';
import { saveImage } from './files.ts';
import { readPixels } from './shots.ts';

/** On the face in astronaut.jpg: the brows, eyes, nose, mouth and jaw. */
// prettier-ignore
export const FACE = [
  [190, 91], [203, 86], [216, 91], [236, 93], [249, 89], [262, 96],
  [195, 101], [203, 101], [212, 103], [238, 105], [247, 104], [255, 105],
  [213, 128], [224, 127], [235, 129],
  [202, 140], [223, 140], [245, 142], [223, 153],
  [178, 108], [181, 138], [196, 164], [221, 175], [248, 165], [265, 141], [271, 112],
];
const CENTRE = [224, 125];

const bump = ([x, y], [centreX, centreY], width) =>
  Math.exp(-((x - centreX) ** 2 + (y - centreY) ** 2) / (2 * width ** 2));

/** How far a point of the photograph moves for each amount: a longer jaw, a wider mouth, raised brows, a turned head. */
function bending([x, y], [jaw, smile, brows, turn]) {
  const mouth = bump([x, y], [223, 143], 18);
  return [
    0.16 * smile * (x - 223) * mouth + 4 * turn * bump([x, y], CENTRE, 32),
    4 * jaw * bump([x, y], [222, 172], 26) - 2.5 * brows * bump([x, y], [226, 84], 30),
  ];
}

const [face, other] = await Promise.all(['astronaut.jpg', 'coins.jpg'].map((name) => readPixels(sample(name))));

function sampleAt({ width, height, at }, [x, y], channel) {
  const [column, row] = [Math.min(Math.max(x, 0), width - 2), Math.min(Math.max(y, 0), height - 2)];
  const [left, top] = [Math.floor(column), Math.floor(row)];
  const projections = (line) =>
    at(left, line, channel) * (left + 1 - column) + at(left + 1, line, channel) * (column - left);
  return projections(top) * (top + 1 - row) + projections(top + 1) * (row - top);
}

function pose(seed, { width, height, zoom = 1, degrees = 0 }) {
  const random = new Random(seed);
  const coefficients = [0, 1, 2, 3].map(() => random.uniform(-1.5, 1.5));
  const lighting = [random.uniform(0.75, 1.05), random.uniform(-0.2, 0.2), random.uniform(-0.2, 0.2)];
  const middle = [width, height].map((side) => side * random.uniform(0.44, 0.56));
  const placement = similarity(
    ((degrees + random.uniform(-8, 8)) * Math.PI) / 180,
    zoom * random.uniform(0.9, 1.1),
    middle,
  );
  const points = FACE.map((at) => {
    const [right, down] = bending(at, coefficients);
    return project(placement, [at[0] + right - CENTRE[0], at[1] + down - CENTRE[1]]);
  });
  return { coefficients, lighting, placement, points };
}

export const specimenPoints = (seed) => pose(seed, { width: 200, height: 180 }).points;

/**
 * A photograph and its true points. `cover` is a box in shares of the points' box, filled with another picture.
 * `degrees` and `zoom` are on top of a small random pose.
 */
export function specimen(seed, { width = 200, height = 180, cover, ...view } = {}) {
  const { coefficients, lighting, placement, points } = pose(seed, { width, height, ...view });
  const [gain, lightX, lightY] = lighting;
  const box = boxAround(points);
  const covered = cover && {
    x: box.x + cover[0] * box.width,
    y: box.y + cover[1] * box.height,
    width: cover[2] * box.width,
    height: cover[3] * box.height,
  };
  const isCovered = ([x, y]) =>
    Boolean(covered) &&
    x >= covered.x &&
    y >= covered.y &&
    x < covered.x + covered.width &&
    y < covered.y + covered.height;

  const [back, data] = [invert(placement), new Uint8ClampedArray(3 * width * height)];
  for (let pixel = 0; pixel < width * height; pixel++) {
    const place = [pixel % width, Math.floor(pixel / width)];
    const [x, y] = project(back, place);
    let source = [x + CENTRE[0], y + CENTRE[1]];
    for (let round = 0; round < 3; round++) {
      const [right, down] = bending(source, coefficients);
      source = [x + CENTRE[0] - right, y + CENTRE[1] - down];
    }
    const light = gain * (1 + lightX * Math.tanh(x / 50) + lightY * Math.tanh(y / 50));
    const hidden = isCovered(place) && [190 + 1.5 * x, 130 + 1.5 * y];
    for (let channel = 0; channel < 3; channel++)
      data[3 * pixel + channel] = hidden
        ? sampleAt(other, hidden, channel % other.channels)
        : light * sampleAt(face, source, channel);
  }
  return {
    raster: { width, height, channels: 3, data: new Uint8Array(data.buffer) },
    points,
    hidden: points.flatMap((at, index) => (isCovered(at) ? index : [])),
    box: Object.fromEntries(Object.entries(box).map(([name, value]) => [name, Math.round(value)])),
  };
}

/** Writes the photograph, and if asked its points beside it. */
export async function saveSpecimen(file, { raster, points }, { marked = false } = {}) {
  await saveImage(file, raster);
  if (marked) writeFileSync(file.replace(/\.\w+$/, '.pts'), formatPts({ points }, 0));
  return file;
}

/** The mean distance between corresponding points. */
export const meanMiss = (found, truth) =>
  found.length === truth.length
    ? truth.reduce((sum, at, index) => sum + distance(at, found[index]), 0) / truth.length
    : Infinity;
