import type { z } from 'zod';
import { describeIssues } from './issues.ts';

/** `usage`: the request is malformed. `input` and `output`: a file is at fault. `internal`: we are. */
export type ErrorKind = 'usage' | 'input' | 'output' | 'memory' | 'cancelled' | 'internal';

/** An error as plain data, for crossing a thread or process boundary. */
export interface Failure {
  kind: ErrorKind;
  message: string;
}

/** An expected failure, whose message is one line fit to show to the user. */
export class CoalignError extends Error {
  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = 'CoalignError';
  }
}

export const inputError = (file: string, cause: string): CoalignError => new CoalignError('input', `${file}: ${cause}`);

export const isInputError = (error: unknown): error is CoalignError =>
  error instanceof CoalignError && error.kind === 'input';

/** It goes by the name, so that a command can report an error without having loaded zod. */
const isSchemaError = (error: unknown): error is z.ZodError => (error as Error | undefined)?.name === 'ZodError';

export function toFailure(error: unknown): Failure {
  if (error instanceof CoalignError) return { kind: error.kind, message: error.message };
  if (isSchemaError(error)) return { kind: 'usage', message: describeIssues(error.issues) };
  return { kind: 'internal', message: error instanceof Error ? error.message : String(error) };
}
