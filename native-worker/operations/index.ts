import { z } from 'zod';
import { CoalignError } from '../api/errors.ts';
import {
  type Inputs,
  type OperationName,
  OPERATIONS,
  type Options,
  type Report,
  REPORT_VERSION,
  type Request,
  type Result,
} from '../api/index.ts';
import { pageName } from '../api/pages.ts';
import { OutputFolder, pathsIn } from '../io/output-folder.ts';
import { pageCount } from '../io/pages.ts';
import { type KernelFamily, limitMemory, useThreads } from '../parallel/index.ts';
import { Job, type Observer } from './job.ts';

export type Runner<Name extends OperationName> = (
  inputs: Inputs<Name>,
  options: Options<Name>,
  job: Job,
) => Promise<Result<Name>>;

/** Loaded on demand, so that a command starts without the other tools' solvers. */
const RUNNERS: { [Name in OperationName]?: () => Promise<Runner<Name>> } = {
  align: async () => (await import('./align/index.ts')).runAlign,
  render: async () => (await import('./render/index.ts')).runRender,
  refine: async () => (await import('./refine/refine.ts')).runRefine,
  learn: async () => (await import('./refine/learn.ts')).runLearn,
  find: async () => (await import('./find/find.ts')).runFind,
  crop: async () => (await import('./find/crop.ts')).runCrop,
  segment: async () => (await import('./segment/segment.ts')).runSegment,
  label: async () => (await import('./segment/label.ts')).runLabel,
  writeMasks: async () => (await import('./segment/write.ts')).runWriteMasks,
  writeExample: async () => (await import('./segment/example.ts')).runWriteExample,
  trainLandmarks: async () => (await import('./landmarks/train.ts')).runTrain,
  placeLandmarks: async () => (await import('./landmarks/place.ts')).runPlace,
  previewModel: async () => (await import('./landmarks/preview.ts')).runPreview,
  writeLandmarks: async () => (await import('./landmarks/write.ts')).runWrite,
  writeAnnotations: async () => (await import('./segment/write-annotations.ts')).runWriteAnnotations,
  readAnnotations: async () => (await import('./segment/read-annotations.ts')).runReadAnnotations,
  commonSubject: async () => (await import('./match/common-subject.ts')).runCommonSubject,
  propagate: async () => (await import('./match/propagate.ts')).runPropagate,
  readRuns: async () => (await import('./match/read-results.ts')).runReadRuns,
  readSketches: async () => (await import('./match/read-results.ts')).runReadSketches,
  restore: async () => (await import('./restore.ts')).runRestore,
  pair: async () => (await import('./pair.ts')).runPair,
  fit: async () => (await import('./structures/fit.ts')).runFit,
  depth: async () => (await import('./depth/depth.ts')).runDepth,
  viewDepth: async () => (await import('./depth/stored.ts')).runViewDepth,
  convertDepth: async () => (await import('./depth/stored.ts')).runConvertDepth,
  regions: async () => (await import('./structures/regions.ts')).runRegions,
};

/** Only for operations so short that compiling is much of their time. */
const KERNELS_USED: { [Name in OperationName]?: KernelFamily[] } = {
  align: ['imaging', 'alignment'],
  refine: ['crf'],
  segment: ['segmentation', 'crf'],
};

function validate<Value>(schema: z.ZodType, value: unknown): Value {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data as Value;
  const [{ path, message }] = parsed.error.issues;
  throw new CoalignError('usage', `${z.core.toDotPath(path)}: ${message}`);
}

/** Commands that take a stack name each of its pages, so a bare name here is about to lose all but the first. */
function warnOfPages(file: string, job: Job): void {
  const count = pageCount(file);
  if (count > 1)
    job.warn(`${file}: only the first of its ${count} pages is used; name another as ${pageName(file, 2)}`);
}

/** The engine's one entry point: files and options in, files and a report out. */
export async function runOperation<Name extends OperationName>(
  request: Request<Name>,
  observer: Observer = {},
): Promise<Report<Name>> {
  const { operation, seed = 0 } = request;
  const inputs = validate<Inputs<Name>>(OPERATIONS[operation].inputs, request.inputs);
  const options = validate<Options<Name>>(OPERATIONS[operation].options, request.options ?? {});
  useThreads(request.threads, KERNELS_USED[operation]);
  limitMemory(request.memory);
  const run = await RUNNERS[operation]?.();
  if (!run) throw new CoalignError('usage', `no operation ${operation}`);
  const out = new OutputFolder(request.out, pathsIn(inputs));
  out.check();
  const job = new Job(out, seed, observer);
  for (const file of new Set(pathsIn(inputs))) warnOfPages(file, job);
  const result = await run(inputs, options, job);
  const { solveSeconds, warnings } = job;
  return { version: REPORT_VERSION, operation, options, seed, ...result, solveSeconds, warnings } as Report<Name>;
}
