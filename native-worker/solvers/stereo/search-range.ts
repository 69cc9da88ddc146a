// A quick look at a pair, which finds the range of its disparities and serves as a preview.
import { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { quantile } from '../statistics.ts';
import { filled } from './local/consistency.ts';
import { costModel } from './local/costs.ts';
import { sweep } from './local/local-expansion.ts';
import { PlaneView } from './local/plane-view.ts';
import type { DisplacementField, StereoPair, SearchRange } from './views.ts';

export const PREVIEW_SEARCH_PIXELS = 60_000;

const RADIUS = 4;
/** A disparity counts where the pixels this far away on all four sides agree with it. */
const PATCH = 2;
/** The share of such pixels that may lie beyond each end of the range. */
const TAIL_SHARE = 0.001;

export function rangeOfValues(values: number[], tailShare = 0): SearchRange {
  return { least: quantile(values, tailShare), most: quantile(values, 1 - tailShare) };
}

export const widened = ({ least, most }: SearchRange, share: number, pixels: number): SearchRange => ({
  least: least - share * (most - least) - pixels,
  most: most + share * (most - least) + pixels,
});

/** Where to look, given the disparities of keypoints. They tend to miss near things, which are often plain or blurred. */
export function likelyRange(disparities: number[], width: number): SearchRange {
  if (disparities.length === 0) return { least: 0, most: width / 4 };
  const { least, most } = rangeOfValues(disparities, 0.005);
  return { least: least - (most - least) / 3 - width / 100, most: most + (most - least) + width / 25 };
}

/** The best whole disparity of each pixel, checked against the other view. */
export function winnerTakesAll(pair: StereoPair, monitor: Monitor): DisplacementField {
  using arena = new Arena();
  const cost = costModel(arena, pair, 'combined');
  const views = PlaneView.both(arena, pair, { cost, support: 'guided', radius: RADIUS, smoothness: 0 });
  views.forEach((view, side) => sweep(view, during(monitor, side / 2, (side + 1) / 2)));
  return filled(views);
}

/** The range of the patches on which both views agree, if there are any. */
export function rangeOfConsistent({
  width,
  height,
  channels: [values],
  occluded,
}: DisplacementField): SearchRange | undefined {
  const steps = [0, PATCH, -PATCH, PATCH * width, -PATCH * width];
  const sure: number[] = [];
  for (let y = PATCH; y < height - PATCH; y++) {
    for (let pixel = y * width + PATCH; pixel < (y + 1) * width - PATCH; pixel++) {
      if (steps.every((step) => !occluded[pixel + step] && Math.abs(values[pixel + step] - values[pixel]) <= 1))
        sure.push(values[pixel]);
    }
  }
  return sure.length > 0 ? rangeOfValues(sure, TAIL_SHARE) : undefined;
}
