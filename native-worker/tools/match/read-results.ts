// Reads the files of a result back into the forms that the window draws.
import type { FlowField } from '../../api/flow.ts';
import { sizeWithin } from '../../api/geometry.ts';
import type { PairSketch } from './api/pair.ts';
import type { LabelRuns } from '../segment/api/segment.ts';
import { readFlo } from '../../io/arrays/flo.ts';
import { readLabels } from '../../io/images/labels.ts';
import { cellsAlong, type LabelMap, resizeLabels } from '../../solvers/imaging/resize.ts';
import { toRuns } from '../../solvers/segmentation/runs.ts';
import type { Runner } from '../../host/job.ts';
import type { readRunsOperation, readSketchesOperation } from './api/match-files.ts';

/** About the size at which a pair is matched. */
const SKETCH_PIXELS = 200_000;

export const runReadRuns: Runner<typeof readRunsOperation> = async ({ files, form }) => {
  const labels: LabelRuns[] = [];
  for (const file of files) {
    const image = await readLabels(file);
    if (form === 'mask') for (let pixel = 0; pixel < image.data.length; pixel++) image.data[pixel] >>= 7;
    labels.push(toRuns(image));
  }
  return { labels };
};

function sketchOf(flow: FlowField, mask: LabelMap): PairSketch {
  const size = sizeWithin(flow, SKETCH_PIXELS);
  const data = new Float32Array(2 * size.width * size.height);
  const columns = cellsAlong(size.width, flow.width);
  let to = 0;
  for (const row of cellsAlong(size.height, flow.height)) {
    for (const column of columns) {
      const from = 2 * (row * flow.width + column);
      data[to++] = flow.data[from];
      data[to++] = flow.data[from + 1];
    }
  }
  return { ...size, data, mask: resizeLabels(mask, size).data };
}

export const runReadSketches: Runner<typeof readSketchesOperation> = async ({ files }) => {
  const sketches: PairSketch[] = [];
  for (const { flow, mask } of files) sketches.push(sketchOf(await readFlo(flow), await readLabels(mask)));
  return { sketches };
};
