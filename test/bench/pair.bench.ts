// What the hierarchy adds over the single layer, and the time of each at 512 × 384.
// --data FOLDER scores the pairs in FOLDER/coseg/tss, which have true masks and flow, and photographs 1 and 2, and 3 and
// 4, of each group in FOLDER/coseg/willow, which have keypoints. Without it, drawn specimens are scored.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isKnownFlow } from '../../native-worker/api/flow.ts';
import { readFlo } from '../../native-worker/io/arrays/flo.ts';
import { readMask } from '../../native-worker/io/images/labels.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { overlap } from '../support/masks.ts';
import { flowErrors, matchPair, pairScene, savePair } from '../support/pairs.ts';
import { rounded } from './measure.ts';

const MODELS = ['single-layer', 'hierarchy'];
const SIZE = { width: 512, height: 384 };

const mean = (values) => values.reduce((sum, value) => sum + Number(value), 0) / values.length;
const foldersIn = (root) => readdirSync(root).map((name) => join(root, name));

async function tssCase(folder) {
  const truths = await Promise.all([1, 2].map((number) => readFlo(join(folder, `flow${number}.flo`))));
  const subjects = await Promise.all([1, 2].map((number) => readMask(join(folder, `mask${number}.png`))));
  const within = (flows, share) =>
    truths.map(({ data }, side) => {
      const limit = share * Math.max(truths[1 - side].width, truths[1 - side].height);
      const known = [...subjects[side].data.keys()]
        .map((pixel) => 2 * pixel)
        .filter((at) => isKnownFlow(data[at], data[at + 1]));
      return mean(
        known.map((at) => Math.hypot(data[at] - flows[side].data[at], data[at + 1] - flows[side].data[at + 1]) < limit),
      );
    });
  const score = ({ masks, flows }) => ({
    'TSS mask IoU': masks.map(({ data }, side) => overlap(data, 255, subjects[side].data)),
    'TSS flow within 5%': within(flows, 0.05),
    'TSS flow within 2%': within(flows, 0.02),
  });
  return { files: [1, 2].map((number) => join(folder, `image${number}.png`)), score };
}

function willowCase(folder, numbers) {
  const points = numbers.map((number) => JSON.parse(readFileSync(join(folder, `points${number}.json`), 'utf8')).points);
  const carried = ({ width, height, data }, side) => {
    const targets = points[1 - side];
    const spans = [0, 1]
      .map((axis) => targets.map((point) => point[axis]))
      .map((along) => Math.max(...along) - Math.min(...along));
    return points[side].map(([x, y], index) => {
      const [column, row] = [x, y].map((at, axis) => Math.min(Math.max(Math.round(at), 0), [width, height][axis] - 1));
      const [u, v] = data.subarray(2 * (row * width + column));
      return Math.hypot(x + u - targets[index][0], y + v - targets[index][1]) < 0.1 * Math.max(...spans);
    });
  };
  const score = ({ flows }) => ({ 'WILLOW keypoints': flows.flatMap(carried) });
  return { files: numbers.map((number) => join(folder, `image${number}.png`)), score };
}

async function realCases(data) {
  const groups = foldersIn(join(data, 'coseg', 'willow'));
  const tss = await Promise.all(foldersIn(join(data, 'coseg', 'tss')).map(tssCase));
  return [...tss, ...groups.flatMap((folder) => [willowCase(folder, [1, 2]), willowCase(folder, [3, 4])])];
}

async function drawnCase(folder, seed) {
  const scene = pairScene(SIZE, { other: true, seed, degrees: 20 - 10 * seed, zoom: 0.9, bend: 0.05 });
  const score = ({ masks, flows }) => ({
    'mask IoU': masks.map(({ data }, side) => overlap(data, 255, scene.masks[side], 1)),
    'flow within 2%': [mean(flowErrors(scene, flows).map((error) => error < 0.02 * SIZE.width))],
  });
  return { files: await savePair(join(folder, `${seed}`), scene.images), score };
}

async function accuracy(cases, model, out) {
  const scores = {};
  for (const { files, score } of cases)
    for (const [name, values] of Object.entries(score(await matchPair(files, out, { model, pictures: false }))))
      (scores[name] ??= []).push(...values);
  return Object.fromEntries(Object.entries(scores).map(([name, values]) => [name, rounded(mean(values))]));
}

async function times(files, model, out) {
  const inputs = { images: files.map((file) => ({ file })) };
  const on = async (threads) =>
    rounded((await runOperation({ operation: 'pair', inputs, options: { model }, out, threads })).solveSeconds);
  return { '1 thread s': await on(1), 'all threads s': await on(availableParallelism()) };
}

export default async function ({ data }) {
  const folder = mkdtempSync(join(tmpdir(), 'coalign-bench-'));
  try {
    const drawn = await Promise.all([1, 2, 3].map((seed) => drawnCase(folder, seed)));
    const [cases, rows] = [data ? await realCases(data) : drawn, {}];
    for (const model of MODELS)
      rows[model] = { ...(await accuracy(cases, model, folder)), ...(await times(drawn[0].files, model, folder)) };
    console.table(rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
