import type { Tool } from '../tool.ts';

export const match = {
  name: 'match',
  commands: {
    propagate: async () => (await import('./cli/propagate.ts')).propagateCommand,
    cosegment: async () => (await import('./cli/cosegment.ts')).cosegmentCommand,
  },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./run.ts')).matchAgain,
} as const satisfies Tool;
