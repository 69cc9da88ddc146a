import { CoalignError, inputError } from '../../api/errors.ts';
import {
  BACKGROUND,
  type MarkedImage,
  type segmentOperation,
  type SegmentOptions,
  type SegmentSummary,
} from './api/segment.ts';
import type { LabelMap } from '../../solvers/imaging/resize.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { allOf } from '../../host/all-of.ts';
import { Arena } from '../../parallel/index.ts';
import { countLabels, mapLabels } from '../../solvers/imaging/labels.ts';
import { SegmentSession } from './session.ts';
import { cutOut } from './write.ts';
import type { Job, Runner } from '../../host/job.ts';

const [MASK_FILE, CUTOUT_FILE] = ['mask.png', 'cutout.png'];

function tooFewHints({ scribbles }: MarkedImage, values: number[]): CoalignError {
  if (scribbles === undefined)
    return new CoalignError('usage', 'give a box, or strokes on both the subject and the background');
  const found =
    values.length === 0 ? 'no strokes' : `only ${values[0] === BACKGROUND ? 'background' : 'object'} strokes`;
  return inputError(scribbles, `it has ${found}; paint the object 255 and the background 0 on grey 128, or add a box`);
}

/** The session ends before the files are written, so that the soft edges reuse its memory. */
async function maskFor(
  arena: Arena,
  image: MarkedImage,
  photo: Photo,
  options: SegmentOptions,
  job: Job,
): Promise<{ mask: LabelMap; summary: SegmentSummary }> {
  using session = await SegmentSession.open(image, job, photo);
  const request = await session.request(image, options, job);
  return job.solve(() => {
    using scratch = new Arena();
    const { labels, values, summary } = session.segmenter.segment(scratch, request, job.stage('Segmenting', 0, 0.8));
    if (!summary) throw tooFewHints(image, values);
    // The table has only the background, so every other label becomes 255.
    return { mask: { ...labels, data: mapLabels(arena, labels.data, [BACKGROUND]) }, summary };
  });
}

export const runSegment: Runner<typeof segmentOperation> = async (image, options, job) => {
  job.out.reserve(MASK_FILE, CUTOUT_FILE);
  using arena = new Arena();
  const photo = await decodePhoto(image.file);
  const { mask, summary } = await maskFor(arena, image, photo, options, job);
  const covered = countLabels(mask.data)[255];
  if (covered === 0)
    job.warn(`${image.file}: nothing in the box stands out from its surroundings; add a stroke on the subject`);
  await allOf([writeLabels(job.out, MASK_FILE, mask), cutOut(CUTOUT_FILE, photo, mask, image.edits, options, job)]);
  return { ...summary, coverage: covered / mask.data.length };
};
