// The package's main entry: every tool, from files to files. Whatever is exported here is a promise to programs.
export { CoalignError } from './api/errors.ts';
export type { Inputs, OperationName, Options, Report, Request } from './tools/index.ts';
export type { Progress } from './api/operation.ts';
export { decodePhoto } from './io/images/decode.ts';
export { runOperation as run } from './host/run.ts';
export type { Observer } from './host/job.ts';
