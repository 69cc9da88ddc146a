import { z } from 'zod';

/** What the user may tune about this computer. None of it changes a result. */
export const settings = z.object({
  threads: z.int().min(1).max(256).optional().meta({
    title: 'Threads',
    description: 'How many cores a job may use. By default, all.',
  }),
  memory: z.int().min(256).max(4096).optional().meta({
    title: 'Memory, MB',
    description: 'The most that a job’s solver may take; one that needs more stops and says so. By default, 4096.',
  }),
  cache: z.int().min(128).max(8192).default(512).meta({
    title: 'Picture cache, MB',
    description: 'For photographs viewed lately, so that going back to one is instant.',
  }),
});
export type Settings = z.infer<typeof settings>;
