// Makes samples/ from the photographs in scikit-image: tsx scripts/make-samples.ts SKIMAGE_DATA_FOLDER
// The sets to align are simulated, each from one photograph, so that their true motion is known.
import { join } from 'node:path';
import {
  type Box,
  centreOf,
  compose,
  invert,
  type Matrix3,
  type Size,
  translation,
} from '../native-worker/api/geometry.ts';
import { decodeForDisplay } from '../native-worker/io/decode.ts';
import { writeImage } from '../native-worker/io/encode.ts';
import { writeLabels } from '../native-worker/io/labels.ts';
import { OutputFolder } from '../native-worker/io/output-folder.ts';
import { Arena } from '../native-worker/parallel/index.ts';
import type { Raster } from '../native-worker/solvers/imaging/raster.ts';
import { Random } from '../native-worker/solvers/random.ts';
import { resampler } from '../native-worker/solvers/resampling/resampler.ts';
import { ROOT } from '../main/setup/shell.ts';

const SOURCES = {
  coffee: { source: 'coffee.png', credit: 'Rachel Michetti, courtesy of Pikolo Espresso Bar', licence: 'CC0' },
  galaxies: { source: 'hubble_deep_field.jpg', credit: 'NASA, Hubble eXtreme Deep Field', licence: 'Public domain' },
  astronaut: { source: 'astronaut.png', credit: 'NASA, portrait of Eileen Collins', licence: 'Public domain' },
  rocket: { source: 'rocket.jpg', credit: 'SpaceX, Falcon 9 with DSCOVR', licence: 'Public domain' },
  coins: {
    source: 'coins.png',
    credit: 'Brooklyn Museum, coins from Pompeii',
    licence: 'No known copyright restrictions',
  },
};
type Subject = keyof typeof SOURCES;

const [sourceFolder] = process.argv.slice(2);
if (!sourceFolder) throw new Error("Name scikit-image's data folder, which is in Debian's python3-skimage.");
const out = new OutputFolder(join(ROOT, 'samples'));
const random = new Random(1);

const open = (subject: Subject): Promise<Raster<Uint8Array>> =>
  decodeForDisplay(join(sourceFolder, SOURCES[subject].source));

async function save(subject: Subject, file: string, raster: Raster, quality: number) {
  await writeImage(out, file, raster, { quality });
  return { file, credit: SOURCES[subject].credit, licence: SOURCES[subject].licence };
}

/** From the reference's pixels to a frame's, for a camera that turned, tilted and moved about the centre. */
function motion(size: Size, [x, y]: number[], degrees: number, [tiltX, tiltY] = [0, 0]): Matrix3 {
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

async function bracket() {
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
    photos.push({ ...(await save('coffee', `bracket-${index + 1}.jpg`, frame, 92)), matrix });
  }
  const description = 'Five exposures a stop apart, with camera shake. Simulated from one photograph.';
  return { name: 'Simulated bracket', tool: 'align', description, photos };
}

async function nightSky() {
  const [scene, size] = [await open('galaxies'), { width: 880, height: 660 }];
  const hotPixels = new Set(Array.from({ length: 60 }, () => random.index(size.width * size.height)));
  const photos = [];
  for (let index = 0; index < 6; index++) {
    const matrix = motion(size, [6.3 * index, -3.7 * index], 0.6 * index);
    const satellite = (x: number, y: number): number => (index === 3 ? 170 * Math.exp(-((y - 120 - 0.4 * x) ** 2)) : 0);
    const frame = shoot(scene, size, matrix, (level, x, y) =>
      hotPixels.has(y * size.width + x) ? 255 : level + 10 + satellite(x, y) + random.normal(9),
    );
    photos.push({ ...(await save('galaxies', `night-${index + 1}.jpg`, frame, 85)), matrix });
  }
  const description =
    'A drifting sky with noise, hot pixels and a satellite, for a sigma-clipped composite. Simulated from one photograph.';
  return { name: 'Simulated night sky', tool: 'align', description, photos };
}

/** A straight stroke: x and y of one end, then of the other. */
type Stroke = [number, number, number, number];

const STROKE_RADIUS = 4;
const SCRIBBLE = { background: 0, unmarked: 128, object: 255 };

/** What a user would draw: a box, then strokes where subject and background share their colours. */
const HINTS: { subject: Subject; box: Box; object?: Stroke[]; background?: Stroke[] }[] = [
  {
    subject: 'coffee',
    box: { x: 70, y: 12, width: 416, height: 382 },
    object: [
      [150, 130, 100, 240],
      [410, 130, 465, 225],
      [200, 90, 290, 45],
    ],
    background: [
      [85, 130, 160, 40],
      [430, 40, 475, 130],
    ],
  },
  {
    subject: 'astronaut',
    box: { x: 14, y: 10, width: 356, height: 502 },
    object: [
      [225, 30, 222, 260],
      [170, 70, 280, 70],
      [130, 215, 200, 280],
      [295, 240, 270, 285],
    ],
    background: [
      [110, 30, 110, 160],
      [330, 30, 325, 190],
      [340, 390, 300, 490],
      [30, 150, 30, 240],
    ],
  },
  { subject: 'rocket', box: { x: 300, y: 120, width: 44, height: 290 }, object: [[322, 136, 322, 190]] },
  { subject: 'coins', box: { x: 308, y: 150, width: 76, height: 74 } },
];

function isUnder(x: number, y: number, [x0, y0, x1, y1]: Stroke): boolean {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0), 1);
  return Math.hypot(x0 + along * dx - x, y0 + along * dy - y) <= STROKE_RADIUS;
}

async function saveScribbles(name: string, { width, height }: Size, object: Stroke[], background: Stroke[]) {
  const data = Uint8Array.from({ length: width * height }, (_, pixel) => {
    const touches = (stroke: Stroke): boolean => isUnder(pixel % width, Math.floor(pixel / width), stroke);
    if (object.some(touches)) return SCRIBBLE.object;
    return background.some(touches) ? SCRIBBLE.background : SCRIBBLE.unmarked;
  });
  await writeLabels(out, name, { width, height, data });
  return name;
}

async function subjects() {
  const photos = [];
  for (const { subject, box, object, background = [] } of HINTS) {
    const photo = await open(subject);
    const scribbles = object && (await saveScribbles(`${subject}-strokes.png`, photo, object, background));
    photos.push({ ...(await save(subject, `${subject}.jpg`, photo, 95)), box, scribbles });
  }
  const description = 'Draw a box round the subject, then correct the mask with a few strokes.';
  return { name: 'Things to cut out', tool: 'segment', description, photos };
}

const sets = [await bracket(), await nightSky(), await subjects()];
await out.write('manifest.json', `${JSON.stringify({ version: 1, name: 'Sample photographs', sets }, null, 2)}\n`);
