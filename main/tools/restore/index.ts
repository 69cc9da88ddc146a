import type { Tool } from '../tool.ts';

export const restore = {
  name: 'restore',
  commands: { restore: async () => (await import('./cli/restore.ts')).restoreCommand },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./run.ts')).restoreAgain,
} as const satisfies Tool;
