import type { z } from 'zod';
import { align } from './align.ts';
import { readAnnotations, writeAnnotations } from './annotations.ts';
import { convertDepth, depth, viewDepth } from './depth.ts';
import { crop, find } from './find.ts';
import { fit } from './fit.ts';
import { placeLandmarks, previewModel, trainLandmarks, writeLandmarks } from './landmarks.ts';
import { learn } from './learn.ts';
import { readRuns, readSketches } from './match-files.ts';
import type { Operation } from './operation.ts';
import { pair } from './pair.ts';
import { refine } from './refine.ts';
import { regions } from './regions.ts';
import { render } from './render.ts';
import { restore } from './restore.ts';
import { label, segment, writeExample, writeMasks } from './segment.ts';
import { commonSubject, propagate } from './set-masks.ts';

export const OPERATIONS = {
  align,
  render,
  refine,
  learn,
  find,
  crop,
  segment,
  label,
  writeMasks,
  writeExample,
  writeAnnotations,
  readAnnotations,
  commonSubject,
  propagate,
  readRuns,
  readSketches,
  restore,
  trainLandmarks,
  placeLandmarks,
  previewModel,
  writeLandmarks,
  fit,
  regions,
  depth,
  viewDepth,
  convertDepth,
  pair,
} satisfies Record<string, Operation>;

type Operations = typeof OPERATIONS;
export type OperationName = keyof Operations;
export type Inputs<Name extends OperationName> = z.output<Operations[Name]['inputs']>;
export type Options<Name extends OperationName> = z.output<Operations[Name]['options']>;
export type Result<Name extends OperationName> = z.output<Operations[Name]['result']>;

/** What a caller asks for. Whatever has a default may be left out. */
export interface Request<Name extends OperationName = OperationName> {
  operation: Name;
  inputs: z.input<Operations[Name]['inputs']>;
  options?: z.input<Operations[Name]['options']>;
  /** The folder for result files, created if missing. */
  out: string;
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
