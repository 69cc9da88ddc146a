import { z } from 'zod';
import { faultIn } from './name-patterns.ts';
import { optionValues } from './options.ts';

/** A way to export, under a name. `options` are those that differ from the tool's defaults. */
export const preset = z.object({
  name: z.string().trim().min(1).max(60),
  options: optionValues,
  pattern: z.string().refine((pattern) => !faultIn(pattern)),
});
export type Preset = z.infer<typeof preset> & { builtIn?: boolean };
