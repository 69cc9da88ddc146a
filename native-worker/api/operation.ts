import { z } from 'zod';

/**
 * An operation, declared once. `inputs` say what to work on. `options` say how: each is a flat number, boolean or
 * enum with a default (or optional) and `.meta({ title, description })`, from which flags and forms are made.
 */
export interface Operation {
  summary: string;
  inputs: z.ZodObject;
  options: z.ZodObject;
  result: z.ZodObject;
}

export type InputsOf<Declared extends Operation> = z.output<Declared['inputs']>;
export type OptionsOf<Declared extends Operation> = z.output<Declared['options']>;
export type ResultOf<Declared extends Operation> = z.output<Declared['result']>;

export const filePath = z.string().min(1);

export const verdict = z.enum(['aligned', 'doubtful', 'failed']);
export type Verdict = z.infer<typeof verdict>;

/** Why a solver stopped. `completed` is for work that has a fixed number of steps. */
export const stopReason = z.enum(['converged', 'iteration-limit', 'completed', 'degenerate', 'diverged']);
export type StopReason = z.infer<typeof stopReason>;

export interface Progress {
  /** Of the whole operation, from 0 to 1. */
  fraction: number;
  stage: string;
  /** Now and then, a slow solver's current best. Its operation says what form that takes. */
  best?: unknown;
  /** One photograph's entry in the result, as soon as it is known. They come in any order. */
  item?: { index: number; result: unknown };
}
