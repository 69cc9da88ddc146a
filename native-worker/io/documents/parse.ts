import { z } from 'zod';
import { inputError } from '../../api/errors.ts';

/** A value read from a file, or else an input error that says where it is wrong. `path` is the value's place in the file. */
export function parsed<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  value: unknown,
  path: PropertyKey[] = [],
): z.output<Schema> {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const [issue] = error.issues;
  throw inputError(
    file,
    `${z.core.toDotPath([...path, ...issue.path]) || 'it is another kind of file'}: ${issue.message}`,
  );
}
