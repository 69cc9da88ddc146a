// The common subject by consensus. Each photograph's most salient thing is cut out; then each is cut again with a few
// of the others as its examples, until the masks settle. What only one photograph has finds no support, and drops out.
import type { MaskOptions } from '../../../tools/match/api/set-masks.ts';
import { Arena, defineTask, TaskGroup, threadCount } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { cutMiniature } from '../appearance/cut.ts';
import { type AppearanceUnaries, unariesFrom, exampleOf, saliencyCosts } from '../appearance/unaries.ts';
import { type Miniature, revivedMiniature } from '../appearance/miniature.ts';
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

/** A photograph and its partners as they are now cut. It has none before the first cut. */
export interface Neighbourhood {
  miniature: Miniature;
  partners: { miniature: Miniature; labels: Uint8Array }[];
}

export const neighbourhoodOf = (miniatures: Miniature[], labels: Uint8Array[], index: number): Neighbourhood => ({
  miniature: miniatures[index],
  partners:
    labels.length > 0
      ? partnersOf(index, labels.length).map((other) => ({ miniature: miniatures[other], labels: labels[other] }))
      : [],
});

export function unariesFromPartners(arena: Arena, { miniature, partners }: Neighbourhood): AppearanceUnaries {
  using scratch = new Arena();
  const examples = partners.map((partner) => ({
    ...exampleOf(scratch, revivedMiniature(partner.miniature), partner.labels, SUBJECT_VALUES),
    saliencies: [0, 1],
  }));
  return unariesFrom(arena, revivedMiniature(miniature), examples, SUBJECT_VALUES, unmonitored);
}

/** Returns a photograph's new labels and the share of them that changed, and overwrites its costs. */
const cutByPartners = defineTask(
  'cutByPartners',
  (options: MaskOptions) =>
    (own: Neighbourhood & { costs: Field; before?: Uint8Array }, { monitor }) => {
      using scratch = new Arena();
      const miniature = revivedMiniature(own.miniature);
      const unaries =
        own.partners.length > 0 ? unariesFromPartners(scratch, own).costs : saliencyCosts(scratch, miniature);
      const { data, costs } = cutMiniature(scratch, miniature, unaries, SUBJECT_VALUES, options, monitor);
      Field.of(own.costs).set(costs);
      const { before = data } = own;
      let changed = 0;
      for (let pixel = 0; pixel < data.length; pixel++) changed += before[pixel] ^ data[pixel];
      return { data, changed: changed / data.length };
    },
);

/** Cuts are passed on after this many for each thread, so that a large set shows its progress. */
const CUTS_PER_THREAD = 16;

export function findByConsensus(
  arena: Arena,
  { miniatures, options, onCut }: SetProblem,
  monitor: Monitor,
): SetSolution {
  using group = new TaskGroup(cutByPartners, options);
  const [count, batch] = [miniatures.length, CUTS_PER_THREAD * threadCount()];
  const costs = miniatures.map(({ width, height }) => Field.zeros(arena, width * height, SUBJECT_VALUES.length));
  const cuts: SetSolution['cuts'] = [];
  const trace: number[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    // Every photograph learns from the others' masks of the round before, so that none is favoured by its place.
    const labels = cuts.map(({ data }) => data);
    const inputs = costs.map((own, index) => ({
      ...neighbourhoodOf(miniatures, labels, index),
      costs: own,
      before: labels.at(index),
    }));
    let changes = 0;
    for (let first = 0; first < count; first += batch) {
      const [from, to] = [first, Math.min(first + batch, count)].map((done) => (round + done / count) / (ROUNDS + 1));
      group
        .map(arena, inputs.slice(first, first + batch), during(monitor, from, to))
        .forEach(({ data, changed }, place) => {
          const index = first + place;
          cuts[index] = { width: miniatures[index].width, height: miniatures[index].height, data, costs: costs[index] };
          changes += changed;
          onCut?.(index, cuts[index]);
        });
    }
    if (round === 0) continue;
    trace.push(changes / count);
    if (changes / count <= SETTLED) return { cuts, trace, stopReason: 'converged' };
  }
  return { cuts, trace, stopReason: 'iteration-limit' };
}
