import { Blend, Brush, CircleDashed, Eraser, Pentagon, Scissors, Signature, SquareDashed } from '@lucide/svelte';
import type { Command } from '../../state/commands.svelte.ts';
import type { Segment } from '../../ui/Segmented.svelte';
import type { PenTool } from './pen.svelte.ts';

export const PEN_TOOLS: (Segment<PenTool> & { key: string; help: string })[] = [
  { value: 'box', label: 'Box', icon: SquareDashed, key: 'R', help: 'Drag a close box around the subject.' },
  {
    value: 'stroke',
    label: 'Stroke',
    icon: Signature,
    key: 'S',
    help: 'Stroke over a part, and the label spreads to its edges. Hold Alt for the background.',
  },
  {
    value: 'brush',
    label: 'Brush',
    icon: Brush,
    key: 'B',
    help: 'Paints exactly these pixels. The solver never changes them.',
  },
  {
    value: 'polygon',
    label: 'Polygon',
    icon: Pentagon,
    key: 'P',
    help: 'Click the corners of an exact shape. Enter or a double click closes it.',
  },
  {
    value: 'eraser',
    label: 'Eraser',
    icon: Eraser,
    key: 'E',
    help: 'Rubs out strokes, brushwork and polygons, and lets the solver decide there again.',
  },
];

export interface ViewOptions {
  style: 'fill' | 'outline' | 'cutout';
  opacity: number;
  doubt: boolean;
  marks: boolean;
}

export const DEFAULT_VIEW: ViewOptions = { style: 'fill', opacity: 0.35, doubt: false, marks: true };

export const STYLES: Segment<ViewOptions['style']>[] = [
  { value: 'fill', label: 'Fill', icon: Blend, key: 'V' },
  { value: 'outline', label: 'Outline', icon: CircleDashed, key: 'V' },
  { value: 'cutout', label: 'Cut-out', icon: Scissors, key: 'V' },
];

export const styleCommand = (view: ViewOptions): Command => ({
  title: 'Fill, Outline or Cut-out',
  keys: ['V'],
  run: () => (view.style = STYLES[(STYLES.findIndex(({ value }) => value === view.style) + 1) % STYLES.length].value),
});
