// Developing a RAW file, and writing stacks and data sets, at 24 megapixels. --picture times the decoding of that file too.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Scratch } from '../../main/projects/scratch.ts';
import { translation } from '../../native-worker/api/geometry.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { toRuns } from '../../native-worker/solvers/segmentation/runs.ts';
import { sample } from '../support/command.ts';
import { dng } from '../support/formats.ts';
import { rounded, seconds } from './measure.ts';

const size = { width: 6000, height: 4000 };
const FRAMES = 4;

export default async function ({ picture }) {
  using scratch = new Scratch(tmpdir());
  const [jpeg, raw, out] = ['a.jpg', 'a.dng', 'out'].map((name) => join(scratch.path, name));
  await sharp(sample('coffee.jpg')).resize(size.width, size.height).toFile(jpeg);
  const grey = await sharp(jpeg).extractChannel(1).raw().toBuffer();
  writeFileSync(raw, dng({ frame: { ...size, data: new Uint16Array(grey).map((level) => 256 + 15 * level) } }));

  const frames = Array.from({ length: FRAMES }, (_, index) => ({ file: jpeg, matrix: translation(1.3 * index, 0) }));
  const render = (options) =>
    runOperation({
      operation: 'render',
      inputs: { reference: size, frames },
      options: { compositeOnly: true, ...options },
      out,
    });
  const images = [{ file: jpeg, stem: 'a', labels: toRuns({ ...size, data: grey.map((level) => level >> 6) }) }];
  const legend = [1, 2, 3].map((value) => ({ value, name: `${value}`, colour: '#000000' }));
  const annotate = (options) =>
    runOperation({
      operation: 'writeAnnotations',
      inputs: { images, legend },
      options: { photographs: false, ...options },
      out,
    });

  const cases = {
    'develop a DNG': () => decodePhoto(raw),
    ...(picture && { 'decode the picture': () => decodePhoto(picture) }),
    [`${FRAMES} frames as a TIFF`]: () => render({ stack: 'tiff' }),
    [`${FRAMES} frames as a PSD`]: () => render({ stack: 'psd' }),
    [`${FRAMES} frames as a GIF`]: () => render({ animation: 'gif' }),
    [`${images[0].labels.runs.length} runs as COCO RLE`]: () => annotate({ coco: true }),
    'the same as COCO polygons': () => annotate({ coco: true, encoding: 'polygons' }),
  };
  const rows = {};
  for (const [name, work] of Object.entries(cases)) rows[name] = { seconds: rounded(await seconds(work, 1)) };
  console.table(rows);
}
