import type { PairVerdict } from '../../../tools/match/api/pair.ts';
import { Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import { subjectSimilarity, type MaskJudgement, judgeMask } from '../appearance/confidence.ts';
import { unariesFromPartners, findByConsensus, type Neighbourhood, neighbourhoodOf } from './consensus.ts';
import { findBySdp } from './sdp.ts';
import { type SetSolution, type SetProblem, SUBJECT_VALUES } from './problem.ts';

const METHODS = { consensus: findByConsensus, sdp: findBySdp };

/** The photographs have a subject in common if half of them reach this similarity to their partners' subject. */
const RELATED = 0.85;

const judgeByPartners = defineTask('judgeByPartners', () => (own: Neighbourhood & { labels: Uint8Array }) => {
  using scratch = new Arena();
  const unaries = unariesFromPartners(scratch, own);
  return {
    isRelated: subjectSimilarity(unaries, own.labels, SUBJECT_VALUES) >= RELATED,
    judgement: judgeMask(unaries, own.labels, SUBJECT_VALUES, 'the subject of the others'),
  };
});

export interface CommonSubject extends SetSolution {
  judgements: MaskJudgement[];
  verdict: PairVerdict;
  reason: string;
}

/**
 * Cosegments two photographs or more with no marks: each gets a mask of the subject at its miniature's size, and a
 * verdict on how far to trust it. `options.method` is `consensus`, which is iterated GrabCut with the other photographs
 * as training examples, or `sdp`, which is Wang et al.'s discriminative clustering. Only the latter uses the seed.
 * The masks' costs are in `arena`.
 */
export function findCommonSubject(arena: Arena, problem: SetProblem, monitor: Monitor): CommonSubject {
  const solution = METHODS[problem.options.method](arena, problem, during(monitor, 0, 0.85));
  const { cuts } = solution;
  const labels = cuts.map(({ data }) => data);
  const inputs = labels.map((own, index) => ({ ...neighbourhoodOf(problem.miniatures, labels, index), labels: own }));
  const judged = runTasks(arena, judgeByPartners, undefined, inputs, during(monitor, 0.85, 1));
  const judgements = judged.map(({ judgement }) => judgement);
  const related = judged.filter(({ isRelated }) => isRelated).length;

  if (2 * related <= cuts.length) {
    const reason = 'The photographs seem to have no subject in common.';
    const doubted = judgements.map((own): MaskJudgement =>
      own.verdict === 'aligned' ? { ...own, verdict: 'doubtful', reason } : own,
    );
    return { ...solution, judgements: doubted, verdict: 'unrelated', reason };
  }
  const sure = judgements.filter(({ verdict }) => verdict === 'aligned').length;
  const reason = `The subject is clear in ${sure === cuts.length ? 'all' : `${sure} of the`} ${cuts.length} photographs.`;
  return { ...solution, judgements, verdict: 2 * sure >= cuts.length ? 'matched' : 'doubtful', reason };
}
