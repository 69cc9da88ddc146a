// Template search: the exact search's work against the paper's 15 operations per pixel, DIWU's scoring time against
// the template's size, and the memory that a 24-megapixel photograph takes.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Scratch } from '../../main/projects/scratch.ts';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { nearestNeighbours } from '../../native-worker/solvers/search/deformable/field.ts';
import { windowScores } from '../../native-worker/solvers/search/deformable/scores.ts';
import { searchExact } from '../../native-worker/solvers/search/exact/search.ts';
import { Searchable } from '../../native-worker/solvers/search/searchable.ts';
import { COALIGN, sample } from '../support/command.ts';
import { cut, deadLeaves, mapped, noisy } from '../support/scenes.ts';
import { REPORT_PEAK, rounded, seconds } from './measure.ts';
import { greyPicture } from './pictures.ts';

const searchable = (grey) => new Searchable({ ...mapped(grey, (value) => value / 255), channels: 1 });
const ONE_BEST = { count: 1, minScore: -1, overlap: 1, zeroMean: true };

/** Five 64 × 64 templates with the most contrast stand in for the paper's, which are at Harris corners. */
function templatesOf(picture) {
  const spread = ({ data }) =>
    data.reduce((sum, value) => sum + value ** 2, 0) - data.reduce((sum, value) => sum + value) ** 2 / data.length;
  const at = (step, side) => Math.floor((step * (side - 64)) / 5);
  return Array.from({ length: 36 }, (_, i) =>
    cut(picture, { x: at(i % 6, picture.width), y: at(Math.floor(i / 6), picture.height), width: 64, height: 64 }),
  )
    .sort((first, second) => spread(second) - spread(first))
    .slice(0, 5);
}

function operationsPerPixel(picture) {
  using image = searchable(picture);
  const templates = templatesOf(picture);
  const mean = (noise, options) =>
    rounded(
      templates.reduce((sum, template, seed) => {
        using wanted = searchable(noisy(template, noise, seed));
        return sum + searchExact(image, wanted, { ...ONE_BEST, bounds: 'walsh', ...options }).operationsPerPixel;
      }, 0) / templates.length,
    );
  const row = (noise) => ({
    plain: mean(noise, { zeroMean: false }),
    'zero mean': mean(noise, {}),
  });
  console.log('Operations per pixel. The paper has about 15 for an accurate match; brute force takes 12,288.');
  console.table(Object.fromEntries([0, 5, 10].map((noise) => [`template noise ${noise}`, row(noise)])));
}

async function handOver(scene) {
  using image = searchable(scene);
  const rows = {};
  for (const side of [64, 200]) {
    const box = { x: 300, y: 200, width: side, height: side };
    for (const [name, source] of Object.entries({
      present: scene,
      absent: deadLeaves({ width: 500, height: 400 }, 2),
    })) {
      using template = searchable(cut(source, box));
      const time = async (bounds) =>
        rounded(await seconds(() => searchExact(image, template, { ...ONE_BEST, bounds })));
      rows[`${side} px, ${name}`] = { 'auto s': await time('auto'), 'fourier s': await time('fourier') };
    }
  }
  console.log(`The exact search on ${scene.width} × ${scene.height}, choosing bounds against Fourier bounds alone.`);
  console.table(rows);
}

async function scoringTime(scene) {
  const rows = {};
  for (const side of [16, 32, 64, 128, 256]) {
    using arena = new Arena();
    using image = searchable(cut(scene, { x: 0, y: 0, width: 1280, height: 720 }));
    using template = searchable(cut(scene, { x: 300, y: 200, width: side, height: side }));
    const colours = [image.colours(arena, 0), template.colours(arena, 0)];
    let field;
    const neighbours = await seconds(() => (field = nearestNeighbours(arena, ...colours)), 1);
    const time = async (measure, runs) => rounded(await seconds(() => windowScores(arena, field, measure), runs));
    rows[`${side} px`] = {
      'field s': rounded(neighbours),
      'IWU s': await time('iwu'),
      'DIWU s': await time('diwu'),
      'DDIS s': side <= 32 ? await time('ddis', 1) : null,
    };
  }
  console.log('Scoring 1280 × 720 by the size of the template.');
  console.table(rows);
}

async function largePhotograph() {
  using folder = new Scratch(tmpdir());
  const [file, out] = [join(folder.path, 'large.tif'), join(folder.path, 'out')];
  await sharp(sample('astronaut.jpg')).resize(6000, 4000).tiff({ compression: 'none' }).toFile(file);
  const rows = {};
  for (const side of [40, 400]) {
    for (const method of ['exact', 'rotated', 'deformable']) {
      const args = [COALIGN, 'find', file, file, '--box', `2300,900,${side},${side}`, '--method', method, '--out', out];
      const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_PEAK, ...args], {
        encoding: 'utf8',
      });
      if (status !== 0) throw new Error(`find exited with ${status}: ${stderr}`);
      const { solveSeconds, images } = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
      const [{ x, y }] = images[0].matches;
      rows[`${method}, ${side} px`] = {
        'peak MB': Math.round(Number(stdout) / 1024),
        'solve s': rounded(solveSeconds),
        'error px': rounded(Math.hypot(x - 2300, y - 900)),
      };
    }
  }
  console.log('A 24-megapixel photograph, in a fresh process.');
  console.table(rows);
}

export default async function ({ picture }) {
  operationsPerPixel(await greyPicture(picture));
  const scene = deadLeaves({ width: 2000, height: 1500 }, 1);
  await handOver(scene);
  await scoringTime(scene);
  await largePhotograph();
}
