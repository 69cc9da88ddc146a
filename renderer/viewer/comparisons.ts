import { Columns2, Diff, Eye, Image, SquareSplitHorizontal } from '@lucide/svelte';
import type { Segment } from '../ui/Segmented.svelte';

export type Comparison = 'single' | 'blink' | 'swipe' | 'difference' | 'side-by-side';

export const COMPARISONS: Segment<Comparison>[] = [
  { value: 'single', label: 'Single', icon: Image, key: '1' },
  { value: 'blink', label: 'Blink', icon: Eye, key: '2' },
  { value: 'swipe', label: 'Swipe', icon: SquareSplitHorizontal, key: '3' },
  { value: 'difference', label: 'Difference', icon: Diff, key: '4' },
  { value: 'side-by-side', label: 'Side by side', icon: Columns2, key: '5' },
];
