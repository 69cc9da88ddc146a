import type { z } from 'zod';
import type { InputsOf, OptionsOf, ResultOf } from '../api/operation.ts';
import { alignOperations } from './align/index.ts';
import { depthOperations } from './depth/index.ts';
import { findOperations } from './find/index.ts';
import { landmarksOperations } from './landmarks/index.ts';
import { matchOperations } from './match/index.ts';
import { restoreOperations } from './restore/index.ts';
import { segmentOperations } from './segment/index.ts';
import { structuresOperations } from './structures/index.ts';

export const OPERATIONS = {
  ...alignOperations,
  ...findOperations,
  ...segmentOperations,
  ...matchOperations,
  ...structuresOperations,
  ...depthOperations,
  ...restoreOperations,
  ...landmarksOperations,
};

type Operations = typeof OPERATIONS;
export type OperationName = keyof Operations;
export type Inputs<Name extends OperationName> = InputsOf<Operations[Name]>;
export type Options<Name extends OperationName> = OptionsOf<Operations[Name]>;
export type Result<Name extends OperationName> = ResultOf<Operations[Name]>;

/** What a caller asks for. Whatever has a default may be left out. */
export interface Request<Name extends OperationName = OperationName> {
  operation: Name;
  inputs: z.input<Operations[Name]['inputs']>;
  options?: z.input<Operations[Name]['options']>;
  /** The folder for result files, created if missing. */
  out: string;
  /** Whether files there that Coalign did not write may be replaced. */
  replace?: boolean;
  threads?: number;
  /** The most megabytes that the solvers may take. */
  memory?: number;
  seed?: number;
}

export const REPORT_VERSION = 1;

/** What a caller gets back, and what `result.json` holds. */
export type Report<Name extends OperationName = OperationName> = Result<Name> & {
  version: typeof REPORT_VERSION;
  operation: Name;
  options: Options<Name>;
  seed: number;
  /** The wall time of everything but start-up, decoding and encoding. */
  solveSeconds: number;
  warnings: string[];
};
