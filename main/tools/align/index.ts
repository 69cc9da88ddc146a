import type { Tool } from '../tool.ts';
import type { AlignExportOptions } from './api.ts';

const ONE_FILE = { frames: false, transforms: false };

export const align = {
  name: 'align',
  commands: {
    align: async () => (await import('./cli/align.ts')).alignCommand,
    apply: async () => (await import('./cli/apply.ts')).applyCommand,
    'align-image-stack': async () => (await import('./cli/align-image-stack.ts')).alignImageStackCommand,
  },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  rerun: async () => (await import('./run.ts')).alignAgain,
  presets: {
    'For stacking': { canvas: 'common' },
    'For sharing': { canvas: 'common', format: 'jpeg', quality: 90, transforms: false },
    'Photoshop layers': { ...ONE_FILE, stack: 'psd' },
    'TIFF stack': { ...ONE_FILE, stack: 'tiff', canvas: 'common' },
    'Animated GIF': { ...ONE_FILE, animation: 'gif', canvas: 'common' },
    'Transforms only': { frames: false, table: true },
  } satisfies Record<string, Partial<AlignExportOptions>>,
} as const satisfies Tool;
