// Penalties on the difference between ordered labels. For reweighting, each is written as a concave, non-decreasing
// function of a convex one (section 4.4.2 of Ajanthan's thesis). A convex prior is its own convex part.

export interface Prior {
  penalty: (difference: number) => number;
  convex: (difference: number) => number;
  /** The slope of the concave function where the convex one stands at this difference, from 0 to 1. */
  weight: (difference: number) => number;
}

const convexPrior = (penalty: Prior['penalty']): Prior => ({ penalty, convex: penalty, weight: () => 1 });

/** For a penalty that is convex up to `knee` and concave after it: the convex part carries on along the tangent. */
function inflected(penalty: Prior['penalty'], slope: (difference: number) => number, knee: number): Prior {
  return {
    penalty,
    convex: (z) => (z <= knee ? penalty(z) : penalty(knee) + slope(knee) * (z - knee)),
    weight: (z) => (z <= knee ? 1 : slope(z) / slope(knee)),
  };
}

/**
 * A mixture of a Gaussian of this share and one `spread` times as wide, shifted to cost nothing at zero. The defaults
 * are the thesis's.
 */
function corruptedGaussian(scale: number, share = 0.75, spread = 50): Prior {
  const narrow = (z: number): number => share * Math.exp(-((z / scale) ** 2));
  const logWide = (z: number): number => Math.log((1 - share) / spread) - (z / scale / spread) ** 2;
  const narrowOdds = (z: number): number => (narrow(z) ? Math.exp(Math.log(narrow(z)) - logWide(z)) : 0);
  const logDensity = (z: number): number => logWide(z) + Math.log1p(narrowOdds(z));
  return {
    penalty: (z) => scale ** 2 * (logDensity(0) - logDensity(z)),
    convex: (z) => z ** 2,
    weight: (z) => (narrowOdds(z) + spread ** -2) / (narrowOdds(z) + 1),
  };
}

/** Each takes the difference at which it changes its behaviour. */
export const PRIORS = {
  linear: () => convexPrior((z) => z),
  quadratic: () => convexPrior((z) => z ** 2),
  huber: (knee) => convexPrior((z) => (z <= knee ? z ** 2 / 2 : knee * (z - knee / 2))),
  'truncated-linear': (knee) =>
    inflected(
      (z) => Math.min(z, knee),
      (z) => Number(z <= knee),
      knee,
    ),
  'truncated-quadratic': (knee) =>
    inflected(
      (z) => Math.min(z, knee) ** 2,
      (z) => (z <= knee ? 2 * z : 0),
      knee,
    ),
  cauchy: (knee) =>
    inflected(
      (z) => (knee ** 2 / 2) * Math.log1p((z / knee) ** 2),
      (z) => z / (1 + (z / knee) ** 2),
      knee,
    ),
  'corrupted-gaussian': (scale) => corruptedGaussian(scale),
} satisfies Record<string, (knee: number) => Prior>;

export function scaled({ penalty, convex, weight }: Prior, factor: number): Prior {
  return { penalty: (z) => factor * penalty(z), convex: (z) => factor * convex(z), weight };
}

/** The convex part in integers. Rounding its slopes, not its values, keeps it convex. */
export function convexTable(labels: number, { convex }: Prior): Int32Array {
  const table = new Int32Array(labels);
  for (let z = 1, slope = 0; z < labels; z++) {
    slope = Math.max(slope, Math.round(convex(z) - convex(z - 1)));
    table[z] = table[z - 1] + slope;
  }
  return table;
}
