import { Diff, Eye, Image, Shapes, SquareSplitHorizontal } from '@lucide/svelte';
import type { Structures } from '../../../main/tools/structures/api.ts';
import { REGION_FILES } from '../../../native-worker/tools/structures/api/regions.ts';
import type { Segment } from '../../ui/Segmented.svelte';
import { resultPicture, type ViewedPicture } from '../../viewer/layer.ts';

export type StructuresView = 'overlay' | 'single' | 'blink' | 'swipe' | 'difference';

export const VIEWS: Segment<StructuresView>[] = [
  { value: 'overlay', label: 'Overlay', icon: Shapes, key: '1' },
  { value: 'single', label: 'Picture', icon: Image, key: '2' },
  { value: 'blink', label: 'Blink', icon: Eye, key: '3' },
  { value: 'swipe', label: 'Swipe', icon: SquareSplitHorizontal, key: '4' },
  { value: 'difference', label: 'Difference', icon: Diff, key: '5' },
];

/** What the result made of the photograph: its reconstruction, or the second view without parallax. */
export function productOf({ outcome: { regions, fit } }: Structures): string | undefined {
  if (regions?.coding) return 'Reconstruction';
  return regions && fit ? 'Without parallax' : undefined;
}

export function viewsOf(result: Structures): Segment<StructuresView>[] {
  const product = productOf(result);
  return product ? VIEWS.with(1, { ...VIEWS[1], label: product }) : VIEWS.slice(0, 2);
}

export const pictureOf = ({ id, outcome }: Structures, file: keyof typeof REGION_FILES): ViewedPicture | undefined =>
  outcome.regions && resultPicture(id, REGION_FILES[file], outcome.regions.size);
