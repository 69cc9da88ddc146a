import type { Tool } from '../tool.ts';

export const find = {
  name: 'find',
  commands: { find: async () => (await import('./cli/find.ts')).findCommand },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./run.ts')).searchAgain,
} as const satisfies Tool;
