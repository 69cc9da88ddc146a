// The smoothness terms of Taniai et al., equations 6 and 10, per pixel of border or of area at the working size.
import { CoalignError } from '../../../api/errors.ts';
import type { PairOptions } from '../../../tools/match/api/pair.ts';

/** An edge costs `flow` × the lesser alpha × the distance between two flows up to `truncation`, plus `alpha` × their gap. */
export interface EdgeWeights {
  flow: number;
  alpha: number;
  truncation: number;
}

export interface Smoothness {
  neighbours: EdgeWeights;
  parent: EdgeWeights;
}

export const LEAST_ALPHA = 0.1;

/** Supplement D shows that with any other weights, some moves could not be made by a minimum cut. */
export function checkSubmodular({ flow, alpha, truncation }: EdgeWeights): void {
  if (flow * truncation > 2 * alpha)
    throw new CoalignError(
      'usage',
      `the energy is not submodular: ${flow} × ${truncation} is more than twice ${alpha}`,
    );
}

/** These were tuned, from the paper's λst, λpc and τ, on the same pairs as the coefficients in subject-odds.ts. */
export function smoothnessFor({ rigidity }: Pick<PairOptions, 'rigidity'>): Record<'pixels' | 'regions', Smoothness> {
  const edge = (flow: number, alpha: number, truncation: number): EdgeWeights => ({
    flow: rigidity * flow,
    alpha,
    truncation,
  });
  return {
    pixels: { neighbours: edge(0.1, 2.5, 20), parent: edge(0.005, 0.3, 50) },
    regions: { neighbours: edge(0.1, 4, 36), parent: edge(0.006, 1, 150) },
  };
}
