// PEARL (propose, expand, re-estimate labels), as in section 3 of Delong, Osokin, Isack and Boykov, "Fast Approximate
// Energy Minimization with Label Costs" (2012). Departures: proposals keep coming, from what is still unexplained and
// from merges, and some changes are tried that pay only once the models have been re-estimated.
import type { StopReason } from '../../api/operation.ts';
import type { Monitor } from '../monitor.ts';
import {
  type Candidate,
  descend,
  groupsOf,
  type Mixture,
  outlierCost,
  paidIn,
  type Problem,
  relabel,
  scored,
  UNITS_PER_NAT,
  withoutUnused,
} from './mixture.ts';
import { type Proposer, takersOf } from './proposals.ts';

export interface Search<Model> {
  mixture: Mixture<Model>;
  /** In nats, at the start and after each round. */
  energies: number[];
  stopReason: StopReason;
}

const MOST_ROUNDS = 30;
const MOST_IDLE_ROUNDS = 3;
const MERGES = 12;
const TRIALS = 4;
const TRIAL_ALTERNATIONS = 3;

/** Gives the candidate every point that prefers it, whatever its label cost. */
function withCandidate<Model>(mixture: Mixture<Model>, candidate: Candidate<Model>): Omit<Mixture<Model>, 'energy'> {
  const labelling = mixture.labelling.slice();
  for (const row of takersOf(candidate, paidIn(mixture))) labelling[row] = mixture.candidates.length + 1;
  return withoutUnused({ ...mixture, labelling, candidates: [...mixture.candidates, candidate] });
}

/** Sends the points of a candidate to their second choice. */
function withoutCandidate<Model>(mixture: Mixture<Model>, dropped: Candidate<Model>): Omit<Mixture<Model>, 'energy'> {
  const { candidates } = mixture;
  const labelling = mixture.labelling.map((label, row) => {
    if (candidates[label - 1] !== dropped) return label;
    let [best, least] = [0, outlierCost(mixture.expectedOutliers)];
    candidates.forEach((other, index) => {
      if (other !== dropped && other.costs[row] < least) [best, least] = [index + 1, other.costs[row]];
    });
    return best;
  });
  return withoutUnused({ ...mixture, labelling });
}

/** The proposals that would save their takers the most. */
function mostPromising<Model>(mixture: Mixture<Model>, proposals: Candidate<Model>[]): Candidate<Model>[] {
  const paid = paidIn(mixture);
  const savingOf = (candidate: Candidate<Model>): number =>
    takersOf(candidate, paid).reduce((sum, row) => sum + paid[row] - candidate.costs[row], 0);
  return proposals
    .map((candidate) => ({ candidate, saving: savingOf(candidate) }))
    .sort((a, b) => b.saving - a.saving)
    .slice(0, TRIALS)
    .map(({ candidate }) => candidate);
}

/** Expansion holds the other models fixed, so it misses a split or a removal that they would adapt to. */
function tryChanges<Model>(
  problem: Problem<Model>,
  start: Mixture<Model>,
  proposals: Candidate<Model>[],
): Mixture<Model> {
  let best = start;
  const attempt = (changed: Omit<Mixture<Model>, 'energy'>): void => {
    const outcome = descend(problem, changed, TRIAL_ALTERNATIONS);
    if (outcome.energy < best.energy) best = outcome;
  };
  for (const candidate of mostPromising(start, proposals)) attempt(withCandidate(best, candidate));
  for (let rank = TRIALS - 1; rank >= 0; rank--) {
    const sizes = groupsOf(best).map((members) => members.length);
    const smallest = best.candidates.map((_, index) => index).sort((a, b) => sizes[a + 1] - sizes[b + 1]);
    if (rank < smallest.length) attempt(withoutCandidate(best, best.candidates[smallest[rank]]));
  }
  return best;
}

/** How many rounds in a row may gain next to nothing. A scene that was solved at once is unlikely to hide more. */
const patienceAfter = (usefulRounds: number): number => Math.min(usefulRounds || Infinity, MOST_IDLE_ROUNDS);

/** Finds the models, their number and their noise. The energy never rises. */
export function pearl<Model>(
  problem: Problem<Model>,
  proposer: Proposer<Model>,
  proposalsPerRound: number,
  monitor: Monitor,
): Search<Model> {
  const { count } = problem;
  let mixture = scored(problem, { candidates: [], labelling: new Int32Array(count), expectedOutliers: count });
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
