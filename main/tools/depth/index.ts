import type { Tool } from '../tool.ts';

export const depth = {
  name: 'depth',
  commands: { depth: async () => (await import('./cli/depth.ts')).depthCommand },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./run.ts')).findDepthAgain,
} as const satisfies Tool;
