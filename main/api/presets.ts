import { z } from 'zod';
import type { AlignExportOptions } from '../tools/align/api.ts';
import { DEFAULT_PATTERN, faultIn } from './name-patterns.ts';
import { type OptionValues, optionValues } from './options.ts';
import type { SegmentExportOptions } from '../tools/segment/api.ts';

/** A way to export, under a name. `options` are those that differ from the tool's defaults. */
export const preset = z.object({
  name: z.string().trim().min(1).max(60),
  options: optionValues,
  pattern: z.string().refine((pattern) => !faultIn(pattern)),
});
export type Preset = z.infer<typeof preset> & { builtIn?: boolean };

const builtIn = <Options extends OptionValues>(presets: Record<string, Partial<Options>>): Preset[] =>
  Object.entries(presets).map(([name, options]) => ({ name, options, pattern: DEFAULT_PATTERN, builtIn: true }));

const ONE_FILE = { frames: false, transforms: false };
const NO_PICTURES = { masks: false, cutouts: false, labelImages: false };

const OF_TOOL: Record<string, Preset[] | undefined> = {
  align: builtIn<AlignExportOptions>({
    'For stacking': { canvas: 'common' },
    'For sharing': { canvas: 'common', format: 'jpeg', quality: 90, transforms: false },
    'Photoshop layers': { ...ONE_FILE, stack: 'psd' },
    'TIFF stack': { ...ONE_FILE, stack: 'tiff', canvas: 'common' },
    'Animated GIF': { ...ONE_FILE, animation: 'gif', canvas: 'common' },
    'Transforms only': { frames: false, table: true },
  }),
  segment: builtIn<SegmentExportOptions>({
    'Cut-outs': { masks: false, labelImages: false },
    COCO: { ...NO_PICTURES, coco: true },
    'Pascal VOC': { ...NO_PICTURES, voc: true },
    YOLO: { ...NO_PICTURES, yolo: true, tolerance: 0.75 },
    labelme: { ...NO_PICTURES, labelme: true, tolerance: 0.75 },
    Outlines: { ...NO_PICTURES, svg: true, tolerance: 1 },
    Measurements: { ...NO_PICTURES, measurements: true },
  }),
};

export const builtInPresets = (tool: string): Preset[] => [...builtIn({ Default: {} }), ...(OF_TOOL[tool] ?? [])];
