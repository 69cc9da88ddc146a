import type { DirectOptions } from '../../../tools/align/api/align.ts';

/** A matched pair of five-tap kernels, applied as correlation. */
export interface GradientEstimator {
  smooth: number[];
  derive: number[];
  /** The kernels are centred this many pixels on. */
  centre: number;
}

const even = (outer: number, inner: number, middle: number): number[] => [outer, inner, middle, inner, outer];
const odd = (outer: number, inner: number): number[] => [-outer, -inner, 0, inner, outer];

/** The published Gaussian kernels have unit energy, not unit gain, which would shorten every step. */
function unitGain(smooth: number[], derive: number[]): GradientEstimator {
  const gain = smooth.reduce((sum, tap) => sum + tap);
  const derivativeGain = derive.reduce((sum, tap, i) => sum + tap * (i - 2), 0);
  return { smooth: smooth.map((tap) => tap / gain), derive: derive.map((tap) => tap / derivativeGain), centre: 0 };
}

/** Table 4 of Briand, Facciolo and Sánchez (2018). */
export const GRADIENT_ESTIMATORS: Record<DirectOptions['gradient'], GradientEstimator> = {
  central: { smooth: even(0, 0, 1), derive: odd(0, 0.5), centre: 0 },
  hypomode: { smooth: [0, 0, 0.5, 0.5, 0], derive: [0, 0, -1, 1, 0], centre: 0.5 },
  farid3: { smooth: even(0, 0.229879, 0.540242), derive: odd(0, 0.425287), centre: 0 },
  farid5: { smooth: even(0.037659, 0.249153, 0.426375), derive: odd(0.109604, 0.276691), centre: 0 },
  gaussian3: unitGain(even(0, 0.003865, 0.99999), odd(0, 0.70711)),
  gaussian6: unitGain(even(0.003645, 0.23516, 0.94307), odd(0.021915, 0.70677)),
};

/** Farid and Simoncelli's five-tap set for second derivatives, which only Newton's method needs. */
export const SECOND_ORDER = {
  smooth: even(0.03032, 0.249724, 0.439911),
  derive: odd(0.10455, 0.292315),
  deriveTwice: even(0.232905, 0.002668, -0.471147),
};
