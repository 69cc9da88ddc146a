import { Box, Eclipse, Image, Mountain, Rotate3d, SquareDashedMousePointer } from '@lucide/svelte';
import type { Segment } from '../../ui/Segmented.svelte';

export type Look = 'photo' | 'depth' | 'normals' | 'occlusions' | 'cloud' | 'selection';

export const LOOKS: Segment<Look>[] = [
  { value: 'photo', label: 'Photograph', icon: Image, key: '1' },
  { value: 'depth', label: 'Map', icon: Mountain, key: '2' },
  { value: 'normals', label: 'Normals', icon: Box, key: '3' },
  { value: 'occlusions', label: 'Occlusions', icon: Eclipse, key: '4' },
  { value: 'cloud', label: '3-D', icon: Rotate3d, key: '5' },
  { value: 'selection', label: 'Selection', icon: SquareDashedMousePointer, key: '6' },
];

/** Motion has no surfaces. */
export const needsDepth = (look: Look): boolean => look === 'normals' || look === 'cloud';
