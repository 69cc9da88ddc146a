import { CircleCheck, CircleX, type LucideIcon, PenLine, TriangleAlert } from '@lucide/svelte';
import type { MatchFrame } from '../../../main/tools/match/api.ts';
import { percent } from '../../state/format.ts';
import type { Badge } from '../../state/workspace.svelte.ts';

export interface Status extends Badge {
  Icon: LucideIcon;
}

export const STATUSES = {
  aligned: { label: 'Sure', tone: 'good', Icon: CircleCheck },
  doubtful: { label: 'Doubtful', tone: 'warn', Icon: TriangleAlert },
  failed: { label: 'Not found', tone: 'bad', Icon: CircleX },
  unread: { label: 'Unreadable', tone: 'bad', Icon: CircleX },
  own: { label: 'Yours', tone: 'accent', Icon: PenLine },
  finished: { label: 'Finished', tone: 'accent', Icon: CircleCheck },
  matched: { label: 'Matched', tone: 'good', Icon: CircleCheck },
  unrelated: { label: 'Nothing in common', tone: 'bad', Icon: CircleX },
} satisfies Record<string, Status>;

export function frameStatus({ verdict, confidence, output }: MatchFrame): Status {
  if (output === null) return STATUSES.unread;
  return { ...STATUSES[verdict], figure: verdict === 'failed' ? undefined : percent(confidence) };
}
