import type { Tool } from '../tool.ts';

export const landmarks = {
  name: 'landmarks',
  commands: { landmarks: async () => (await import('./cli/landmarks.ts')).landmarksCommand },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./models.ts')).trainAgain,
} as const satisfies Tool;
