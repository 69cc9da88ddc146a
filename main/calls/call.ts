import { z } from 'zod';
import type { Session } from '../app/session.ts';

/** Something that the window may ask for. The gateway validates by `input`, and the window takes its types from here. */
export interface Call<Input extends z.ZodType = z.ZodType, Output = unknown> {
  input: Input;
  handle(input: z.output<Input>, session: Session): Output;
}

export const call = <Input extends z.ZodType, Output>(
  input: Input,
  handle: (input: z.output<Input>, session: Session) => Output,
): Call<Input, Output> => ({ input, handle });

export const id = z.int().positive();

export const nothing = z.void();
