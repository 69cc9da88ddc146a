import { z } from 'zod';
import { CoalignError } from '../../native-worker/api/errors.ts';

/** Options as the user left them. They are checked against the operation's schema when it runs. */
export const optionValues = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).optional());
export type OptionValues = z.infer<typeof optionValues>;

/** Those of `values` that are options of the schema, checked, with no defaults added. */
export function optionsAmong(values: Record<string, unknown>, schema: z.ZodObject): OptionValues {
  const given = Object.entries(values).filter(([name]) => name in schema.shape);
  const [issue] = schema.safeParse(Object.fromEntries(given)).error?.issues ?? [];
  if (issue) throw new CoalignError('usage', `${z.core.toDotPath(issue.path)}: ${issue.message}`);
  return optionValues.parse(Object.fromEntries(given));
}
