// Ten mean-field iterations with two labels, building the model included, from one megapixel to ten.
// With --picture FILE it resizes that photograph; otherwise it draws a scene.
import { crfOptions } from '../../native-worker/tools/segment/api/crf.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { buildCrf, Field, solveCrf } from '../../native-worker/solvers/crf/index.ts';
import { cellsAlong } from '../../native-worker/solvers/imaging/resize.ts';
import { labelledScene } from '../support/labelled-scene.ts';
import { oneThreadAgainstAll, rounded } from './measure.ts';

function resized(source, width, height) {
  const { channels } = source;
  const data = new source.data.constructor(width * height * channels);
  const [columns, rows] = [cellsAlong(width, source.width), cellsAlong(height, source.height)];
  for (let y = 0, to = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      for (let channel = 0; channel < channels; channel++)
        data[to++] = source.data[(rows[y] * source.width + columns[x]) * channels + channel];
  return { width, height, channels, data };
}

export default async function ({ picture }) {
  const source = picture ? await decodePhoto(picture) : labelledScene(1224, 817).image;
  const options = crfOptions.parse({});
  const table = {};
  for (const megapixels of [0.15, 1, 2, 5, 10]) {
    using arena = new Arena();
    const width = Math.round(Math.sqrt(1.5e6 * megapixels));
    const image = resized(source, width, Math.round(width / 1.5));
    const unaries = Field.zeros(arena, image.width * image.height, 2);
    unaries.plane(0).set(unaries.plane(0).map((_, pixel) => Math.cos((6 * (pixel % width)) / width)));
    let iterations;
    const times = await oneThreadAgainstAll(() => {
      using own = new Arena();
      iterations = solveCrf(own, { model: buildCrf(own, image, options), unaries }, options).energies.length - 1;
    }, 2);
    table[`${megapixels} MP`] = { iterations, ...times, 's per MP': rounded(times['all threads s'] / megapixels) };
  }
  console.table(table);
}
