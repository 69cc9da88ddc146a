import { z } from 'zod';
import type { Session } from '../app/session.ts';
import type { Project } from '../projects/project.ts';

/** Something that the window may ask for. The gateway validates by `input`, and the window takes its types from here. */
export interface Call<Input extends z.ZodType = z.ZodType, Output = unknown> {
  input: Input;
  handle(input: z.output<Input>, session: Session): Output;
}

export const call = <Input extends z.ZodType, Output>(
  input: Input,
  handle: (input: z.output<Input>, session: Session) => Output,
): Call<Input, Output> => ({ input, handle });

/** A call that changes what the shell shows: sets, photographs or results. */
export const edit = <Input extends z.ZodType, Output>(
  input: Input,
  change: (input: z.output<Input>, project: Project) => Output,
): Call<Input, Output> =>
  call(input, (parsed, session) => {
    const output = change(parsed, session.project);
    session.changed();
    return output;
  });

export const id = z.int().positive();

export const nothing = z.void();
