// What the operations on a set write and report for each photograph.
import type { CoalignError } from '../../api/errors.ts';
import { sizeWithin } from '../../api/geometry.ts';
import { byDoubt, frameFiles, type FrameSketch, type MaskedFrame } from './api/set-masks.ts';
import { BACKGROUND } from '../segment/api/segment.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { UNLABELLED } from '../../solvers/crf/refine/guess.ts';
import { type LabelMap, resizeLabels } from '../../solvers/imaging/resize.ts';
import { toRuns } from '../../solvers/segmentation/runs.ts';
import type { Job } from '../../host/job.ts';

const SKETCH_PIXELS = 60_000;

const small = (labels: LabelMap): LabelMap => resizeLabels(labels, sizeWithin(labels, SKETCH_PIXELS));

export function publishSketch(job: Job, index: number, labels: LabelMap): void {
  job.publish({ index, labels: toRuns(small(labels)) } satisfies FrameSketch);
}

export function maskOf({ width, height, data: labels }: LabelMap): LabelMap & { coverage: number } {
  const data = new Uint8Array(labels.length);
  let covered = 0;
  for (let pixel = 0; pixel < labels.length; pixel++) {
    if (labels[pixel] === BACKGROUND || labels[pixel] === UNLABELLED) continue;
    data[pixel] = 255;
    covered++;
  }
  return { width, height, data, coverage: covered / labels.length };
}

export const writeMiniature = (job: Job, index: number, labels: LabelMap): Promise<void> =>
  writeLabels(job.out, frameFiles(index + 1).miniature, small(labels));

export function unreadFrame(file: string, { message }: CoalignError): MaskedFrame {
  return { file, verdict: 'failed', reason: message, confidence: 0, coverage: 0, output: null };
}

export const reviewOrderOf = (frames: MaskedFrame[]): number[] =>
  [...frames.keys()].sort((a, b) => byDoubt(frames[a], frames[b]));
