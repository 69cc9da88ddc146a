import type { Edit, writeExampleOperation } from './api/segment.ts';
import { writeImage } from '../../io/images/encode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import { resizeLabels } from '../../solvers/imaging/resize.ts';
import { cropBytes } from '../../solvers/segmentation/pyramid.ts';
import { fromRuns } from '../../solvers/segmentation/runs.ts';
import { SegmentSession } from './session.ts';
import type { Runner } from '../../host/job.ts';

/** The edits up to the one that brings in the last label. What follows corrects the solver, and would flatter it. */
function firstAttempt(edits: Edit[]): Edit[] {
  const named = edits.map((edit) =>
    edit.kind === 'box' ? [0, edit.label] : edit.kind === 'stroke' ? [edit.label] : [],
  );
  const firsts = [...new Set(named.flat())].map((label) => named.findIndex((labels) => labels.includes(label)));
  return edits.slice(0, Math.max(-1, ...firsts) + 1);
}

export const runWriteExample: Runner<typeof writeExampleOperation> = async (
  { truth, name, ...image },
  options,
  job,
) => {
  using arena = new Arena();
  using session = await SegmentSession.open(image, job);
  const { segmenter } = session;
  const request = await session.request({ ...image, edits: firstAttempt(image.edits) }, options, job);
  const rough = job.solve(() => segmenter.roughLabels(request, job.stage('Repeating the first attempt')));
  if (!rough) return {};
  const { patch, labels } = rough;
  const finished = resizeLabels(fromRuns(truth), segmenter.pyramid.level(patch.level));
  const example = { file: `${name}.png`, labels: `${name}-rough.png`, truth: `${name}-finished.png` };
  await writeImage(job.out, example.file, segmenter.pyramid.crop(arena, patch));
  await writeLabels(job.out, example.labels, labels);
  await writeLabels(job.out, example.truth, { ...labels, data: cropBytes(arena, finished, patch) });
  return { example };
};
