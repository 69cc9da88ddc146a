import { CircleCheck, CircleX, TriangleAlert } from '@lucide/svelte';

export const VERDICTS = {
  aligned: { label: 'Aligned', tone: 'good', Icon: CircleCheck },
  doubtful: { label: 'Doubtful', tone: 'warn', Icon: TriangleAlert },
  failed: { label: 'Failed', tone: 'bad', Icon: CircleX },
} as const;
