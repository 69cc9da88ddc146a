// PEARL (propose, expand, re-estimate labels), as in section 3 of Delong, Osokin, Isack and Boykov, "Fast Approximate
// Energy Minimization with Label Costs" (2012). Departures: proposals keep coming, from what is still unexplained and
// from merges, and some changes are tried that pay only once the models have been re-estimated.
import type { StopReason } from '../../api/operation.ts';
import type { Monitor } from '../monitor.ts';
import {
  type ModelHypothesis,
  descend,
  groupsOf,
  inliersOf,
  type ModelMixture,
  outlierCost,
  dataCostsOf,
  type FittingProblem,
  relabel,
  scored,
  UNITS_PER_NAT,
  withoutUnused,
} from './mixture.ts';
import type { ModelProposer } from './proposals.ts';

export interface PearlResult {
  mixture: ModelMixture<unknown>;
  /** The energy is recorded in nats, at the start and after each round. */
  energies: number[];
  stopReason: StopReason;
}

// These limits, like the families' constants, were chosen with the 17 AdelaideRMF scenes of the benchmark in view.
const MOST_ROUNDS = 30;
const MOST_IDLE_ROUNDS = 3;
const MERGES = 12;
const TRIALS = 4;
const TRIAL_ALTERNATIONS = 3;

/** Gives the hypothesis every point that prefers it, whatever its label cost. */
function withHypothesis<Model>(
  mixture: ModelMixture<Model>,
  hypothesis: ModelHypothesis<Model>,
): Omit<ModelMixture<Model>, 'energy'> {
  const labelling = mixture.labelling.slice();
  for (const row of inliersOf(hypothesis, dataCostsOf(mixture))) labelling[row] = mixture.hypotheses.length + 1;
  return withoutUnused({ ...mixture, labelling, hypotheses: [...mixture.hypotheses, hypothesis] });
}

/** Sends the points of a hypothesis to their second choice. */
function withoutHypothesis<Model>(
  mixture: ModelMixture<Model>,
  dropped: ModelHypothesis<Model>,
): Omit<ModelMixture<Model>, 'energy'> {
  const { hypotheses } = mixture;
  const labelling = mixture.labelling.map((label, row) => {
    if (hypotheses[label - 1] !== dropped) return label;
    let [best, least] = [0, outlierCost(mixture.expectedOutliers)];
    hypotheses.forEach((other, index) => {
      if (other !== dropped && other.costs[row] < least) [best, least] = [index + 1, other.costs[row]];
    });
    return best;
  });
  return withoutUnused({ ...mixture, labelling });
}

/** The proposals that would save their inliers the most. */
function mostPromising<Model>(
  mixture: ModelMixture<Model>,
  proposals: ModelHypothesis<Model>[],
): ModelHypothesis<Model>[] {
  const currentCosts = dataCostsOf(mixture);
  const savingOf = (hypothesis: ModelHypothesis<Model>): number =>
    inliersOf(hypothesis, currentCosts).reduce((sum, row) => sum + currentCosts[row] - hypothesis.costs[row], 0);
  return proposals
    .map((hypothesis) => ({ hypothesis, saving: savingOf(hypothesis) }))
    .sort((a, b) => b.saving - a.saving)
    .slice(0, TRIALS)
    .map(({ hypothesis }) => hypothesis);
}

/** Expansion holds the other models fixed, so it misses a split or a removal that they would adapt to. */
function tryChanges<Model>(
  problem: FittingProblem<Model>,
  start: ModelMixture<Model>,
  proposals: ModelHypothesis<Model>[],
): ModelMixture<Model> {
  let best = start;
  const attempt = (changed: Omit<ModelMixture<Model>, 'energy'>): void => {
    const outcome = descend(problem, changed, TRIAL_ALTERNATIONS);
    if (outcome.energy < best.energy) best = outcome;
  };
  for (const hypothesis of mostPromising(start, proposals)) attempt(withHypothesis(best, hypothesis));
  for (let rank = TRIALS - 1; rank >= 0; rank--) {
    const sizes = groupsOf(best).map((members) => members.length);
    const smallest = best.hypotheses.map((_, index) => index).sort((a, b) => sizes[a + 1] - sizes[b + 1]);
    if (rank < smallest.length) attempt(withoutHypothesis(best, best.hypotheses[smallest[rank]]));
  }
  return best;
}

/** How many rounds in a row may gain next to nothing. A scene that was solved at once is unlikely to hide more. */
const patienceAfter = (usefulRounds: number): number => Math.min(usefulRounds || Infinity, MOST_IDLE_ROUNDS);

/** Finds the models, their number and their noise. The energy never rises. */
export function pearl(
  problem: FittingProblem<unknown>,
  proposer: ModelProposer,
  proposalsPerRound: number,
  monitor: Monitor,
): PearlResult {
  const { count } = problem;
  let mixture = scored(problem, { hypotheses: [], labelling: new Int32Array(count), expectedOutliers: count });
  const energies = [mixture.energy / UNITS_PER_NAT];
  const negligible = 2 + count / 200;
  for (let round = 0, idle = 0; idle < patienceAfter(round - idle); round++) {
    if (round === MOST_ROUNDS) return { mixture, energies, stopReason: 'iteration-limit' };
    monitor(1 - 0.8 ** round);
    const proposals = [
      ...proposer.merges(mixture, MERGES),
      ...proposer.variations(mixture),
      ...proposer.sample(mixture, proposalsPerRound),
    ];
    mixture = tryChanges(problem, descend(problem, relabel(problem, mixture, proposals)), proposals);
    energies.push(mixture.energy / UNITS_PER_NAT);
    idle = energies[round] - energies[round + 1] < negligible ? idle + 1 : 0;
  }
  return { mixture, energies, stopReason: 'converged' };
}
