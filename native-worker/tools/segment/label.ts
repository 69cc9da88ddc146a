import {
  BACKGROUND,
  type Edit,
  type GuessFile,
  type Labelling,
  type labelOperation,
  type MarkedImage,
  segmentOptions,
} from './api/segment.ts';
import { readLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import type { Monitor } from '../../solvers/monitor.ts';
import { drawMarks } from '../../solvers/segmentation/marks.ts';
import { patchAt } from '../../solvers/segmentation/pyramid.ts';
import { toRuns } from '../../solvers/segmentation/runs.ts';
import type { Job, Runner } from '../../host/job.ts';
import { readMaskAsLabels } from './refine-inputs.ts';
import { SegmentSession } from './session.ts';

/** The photograph that an editor has open. */
let session: { key: string; subject: SegmentSession } | undefined;

async function keptSubject(key: string, image: MarkedImage, job: Job): Promise<SegmentSession> {
  if (session?.key === key) return session.subject;
  session?.subject[Symbol.dispose]();
  session = undefined;
  session = { key, subject: await SegmentSession.open(image, job) };
  return session.subject;
}

let hasRehearsed = false;

/** Code runs several times slower until the runtime has compiled it, so an editor's first solves are made up, and unseen. */
function rehearse({ segmenter, size }: SegmentSession, monitor: Monitor): void {
  hasRehearsed = true;
  const { width, height } = size;
  const box = { x: width >> 3, y: height >> 3, width: Math.ceil(0.75 * width), height: Math.ceil(0.75 * height) };
  const dab = (label: number, at: number): Edit => ({
    kind: 'stroke',
    label,
    radius: 9,
    points: [[at * width, at * height]],
  });
  const edits: Edit[] = [{ kind: 'box', label: 1, box }, dab(1, 0.5), dab(2, 0.05)];
  for (let count = 1; count <= edits.length; count++) {
    using arena = new Arena();
    segmenter.segment(arena, { edits: edits.slice(0, count), options: segmentOptions.parse({}) }, monitor);
  }
}

function adviceFor(values: number[]): string | undefined {
  if (values.length !== 1) return undefined;
  return values[0] === BACKGROUND
    ? 'Only the background has strokes. Add one on the subject, or draw a box around it.'
    : 'Only one label has strokes. Add one on the background, or draw a box around the subject.';
}

async function drawnOver({ form, file }: GuessFile, edits: Edit[]): Promise<Labelling> {
  const labels = await (form === 'mask' ? readMaskAsLabels(file) : readLabels(file));
  drawMarks(labels.data, patchAt(0, { x: 0, y: 0, ...labels }), edits, ['brush', 'polygon']);
  return { labels: toRuns(labels) };
}

export const runLabel: Runner<typeof labelOperation> = async (image, options, job) => {
  const { session: key, file, scribbles, guess, edits } = image;
  if (guess?.exact && !edits.some(({ kind }) => kind === 'stroke' || kind === 'box')) return drawnOver(guess, edits);
  using passing = key === undefined ? await SegmentSession.open(image, job) : undefined;
  const subject = passing ?? (await keptSubject(JSON.stringify([key, file, scribbles]), image, job));
  const request = await subject.request(image, options, job);
  return job.solve(() => {
    using arena = new Arena();
    const monitor = job.stage('Segmenting');
    const { labels, values, summary, doubt } = subject.segmenter.segment(arena, request, monitor);
    if (!passing && !summary) {
      if (!hasRehearsed) rehearse(subject, monitor);
      subject.segmenter.prepare(request, monitor);
    }
    return { labels: toRuns(labels), summary, doubt, advice: adviceFor(values) };
  });
};
