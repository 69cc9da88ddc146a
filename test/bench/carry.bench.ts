// Common subjects and carried masks: accuracy by method and verdict, time against the size of the set, and one
// 24-megapixel photograph (--picture FILE). --data FOLDER takes each folder in FOLDER, or in FOLDER/coseg/icoseg, that
// has image1.jpg, mask1.png and so on.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { commonSubjectOptions, propagateOptions } from '../../native-worker/tools/match/api/set-masks.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { readMaskAsLabels } from '../../native-worker/tools/segment/refine-inputs.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { miniatureOf } from '../../native-worker/solvers/cosegmentation/appearance/miniature.ts';
import { refineToFullSize } from '../../native-worker/solvers/cosegmentation/appearance/refine.ts';
import { propagateLabels } from '../../native-worker/solvers/cosegmentation/propagation/propagate.ts';
import { sourceOf } from '../../native-worker/solvers/cosegmentation/propagation/source.ts';
import { findCommonSubject } from '../../native-worker/solvers/cosegmentation/set/common-subject.ts';
import { unmonitored } from '../../native-worker/solvers/monitor.ts';
import { toRuns } from '../../native-worker/solvers/segmentation/runs.ts';
import { LARGE, largePhoto } from '../support/large-photo.ts';
import { overlap } from '../support/masks.ts';
import { subjectPhoto, subjectSet } from '../support/subjects.ts';
import { rounded, seconds } from './measure.ts';

const VALUES = [0, 1];

async function readGroup(folder) {
  const scenes = [];
  for (let number = 1; existsSync(join(folder, `image${number}.jpg`)); number++) {
    const photo = await decodePhoto(join(folder, `image${number}.jpg`));
    scenes.push({ photo, mask: await readMaskAsLabels(join(folder, `mask${number}.png`), photo) });
  }
  return scenes;
}

async function readGroups(data) {
  const root = existsSync(join(data, 'coseg')) ? join(data, 'coseg', 'icoseg') : data;
  const groups = await Promise.all(readdirSync(root).map((name) => readGroup(join(root, name))));
  return groups.filter((group) => group.length > 2);
}

const scored = ({ verdict }, labels, { mask }) => ({ verdict, overlap: overlap(labels.data, 1, mask.data) });

function cosegment(scenes, method = 'consensus') {
  using arena = new Arena();
  const options = commonSubjectOptions.parse({ method });
  const miniatures = scenes.map(({ photo }) => miniatureOf(arena, photo));
  const { cuts, judgements, verdict } = findCommonSubject(arena, { miniatures, options, seed: 0 }, unmonitored);
  return scenes.map((scene, index) => {
    const { labels } = refineToFullSize(arena, scene.photo, cuts[index], VALUES, options, unmonitored);
    return { ...scored(judgements[index], labels, scene), ofSet: verdict };
  });
}

function carry(marked, targets) {
  using arena = new Arena();
  const sources = marked.map(({ photo, mask }) => sourceOf(arena, photo, toRuns(mask), VALUES));
  const task = { sources, values: VALUES, options: propagateOptions.parse({}), seed: 0 };
  return targets.map((scene) => {
    const found = propagateLabels(arena, scene.photo, task, unmonitored);
    return scored(found, found.labels, scene);
  });
}

async function summarise(groups, solve) {
  let frames;
  const time = await seconds(() => (frames = groups.flatMap(solve)), 1);
  const mean = (some) => rounded(some.reduce((sum, frame) => sum + frame.overlap, 0) / some.length, 3);
  const byVerdict = ['aligned', 'doubtful', 'failed'].map((verdict) => {
    const some = frames.filter((frame) => frame.verdict === verdict);
    return [verdict, some.length > 0 ? `${some.length} at ${mean(some)}` : '0'];
  });
  const unrelated = frames.filter(({ ofSet }) => ofSet === 'unrelated').length / frames.length;
  const figures = { 'mean IoU': mean(frames), 's a group': rounded(time / groups.length) };
  return {
    ...figures,
    ...Object.fromEntries(byVerdict),
    'sets called unrelated': Math.round(unrelated * groups.length),
  };
}

async function accuracy(groups) {
  const strangers = groups.map((_, index) =>
    [0, 4, 9, 13].map((step, place) => groups[(index + step) % groups.length].at(place)),
  );
  const rows = {
    consensus: await summarise(groups, (group) => cosegment(group)),
    sdp: await summarise(groups, (group) => cosegment(group, 'sdp')),
    'carried from the first': await summarise(groups, (group) => carry(group.slice(0, 1), group.slice(1))),
    'the last two, from one': await summarise(groups, (group) => carry(group.slice(0, 1), group.slice(-2))),
    'the last two, from two': await summarise(groups, (group) => carry(group.slice(0, 2), group.slice(-2))),
  };
  if (groups.length > 13) rows['consensus, of strangers'] = await summarise(strangers, (group) => cosegment(group));
  console.table(rows);
}

async function scaling(picture) {
  const scenes = subjectSet(10, { width: 500, height: 375 });
  const rows = {};
  for (const count of [10, 30, 100]) {
    const time = await seconds(() => cosegment(Array.from({ length: count }, (_, index) => scenes[index % 10])), 1);
    rows[`a set of ${count}`] = { 's a photograph': rounded(time / count) };
  }
  const { data } = subjectPhoto({ width: 60, height: 40 }).mask;
  const mask = new Uint8Array(LARGE.width * LARGE.height).map((_, pixel) => {
    const [x, y] = [(pixel % LARGE.width) / LARGE.width, pixel / LARGE.width / LARGE.height];
    return data[Math.floor(40 * y) * 60 + Math.floor(60 * x)];
  });
  const large = {
    photo: { ...LARGE, channels: 3, data: await largePhoto(picture).raw().toBuffer() },
    mask: { ...LARGE, data: mask },
  };
  rows['carried at 24 megapixels'] = {
    's a photograph': rounded((await seconds(() => carry([large], Array(4).fill(large)), 1)) / 4),
  };
  console.table(rows);
}

export default async function ({ data, picture }) {
  if (data) return accuracy(await readGroups(data));
  await accuracy([subjectSet(4, { width: 500, height: 375 })]);
  await scaling(picture);
}
