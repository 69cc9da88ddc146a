// Middlebury's errors for each method of `coalign depth`, beside its paper's. Without --data a made-up pair is timed.
// --data holds stereo/NAME/, with left.png, right.png, truth.png, the masks nonocc.png, all.png and disc.png, an
// info.json of `scale` and `maxDisparity`, and perhaps views/view1.png to view5.png; and flow/NAME/, with image1.png,
// image2.png and truth.flo. PARTS=classic,others,views,flow,photo runs only some.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Scratch } from '../../main/projects/scratch.ts';
import { isKnownFlow } from '../../native-worker/api/flow.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { readFlo } from '../../native-worker/io/arrays/flo.ts';
import { readPfm } from '../../native-worker/io/arrays/pfm.ts';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { badShare, handHeldPair } from '../support/stereo.ts';
import { rounded } from './measure.ts';

const CLASSIC = ['tsukuba', 'venus', 'teddy', 'cones'];
const AS_TANIAI = { cost: 'colour', window: 41, start: 'random', ransac: false, iterations: 10 };

/** A name, its options, and what its paper reports. The means are over four pairs and three masks. */
const METHODS = [
  ['local expansion', {}, ''],
  ['local expansion, as in the paper', AS_TANIAI, 'mean 5.97 at 0.5 px'],
  ['multiview, whole pixels', { method: 'multiview', refinement: 'none' }, 'mean 6.04 at 1 px, 17.05 at 0.5'],
  ['multiview, refined', { method: 'multiview' }, 'mean 6.97 at 1 px, 13.02 at 0.5'],
  ['expansion', { method: 'expansion' }, 'Tsukuba 7.2 at 0.5 px, 2.1 at 1'],
  ['swap', { method: 'swap' }, 'Tsukuba 7.0 at 0.5 px, 2.0 at 1'],
  ['irgc', { method: 'irgc' }, 'energies only'],
  ['exact', { method: 'exact' }, 'energies only'],
];

/** The view of five that is the pair's left, and how many steps away its right is. */
const ROWS = { tsukuba: { reference: 2, steps: 1 }, cones: { reference: 1, steps: 2 } };

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const percent = (share) => rounded(100 * share);
const wanted = (variable, name) => process.env[variable]?.split(',').some((each) => name.startsWith(each)) ?? true;

async function firstChannel(file) {
  const { data, channels } = await decodePhoto(file);
  return Float32Array.from(data.filter((_, at) => at % channels === 0));
}

async function solve(inputs, options, observer = {}) {
  using out = new Scratch(tmpdir());
  const report = await runOperation({ operation: 'depth', inputs, options, out: out.path }, observer);
  const { data } = await (options.motion
    ? readFlo(join(out.path, 'flow.flo'))
    : readPfm(join(out.path, 'disparity.pfm')));
  return { data, seconds: report.solveSeconds };
}

/** For each mask, the shares of its pixels that are out by more than half a pixel and by more than one. */
async function score(folder, options, row) {
  const { scale, maxDisparity } = JSON.parse(readFileSync(join(folder, 'info.json'), 'utf8'));
  const { reference = 0, steps = 1 } = row ?? {};
  const names = row ? [1, 2, 3, 4, 5].map((view) => `views/view${view}.png`) : ['left.png', 'right.png'];
  const inputs = { images: names.map((name) => join(folder, name)), reference };
  const { data, seconds } = await solve(inputs, { maxDisparity: Math.ceil(maxDisparity / steps), ...options });
  const found = data.map((value) => steps * value);
  const truth = (await firstChannel(join(folder, 'truth.png'))).map((value) => value / scale);
  const files = ['nonocc', 'all', 'disc'].map((mask) => join(folder, `${mask}.png`)).filter(existsSync);
  const masks = await Promise.all(files.map(firstChannel));
  const bad = masks.map((mask) => [0.5, 1].map((limit) => badShare(found, truth, limit, (at) => mask[at] === 255)));
  return { bad, seconds };
}

const both = ([half, whole]) => `${percent(half)} / ${percent(whole)}`;
const meanOf = (pairs) => [0, 1].map((limit) => mean(pairs.map((pair) => pair[limit])));

const PARTS = {
  async classic(data) {
    const table = {};
    for (const [name, options, paper] of METHODS.filter(([name]) => wanted('METHODS', name))) {
      const scores = [];
      for (const pair of CLASSIC) scores.push(await score(join(data, 'stereo', pair), options));
      table[name] = {
        ...Object.fromEntries(scores.map(({ bad }, at) => [CLASSIC[at], both(bad[0])])),
        mean: both(meanOf(scores.flatMap(({ bad }) => bad))),
        paper,
        seconds: rounded(mean(scores.map(({ seconds }) => seconds))),
      };
    }
    return table;
  },

  async others(data) {
    const table = {};
    const folders = readdirSync(join(data, 'stereo'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
    for (const { name: pair } of folders.filter(({ name }) => !CLASSIC.includes(name))) {
      table[pair] = {};
      for (const [name, options] of [METHODS[0], METHODS[3], METHODS[4]].filter(([name]) => wanted('METHODS', name))) {
        const { bad, seconds } = await score(join(data, 'stereo', pair), options);
        table[pair][name] = `${both(bad[0])}, ${rounded(seconds, 2)} s`;
      }
    }
    return table;
  },

  async views(data) {
    const table = {};
    for (const [name, row] of Object.entries(ROWS)) {
      const { bad, seconds } = await score(join(data, 'stereo', name), { method: 'multiview' }, row);
      table[`${name}, five views`] = { visible: both(bad[0]), all: both(bad[1]), seconds: rounded(seconds) };
    }
    return table;
  },

  async flow(data) {
    const table = {};
    for (const name of readdirSync(join(data, 'flow')).filter((name) =>
      existsSync(join(data, 'flow', name, 'truth.flo')),
    )) {
      const truth = (await readFlo(join(data, 'flow', name, 'truth.flo'))).data;
      const images = [1, 2].map((frame) => join(data, 'flow', name, `image${frame}.png`));
      table[name] = {};
      for (const method of ['expansion', 'swap'].filter((name) => wanted('METHODS', name))) {
        const { data: found, seconds } = await solve({ images }, { motion: true, method });
        const known = [...truth.keys()].filter((at) => at % 2 === 0 && isKnownFlow(truth[at], truth[at + 1]));
        const error = mean(known.map((at) => Math.hypot(found[at] - truth[at], found[at + 1] - truth[at + 1])));
        table[name][method] = `end-point error ${rounded(error, 2)} px, ${rounded(seconds, 2)} s`;
      }
    }
    return table;
  },

  /** A made-up pair from the hand, enlarged to 12 megapixels. */
  async photo() {
    using folder = new Scratch(tmpdir());
    const size = { width: 1000, height: 750 };
    const images = [1, 2].map((shot) => join(folder.path, `${shot}.jpg`));
    for (const [shot, { data }] of handHeldPair(size).photos.entries())
      await sharp(data, { raw: { ...size, channels: 3 } })
        .resize(4000)
        .toFile(images[shot]);
    const [start, previews] = [performance.now(), []];
    const progress = ({ best }) => best && previews.push((performance.now() - start) / 1000);
    const { seconds } = await solve({ images, previews: true }, {}, { progress });
    return { '12 megapixels': { 'first preview s': rounded(previews[0]), seconds: rounded(seconds) } };
  },
};

export default async function ({ data }) {
  console.log('Percent of visible pixels out by more than 0.5 / 1 px');
  for (const [name, part] of Object.entries(PARTS))
    if (wanted('PARTS', name) && (data || name === 'photo')) console.table(await part(data));
}
