// Cut-out from a box and from strokes, and an editing session at 24 megapixels without the app (--picture FILE).
// --data FOLDER takes each folder in FOLDER, or in FOLDER/grabcut, that has image.jpg, box.json, scribbles.png and
// truth.png (255 object, 0 background, 128 not scored).
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { segmentOptions } from '../../native-worker/tools/segment/api/segment.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { readLabels } from '../../native-worker/io/images/labels.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { unmonitored } from '../../native-worker/solvers/monitor.ts';
import { Segmenter } from '../../native-worker/solvers/segmentation/segmenter.ts';
import { LARGE, largePhoto, SESSION } from '../support/large-photo.ts';
import { markedScene, overlap } from '../support/masks.ts';
import { oneThreadAgainstAll, rounded } from './measure.ts';

const options = segmentOptions.parse({});

async function readScene(folder) {
  const labelsIn = async (name) => {
    const image = await readLabels(join(folder, name));
    return { ...image, data: image.data.map((value) => (value === 128 ? 255 : value & 1)) };
  };
  const box = JSON.parse(readFileSync(join(folder, 'box.json'), 'utf8'));
  const hints = {
    box: { edits: [{ kind: 'box', label: 1, box }] },
    strokes: { edits: [], scribbles: await labelsIn('scribbles.png') },
  };
  return { image: await decodePhoto(join(folder, 'image.jpg')), truth: (await labelsIn('truth.png')).data, hints };
}

function readScenes(data) {
  const root = existsSync(join(data, 'grabcut')) ? join(data, 'grabcut') : data;
  const folders = readdirSync(root).map((name) => join(root, name));
  return Promise.all(folders.filter((folder) => existsSync(join(folder, 'box.json'))).map(readScene));
}

const drawnScenes = () =>
  [1, 2, 3, 4].map((seed) => {
    const { image, truth, box, strokes } = markedScene(640, 480, { seed, contrast: 0.4, noise: 0.06 });
    return { image, truth, hints: { box: { edits: [box] }, strokes: { edits: strokes } } };
  });

function overlapFrom(hint, { image, truth, hints }) {
  using arena = new Arena();
  using segmenter = new Segmenter(image);
  const { data } = segmenter.segment(arena, { ...hints[hint], options }, unmonitored).labels;
  truth.forEach((label, pixel) => label === 255 && (data[pixel] = 0));
  return overlap(data, 1, truth);
}

async function timeSession(picture) {
  const data = await largePhoto(picture).raw().toBuffer();
  using segmenter = new Segmenter({ ...LARGE, channels: 3, data });
  const draw = () => {
    for (let count = 1; count <= SESSION.length; count++) {
      using arena = new Arena();
      segmenter.segment(arena, { edits: SESSION.slice(0, count), options }, unmonitored);
    }
  };
  return await oneThreadAgainstAll(draw, 2);
}

export default async function ({ data, picture }) {
  const scenes = data ? await readScenes(data) : drawnScenes();
  const rows = {};
  for (const hint of ['box', 'strokes']) {
    let total = 0;
    const times = await oneThreadAgainstAll(
      () => (total = scenes.reduce((sum, scene) => sum + overlapFrom(hint, scene), 0)),
      1,
    );
    rows[`${scenes.length} scenes from ${hint}`] = { ...times, 'mean IoU': rounded(total / scenes.length) };
  }
  rows[`${SESSION.length} gestures at 24 megapixels`] = await timeSession(picture);
  console.table(rows);
}
