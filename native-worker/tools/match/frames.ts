// What the operations on a set write and report for each photograph.
import { sizeWithin } from '../../api/geometry.ts';
import { byDoubt, frameFiles, type FrameSketch, type MaskedFrame } from './api/set-masks.ts';
import { BACKGROUND } from '../segment/api/segment.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import type { Arena } from '../../parallel/index.ts';
import { countLabels, mapLabels } from '../../solvers/imaging/labels.ts';
import type { Raster } from '../../solvers/imaging/raster.ts';
import { UNLABELLED } from '../../solvers/crf/refine/guess.ts';
import { type LabelMap, resizeLabels } from '../../solvers/imaging/resize.ts';
import { toRuns } from '../../solvers/segmentation/runs.ts';
import type { Job } from '../../host/job.ts';

const SKETCH_PIXELS = 60_000;

const small = (labels: LabelMap): LabelMap => resizeLabels(labels, sizeWithin(labels, SKETCH_PIXELS));

export function publishSketch(job: Job, index: number, labels: LabelMap): void {
  job.publish({ index, labels: toRuns(small(labels)) } satisfies FrameSketch);
}

/** A photograph takes about this much beyond its samples: an 8-bit pyramid, its labels and their mask. */
export const BYTES_PER_PIXEL = 10;

/** Decodes a photograph's pixels to where any thread can reach them. */
export async function decodeShared(arena: Arena, file: string): Promise<Raster> {
  const { width, height, channels, data } = await decodePhoto(file);
  return { width, height, channels, data: arena.share(data) };
}

export function maskOf(arena: Arena, { width, height, data: labels }: LabelMap): LabelMap & { coverage: number } {
  const data = mapLabels(arena, labels, new Uint8Array(256).fill(255, BACKGROUND + 1, UNLABELLED));
  return { width, height, data, coverage: countLabels(data)[255] / labels.length };
}

export const writeMiniature = (job: Job, index: number, labels: LabelMap): Promise<void> =>
  writeLabels(job.out, frameFiles(index + 1).miniature, small(labels));

export function unreadFrame(file: string, message: string): MaskedFrame {
  return { file, verdict: 'failed', reason: message, confidence: 0, coverage: 0, output: null };
}

export const reviewOrderOf = (frames: MaskedFrame[]): number[] =>
  [...frames.keys()].sort((a, b) => byDoubt(frames[a], frames[b]));
