import type { Comparison } from '../../viewer/comparisons.ts';

/** How frames are shown for judging. None of it affects a result or an export. */
export const DEFAULT_VIEW = {
  mode: 'single' as Comparison,
  /** Of a difference. */
  gain: 4,
  asShot: false,
  matchTones: false,
  heatMap: false,
};

export type ViewOptions = typeof DEFAULT_VIEW;
