// The common subject by consensus. Each photograph's most salient thing is cut out; then each is cut again with a few
// of the others as its examples, until the masks settle. What only one photograph has finds no support, and drops out.
import { Arena } from '../../../parallel/index.ts';
import type { Field } from '../../crf/index.ts';
import type { Monitor } from '../../monitor.ts';
import { type MiniatureCut, cutMiniature } from '../appearance/cut.ts';
import { type AppearanceUnaries, unariesFrom, exampleOf, saliencyCosts } from '../appearance/unaries.ts';
import type { Miniature } from '../appearance/miniature.ts';
import { type SetSolution, type SetProblem, SUBJECT_VALUES } from './problem.ts';

/** The number is fixed, so that time is linear in the size of the set. */
const PARTNERS = 5;
const ROUNDS = 3;
/** The masks have settled when no more than this share of the pixels changes in a round. */
const SETTLED = 0.003;

/** The photographs next to this one, which are often the most alike, and others spread round the set. */
export function partnersOf(index: number, count: number): number[] {
  const partners = Math.min(PARTNERS, count - 1);
  const offsetOf = (step: number): number => 1 + Math.round((step * (count - 2)) / Math.max(partners - 1, 1));
  return Array.from({ length: partners }, (_, step) => (index + offsetOf(step)) % count);
}

/** What a photograph's partners, as they are now cut, say of it. */
export function unariesFromPartners(
  arena: Arena,
  miniatures: Miniature[],
  cuts: MiniatureCut[],
  index: number,
): AppearanceUnaries {
  using scratch = new Arena();
  const examples = partnersOf(index, cuts.length).map((other) => ({
    ...exampleOf(scratch, miniatures[other], cuts[other].data, SUBJECT_VALUES),
    saliencies: [0, 1],
  }));
  return unariesFrom(arena, miniatures[index], examples, SUBJECT_VALUES, () => undefined);
}

function changedShare(before: Uint8Array, after: Uint8Array): number {
  let changed = 0;
  for (let pixel = 0; pixel < before.length; pixel++) changed += before[pixel] ^ after[pixel];
  return changed / before.length;
}

export function findByConsensus(
  arena: Arena,
  { miniatures, options, onCut }: SetProblem,
  monitor: Monitor,
): SetSolution {
  const cuts: MiniatureCut[] = [];
  const recut = (round: number, index: number, costsIn: (scratch: Arena) => Field): void => {
    using scratch = new Arena();
    const pause = (): void => monitor((round + index / miniatures.length) / (ROUNDS + 1));
    const cut = cutMiniature(scratch, miniatures[index], costsIn(scratch), SUBJECT_VALUES, options, pause);
    cuts[index] = { ...cut, costs: round === 0 ? cut.costs.clone(arena) : cuts[index].costs.set(cut.costs) };
    onCut?.(index, cuts[index]);
  };
  miniatures.forEach((miniature, index) => recut(0, index, (scratch) => saliencyCosts(scratch, miniature)));

  const trace: number[] = [];
  for (let round = 1; round <= ROUNDS; round++) {
    // Every photograph learns from the others' masks of the round before, so that none is favoured by its place.
    const before = [...cuts];
    for (const index of cuts.keys())
      recut(round, index, (scratch) => unariesFromPartners(scratch, miniatures, before, index).costs);
    trace.push(cuts.reduce((sum, { data }, index) => sum + changedShare(before[index].data, data), 0) / cuts.length);
    if (trace[round - 1] <= SETTLED) return { cuts, trace, stopReason: 'converged' };
  }
  return { cuts, trace, stopReason: 'iteration-limit' };
}
