import type { Tool } from '../tool.ts';
import type { SegmentExportOptions } from './api.ts';

const NO_PICTURES = { masks: false, cutouts: false, labelImages: false };

export const segment = {
  name: 'segment',
  commands: {
    segment: async () => (await import('./cli/segment.ts')).segmentCommand,
    refine: async () => (await import('./cli/refine.ts')).refineCommand,
    learn: async () => (await import('./cli/refine.ts')).learnCommand,
  },
  inProject: () => import('./cli/project.ts'),
  inWindow: () => import('./calls.ts'),
  presets: {
    'Cut-outs': { masks: false, labelImages: false },
    COCO: { ...NO_PICTURES, coco: true },
    'Pascal VOC': { ...NO_PICTURES, voc: true },
    YOLO: { ...NO_PICTURES, yolo: true, tolerance: 0.75 },
    labelme: { ...NO_PICTURES, labelme: true, tolerance: 0.75 },
    Outlines: { ...NO_PICTURES, svg: true, tolerance: 1 },
    Measurements: { ...NO_PICTURES, measurements: true },
  } satisfies Record<string, Partial<SegmentExportOptions>>,
} as const satisfies Tool;
