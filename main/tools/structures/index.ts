import type { Tool } from '../tool.ts';

export const structures = {
  name: 'structures',
  commands: {
    fit: async () => (await import('./cli/structures.ts')).fitCommand,
    regions: async () => (await import('./cli/structures.ts')).regionsCommand,
  },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./run.ts')).findStructuresAgain,
} as const satisfies Tool;
