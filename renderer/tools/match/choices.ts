import { Blend, Image, LayoutGrid, Network, Rainbow, Scan, Spline } from '@lucide/svelte';
import type { MatchMode } from '../../../main/tools/match/api.ts';
import type { Segment } from '../../ui/Segmented.svelte';
import type { PairViewName } from './pairing.svelte.ts';
import type { SetReview } from './review.svelte.ts';

export const MODES: Segment<MatchMode>[] = [
  { value: 'carry', label: 'Carry a mask' },
  { value: 'set', label: 'Common' },
  { value: 'pair', label: 'Pair' },
];

export const LAYOUTS: Segment<SetReview['layout']>[] = [
  { value: 'sheet', label: 'All', icon: LayoutGrid, key: 'G' },
  { value: 'single', label: 'One', icon: Image, key: 'G' },
];

export const PAIR_VIEWS: (Segment<PairViewName> & { key: string })[] = [
  { value: 'masks', label: 'Masks', icon: Scan, key: '1' },
  { value: 'warp', label: 'Warp', icon: Blend, key: '2' },
  { value: 'morph', label: 'Morph', icon: Spline, key: '3' },
  { value: 'flow', label: 'Flow', icon: Rainbow, key: '4' },
  { value: 'layers', label: 'Layers', icon: Network, key: '5' },
];
