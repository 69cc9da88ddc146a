// Model fitting on planted scenes, and regions of a sample photograph, or of --picture FILE.
// With --data FOLDER it also scores FOLDER/adelaide/{homography,fundamental}/*/matches.csv, which has a label column.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fitOptions } from '../../native-worker/tools/structures/api/fit.ts';
import { regionsOptions } from '../../native-worker/tools/structures/api/regions.ts';
import { decodeForDisplay } from '../../native-worker/io/images/decode.ts';
import { MATCH_COLUMNS, readPoints } from '../../native-worker/io/tables/points.ts';
import { fitModels } from '../../native-worker/solvers/fitting/fit-models.ts';
import { pointsOf } from '../../native-worker/solvers/fitting/points.ts';
import { codeRegions } from '../../native-worker/solvers/fitting/regions/coding.ts';
import { colourRegions } from '../../native-worker/solvers/fitting/regions/colour.ts';
import { plainPicture } from '../../native-worker/solvers/fitting/regions/pictures.ts';
import { unmonitored } from '../../native-worker/solvers/monitor.ts';
import { sample } from '../support/command.ts';
import { BODIES, FIVE_LINES, inCluster, misclassified, onCircle, PLANES, plant } from '../support/planted.ts';
import { rounded, seconds } from './measure.ts';

const PLANTED = {
  homography: PLANES,
  motion: BODIES,
  line: FIVE_LINES,
  interval: FIVE_LINES,
  circle: [onCircle([200, 240], 60), onCircle([200, 240], 110), onCircle([360, 220], 150)],
  gaussian: [inCluster([150, 120], [35, 12], 0.5), inCluster([450, 150], [20, 40]), inCluster([300, 370], [50, 20])],
};

async function score(model, scenes) {
  const options = { ...fitOptions.parse({ model }), seed: 0 };
  let wrong = 0;
  const time = await seconds(() => {
    for (const { rows, truth } of scenes)
      wrong += misclassified(fitModels(pointsOf(rows, rows[0].length), options, unmonitored).labels, truth);
  }, 1);
  const { length } = scenes;
  return { scenes: length, 'misclassified %': rounded((100 * wrong) / length), 's each': rounded(time / length) };
}

async function labelledMatches(folder) {
  const table = await readPoints(join(folder, 'matches.csv'), [...MATCH_COLUMNS, 'label']);
  return { rows: table.map((row) => row.slice(0, 4)), truth: table.map((row) => row[4]) };
}

async function fitting(data) {
  const table = {};
  for (const [model, sources] of Object.entries(PLANTED)) {
    const scenes = [1, 2, 3, 4, 5].map((seed) => plant(sources, { each: 100, outliers: 200, noise: 1, seed }));
    table[`planted ${model}`] = await score(model, scenes);
  }
  for (const [model, name] of Object.entries({ homography: 'homography', motion: 'fundamental' })) {
    const folder = data && join(data, 'adelaide', name);
    if (!folder || !existsSync(folder)) continue;
    const scenes = await Promise.all(readdirSync(folder).map((scene) => labelledMatches(join(folder, scene))));
    table[`AdelaideRMF ${model}`] = await score(model, scenes);
  }
  console.table(table);
}

async function regions(file) {
  const picture = plainPicture(await decodeForDisplay(file));
  const table = {};
  for (const method of ['colour', 'lossless', 'lossy']) {
    const options = { ...regionsOptions.parse({ method }), seed: 0 };
    let found;
    const solve = method === 'colour' ? colourRegions : codeRegions;
    const time = await seconds(() => (found = solve(picture, options, unmonitored)), 1);
    const { labels, coding } = found;
    const coded = coding && { 'bits a pixel': rounded(coding.bitsPerPixel), error: rounded(coding.error) };
    table[method] = { regions: new Set(labels.data).size, s: rounded(time), ...coded };
  }
  console.table(table);
}

export default async function ({ data, picture = sample('astronaut.jpg') }) {
  await fitting(data);
  await regions(picture);
}
