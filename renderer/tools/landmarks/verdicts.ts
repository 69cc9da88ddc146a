import type { MarkingSummary } from '../../../main/tools/landmarks/api.ts';
import { percent } from '../../state/format.ts';
import type { Badge } from '../../state/workspace.svelte.ts';

export const VERDICTS = {
  fitted: { label: 'Fitted', tone: 'good' },
  doubtful: { label: 'Doubtful', tone: 'warn' },
  failed: { label: 'Failed', tone: 'bad' },
} satisfies Record<string, Badge>;

/** `expected` is how many points a complete example has. */
export function badgeFor(
  { pointCount, example, verdict, score = 0 }: MarkingSummary,
  expected: number,
): Badge | undefined {
  if (example && pointCount < expected)
    return { label: 'Incomplete', tone: 'warn', figure: `${pointCount}/${expected}` };
  if (example) return { label: 'Example', tone: 'accent' };
  if (verdict) return { ...VERDICTS[verdict], figure: percent(score) };
  return pointCount > 0 ? { label: 'Unchecked', tone: 'muted' } : undefined;
}
