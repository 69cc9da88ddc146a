import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import type { LabelRuns } from '../segment/api/segment.ts';
import {
  type CarriedFrame,
  frameFiles,
  type MarkingForm,
  MOST_SOURCES,
  type propagateOperation,
} from './api/set-masks.ts';
import { probePhoto } from '../../io/images/decode.ts';
import { type LabelImage, writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import { propagateToPhotograph } from '../../solvers/cosegmentation/propagation/propagate.ts';
import { type LabelledSource, learnSource } from '../../solvers/cosegmentation/propagation/source.ts';
import { guessFromLabels } from '../../solvers/crf/refine/guess.ts';
import { fromRuns, toRuns } from '../../solvers/segmentation/runs.ts';
import { eachPhoto } from '../../host/each-photo.ts';
import type { Job, Runner } from '../../host/job.ts';
import {
  BYTES_PER_PIXEL,
  decodeShared,
  maskOf,
  publishSketch,
  reviewOrderOf,
  unreadFrame,
  writeMiniature,
} from './frames.ts';
import { formOf, readMarking, valuesAmong } from './markings.ts';
import type { InputsOf } from '../../api/operation.ts';

type Marked = InputsOf<typeof propagateOperation>['sources'][number];
type Palette = LabelImage['palette'];

interface LearntSources {
  sources: LabelledSource[];
  values: number[];
  palette: Palette;
}

/** `share` is the progress that it reports up to. */
async function learn(
  arena: Arena,
  marked: Marked[],
  form: MarkingForm,
  job: Job,
  share: number,
): Promise<LearntSources> {
  const markings: { runs: LabelRuns; values: number[]; palette: Palette }[] = [];
  for (const { file, marking } of marked) {
    job.stage(`Reading ${basename(marking)}`, 0, 0)(0);
    const labels = await readMarking(marking, form, await probePhoto(file));
    markings.push({ runs: toRuns(labels), values: guessFromLabels(labels).values, palette: labels.palette });
  }
  const values = valuesAmong(
    markings.map((each) => each.values),
    form,
    marked[0].marking,
  );
  using learning = job.tasks(learnSource, values);
  const settings = { verb: 'Learning from', needed: marked.length, bytesPerPixel: BYTES_PER_PIXEL, delivers: false };
  const failed = (_: Marked, message: string): never => {
    throw new CoalignError('input', message);
  };
  const sources = await eachPhoto(
    marked,
    job,
    { ...settings, failed, span: [0, share] },
    async ({ file }, index, monitor) => {
      using own = new Arena();
      return await learning.start(
        arena,
        { photo: await decodeShared(own, file), marking: markings[index].runs },
        monitor,
      );
    },
  );
  return { sources, values, palette: markings[0].palette };
}

/** The names that a frame is written under, less any at which the user's own marking already lies. */
function namesFor(index: number, form: MarkingForm, job: Job, marking?: string): string[] {
  const { mask, labels } = frameFiles(index + 1);
  const names = form === 'mask' ? [mask] : [mask, labels];
  return names.filter((name) => marking === undefined || resolve(job.out.path, name) !== resolve(marking));
}

async function writeFrame(labels: LabelImage, index: number, names: string[], job: Job) {
  using arena = new Arena();
  const [mask, output] = [maskOf(arena, labels), frameFiles(index + 1).mask];
  const digests: CarriedFrame['digests'] = {};
  for (const name of names) {
    await writeLabels(job.out, name, name === output ? mask : labels);
    digests[name] = createHash('sha256')
      .update(await readFile(join(job.out.path, name)))
      .digest('hex');
  }
  return { coverage: mask.coverage, output, digests };
}

const KEPT = {
  verdict: 'aligned',
  reason: 'It is your own, and was kept as it is.',
  confidence: 1,
  route: 'kept',
} as const;

export const runPropagate: Runner<typeof propagateOperation> = async (inputs, options, job) => {
  const { images } = inputs;
  const corrected = images.flatMap(({ file, marking }) => (marking === undefined ? [] : [{ file, marking }]));
  const marked = [...inputs.sources, ...corrected];
  if (marked.length > MOST_SOURCES)
    throw new CoalignError('usage', `no more than ${MOST_SOURCES} photographs can be marked or corrected`);
  const form = inputs.form ?? (await formOf(marked[0].marking));
  const names = images.map(({ marking }, index) => namesFor(index, form, job, marking));
  job.out.reserve(...names.flat());

  using arena = new Arena();
  const learnt = marked.length / (marked.length + 3 * images.length);
  const { sources, values, palette } = await learn(arena, marked, form, job, learnt);
  using carrying = job.tasks(propagateToPhotograph, { sources, values, options, seed: job.seed });
  const failed = ({ file }: { file: string }, message: string): CarriedFrame => ({
    ...unreadFrame(file, message),
    route: null,
    source: null,
    digests: {},
  });
  const settings = { verb: 'Carrying to', needed: 1, bytesPerPixel: BYTES_PER_PIXEL, failed };
  const frames = await eachPhoto(
    images,
    job,
    { ...settings, span: [learnt, 1] },
    async ({ file, marking }: (typeof images)[number], index, monitor): Promise<CarriedFrame> => {
      using scratch = new Arena();
      const own = marked.findIndex((each) => each.file === file && each.marking === marking);
      const { labels, source, ...judgement } =
        own < 0
          ? await carrying.start(scratch, await decodeShared(scratch, file), monitor)
          : { ...KEPT, labels: fromRuns(sources[own].marking), source: own };
      publishSketch(job, index, labels);
      if (inputs.miniatures) await writeMiniature(job, index, labels);
      const written = await writeFrame({ ...labels, palette }, index, names[index], job);
      const labelImage = form === 'labels' ? frameFiles(index + 1).labels : undefined;
      return { file, ...judgement, source: marked[source].file, ...written, labels: labelImage };
    },
  );
  return { form, frames, reviewOrder: reviewOrderOf(frames), stopReason: 'completed' };
};
