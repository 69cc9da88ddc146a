// Every tool's command on the samples. JOBS='depth;find' keeps only those whose names start so.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { Scratch } from '../../main/projects/scratch.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import manifest from '../../samples/manifest.json' with { type: 'json' };
import { COALIGN, coalign, sample } from '../support/command.ts';
import { REPORT_PEAK } from './measure.ts';

let home;

/** A sample with so many times its pixels. */
async function enlarged(name, times) {
  const file = join(home, `${times}-${name}`);
  const { width } = await sharp(sample(name)).metadata();
  await sharp(sample(name))
    .resize(Math.round(width * Math.sqrt(times)))
    .toFile(file);
  return file;
}

const series = (stem, kinds, count, times) =>
  Promise.all(Array.from({ length: kinds }, (_, index) => enlarged(`${stem}-${index + 1}.jpg`, times))).then((files) =>
    Array.from({ length: count }, (_, index) => files[index % kinds]),
  );

const boxAt = (box, times) => box.map((value) => Math.round(value * Math.sqrt(times))).join();

async function find(method, times) {
  const file = await enlarged('astronaut.jpg', 4 * times);
  return ['find', file, file, '--box', boxAt([170, 70, 110, 110], 4 * times), '--method', method];
}

/** Rough labels: blocks of the photograph's grey levels. */
async function refine(times, labels) {
  const [file, rough] = [await enlarged('coffee.jpg', 4 * times), join(home, 'rough.png')];
  const { width, height } = await sharp(file).metadata();
  const blocks = await sharp(file).resize(30, 20).greyscale().raw().toBuffer();
  await sharp(
    Uint8Array.from(blocks, (level) => (level * labels) >> 8),
    { raw: { width: 30, height: 20, channels: 1 } },
  )
    .resize(width, height, { kernel: 'nearest' })
    .toColourspace('b-w')
    .toFile(rough);
  return ['refine', file, '--labels', rough];
}

async function propagate(times, count) {
  const [first, ...others] = await series('cup', 6, count + 1, times);
  coalign('segment', first, '--box', boxAt([116, 96, 336, 308], times), '--out', join(home, 'marked'));
  return ['propagate', first, join(home, 'marked', 'mask.png'), ...others];
}

/** Three planes' matches, a quarter of them wrong. */
function planes(count) {
  const random = new Random(1);
  const rows = Array.from({ length: count }, (_, row) => {
    const plane = row % 4;
    const [x, y] = [
      plane < 3 ? random.uniform(300 * plane, 300 * plane + 300) : random.uniform(0, 900),
      random.uniform(0, 600),
    ];
    const to =
      plane < 3 ? [x * (1 + 0.1 * plane) + 20, y + 30 * plane] : [random.uniform(0, 900), random.uniform(0, 600)];
    return [x, y, ...to.map((value) => value + random.normal(0.5))].join();
  });
  writeFileSync(join(home, 'matches.csv'), ['x1,y1,x2,y2', ...rows].join('\n'));
  return ['fit', '--model', 'homography', '--points', join(home, 'matches.csv')];
}

async function landmarks(count) {
  const folder = join(home, 'examples');
  mkdirSync(folder, { recursive: true });
  for (const { file, points } of manifest.sets.at(-1).photos.filter(({ points }) => points)) {
    copyFileSync(sample(file), join(folder, file));
    const lines = ['version: 1', `n_points: ${points.length}`, '{', ...points.map((point) => point.join(' ')), '}'];
    writeFileSync(join(folder, file.replace('.jpg', '.pts')), lines.join('\n'));
  }
  coalign('landmarks', 'train', folder, '--out', join(home, 'model'));
  return ['landmarks', 'fit', join(home, 'model', 'model.coalign-model'), ...(await series('cat', 7, count, 1))];
}

const room = (times) => Promise.all(['left', 'right'].map((side) => enlarged(`room-${side}.jpg`, times)));
const cups = (times) => Promise.all([2, 3].map((number) => enlarged(`cup-${number}.jpg`, times)));

/** Each gives a command's arguments, for once or ten times what its name ends with. */
const JOBS = {
  'align, 5 frames of 2 MP': async (n) => ['align', ...(await series('bracket', 5, 5, 10 * n)), '--transforms-only'],
  'align, 2 MP, 5 frames': async (n) => ['align', ...(await series('bracket', 5, 5 * n, 10)), '--transforms-only'],
  'align and write, 2 MP, 16 frames': async (n) => ['align', ...(await series('bracket', 5, 16 * n, 10))],
  'find rotated, 1 MP, in 24 photographs': async (n) => {
    const [command, source, image, ...flags] = await find('rotated', 1);
    return [command, source, ...Array(24 * n).fill(image), ...flags];
  },
  'find exact, 1 MP': (n) => find('exact', n),
  'find rotated, 1 MP': (n) => find('rotated', n),
  'find deformable, 1 MP': (n) => find('deformable', n),
  'segment, 2.4 MP': async (n) => [
    'segment',
    await enlarged('coffee.jpg', 10 * n),
    '--box',
    boxAt([70, 12, 416, 382], 10 * n),
  ],
  'refine, 4 labels, 1 MP': (n) => refine(n, 4),
  'refine, 1 MP, 4 labels': (n) => refine(1, 4 * n),
  'propagate, to 5 of 0.3 MP': (n) => propagate(n, 5),
  'propagate, 0.3 MP, to 5': (n) => propagate(1, 5 * n),
  'cosegment, a pair of 0.3 MP': async (n) => ['cosegment', ...(await cups(n)), '--no-pictures'],
  'cosegment, a set of 6': async (n) => ['cosegment', ...(await series('cup', 6, 6 * n, 1))],
  'fit, planes in 500 matches': (n) => planes(500 * n),
  'regions, 0.24 MP': async (n) => ['regions', await enlarged('coffee.jpg', n)],
  'depth, 0.3 MP': async (n) => ['depth', ...(await room(n))],
  'depth multiview, 0.15 MP': async (n) => ['depth', ...(await room(n / 2)), '--method', 'multiview'],
  'restore, 0.3 MP': async (n) => ['restore', await enlarged('scratched.jpg', n)],
  'restore, 2.7 MP': async (n) => ['restore', await enlarged('scratched.jpg', 10 * n)],
  'landmarks, 7 photographs': (n) => landmarks(7 * n),
};

/** Gives each job's name, and a function that makes its arguments for once or ten times the size. */
export function* jobs() {
  using scratch = new Scratch(tmpdir());
  home = scratch.path;
  const wanted = process.env.JOBS?.split(';') ?? [''];
  yield* Object.entries(JOBS).filter(([name]) => wanted.some((start) => name.startsWith(start)));
}

/** Runs a command, on one core if `alone`: its codecs and its compiler would use the others at any thread count. */
export function run(args, { alone = false, env = {} } = {}) {
  using out = new Scratch(tmpdir());
  const [program, ...launch] = [
    ...(alone && process.platform === 'linux' ? ['taskset', '-c', '0'] : []),
    process.execPath,
  ];
  const flags = ['--out', out.path, '--quiet', ...(alone ? ['--threads', '1'] : [])];
  const start = performance.now();
  const done = spawnSync(program, [...launch, '--import', REPORT_PEAK, COALIGN, ...args, ...flags], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  const seconds = (performance.now() - start) / 1000;
  if (done.status !== 0) throw new Error(done.stderr);
  const hash = createHash('sha256');
  for (const name of readdirSync(out.path).filter((name) => !name.startsWith('.'))) {
    const content = readFileSync(join(out.path, name));
    hash.update(name === 'result.json' ? String(content).replace(/"solveSeconds".*/, '') : content);
  }
  return { seconds, megabytes: Math.round(Number(done.stdout) / 1024), hash: hash.digest('hex') };
}
