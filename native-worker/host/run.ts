import type { z } from 'zod';
import { CoalignError } from '../api/errors.ts';
import {
  type Inputs,
  type OperationName,
  OPERATIONS,
  type Options,
  type Report,
  REPORT_VERSION,
  type Request,
} from '../tools/index.ts';
import { describeIssues } from '../api/issues.ts';
import type { Operation } from '../api/operation.ts';
import { pageName } from '../api/pages.ts';
import { OutputFolder, pathsIn } from '../io/files/output-folder.ts';
import { pageCount } from '../io/images/pages.ts';
import { limitMemory, useThreads } from '../parallel/index.ts';
import { currentPool } from '../parallel/pool.ts';
import { Job, type Observer, type Runner } from './job.ts';

function validate<Value>(schema: z.ZodType, value: unknown): Value {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data as Value;
  throw new CoalignError('usage', describeIssues(parsed.error.issues));
}

/** Commands that take a stack name each of its pages, so a bare name here is about to lose all but the first. */
function warnOfPages(file: string, job: Job): void {
  const count = pageCount(file);
  if (count > 1)
    job.warn(`${file}: only the first of its ${count} pages is used; name another as ${pageName(file, 2)}`);
}

let underWay = 0;

/**
 * The engine's one entry point: files and options in, files and a report out. Calls may overlap if they have the same
 * `threads` and `memory`.
 */
export async function runOperation<Name extends OperationName>(
  request: Request<Name>,
  observer: Observer = {},
): Promise<Report<Name>> {
  const { operation, seed = 0 } = request;
  if (!Object.hasOwn(OPERATIONS, operation)) throw new CoalignError('usage', `no operation ${operation}`);
  const inputs = validate<Inputs<Name>>(OPERATIONS[operation].inputs, request.inputs);
  const options = validate<Options<Name>>(OPERATIONS[operation].options, request.options ?? {});
  useThreads(request.threads);
  limitMemory(request.memory);
  const run = (await OPERATIONS[operation].load()) as Runner<Operation>;
  const out = new OutputFolder(request.out, pathsIn(inputs), {
    replace: request.replace,
    warn: (line) => job.warn(line),
  });
  out.check();
  const job: Job = new Job(out, seed, observer);
  for (const file of new Set(pathsIn(inputs))) warnOfPages(file, job);
  if (underWay++ > 0) currentPool().startStandIn();
  const result = await run(inputs, options, job).finally(() => underWay--);
  const { solveSeconds, warnings } = job;
  return { version: REPORT_VERSION, operation, options, seed, ...result, solveSeconds, warnings } as Report<Name>;
}
