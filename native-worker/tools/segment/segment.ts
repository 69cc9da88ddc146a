import { CoalignError, inputError } from '../../api/errors.ts';
import { BACKGROUND, type MarkedImage, type segmentOperation } from './api/segment.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import { toRuns } from '../../solvers/segmentation/runs.ts';
import { SegmentSession } from './session.ts';
import { cutOut, maskOf } from './write.ts';
import type { Runner } from '../../host/job.ts';

const [MASK_FILE, CUTOUT_FILE] = ['mask.png', 'cutout.png'];

function tooFewHints({ scribbles }: MarkedImage, values: number[]): CoalignError {
  if (scribbles === undefined)
    return new CoalignError('usage', 'give a box, or strokes on both the subject and the background');
  const found =
    values.length === 0 ? 'no strokes' : `only ${values[0] === BACKGROUND ? 'background' : 'object'} strokes`;
  return inputError(scribbles, `it has ${found}; paint the object 255 and the background 0 on grey 128, or add a box`);
}

export const runSegment: Runner<typeof segmentOperation> = async (image, options, job) => {
  job.out.reserve(MASK_FILE, CUTOUT_FILE);
  const photo = await decodePhoto(image.file);
  using subject = await SegmentSession.open(image, job, photo);
  const request = await subject.request(image, options, job);
  const { mask, summary } = job.solve(() => {
    using arena = new Arena();
    const { labels, values, summary } = subject.segmenter.segment(arena, request, job.stage('Segmenting', 0, 0.8));
    if (!summary) throw tooFewHints(image, values);
    return { mask: maskOf(toRuns(labels)), summary };
  });
  let covered = 0;
  for (let pixel = 0; pixel < mask.data.length; pixel++) covered += mask.data[pixel] & 1;
  if (covered === 0)
    job.warn(`${image.file}: nothing in the box stands out from its surroundings; add a stroke on the subject`);
  await writeLabels(job.out, MASK_FILE, mask);
  await cutOut(CUTOUT_FILE, photo, mask, image.edits, options, job);
  return { ...summary, coverage: covered / mask.data.length };
};
