import { expect, test } from 'vitest';
import { commonSubjectOptions } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { miniatureOf } from '../../../../native-worker/solvers/cosegmentation/appearance/miniature.ts';
import { findCommonSubject } from '../../../../native-worker/solvers/cosegmentation/set/common-subject.ts';
import { partnersOf } from '../../../../native-worker/solvers/cosegmentation/set/consensus.ts';
import { indicatorsOf } from '../../../../native-worker/solvers/cosegmentation/appearance/planes.ts';
import { blocksOf, clusteringEnergy } from '../../../../native-worker/solvers/cosegmentation/set/sdp.ts';
import { resizeLabels } from '../../../../native-worker/solvers/imaging/resize.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { overlap } from '../../../support/masks.ts';
import { subjectPhoto, subjectSet } from '../../../support/subjects.ts';

function solve(scenes, options = {}) {
  using arena = new Arena();
  const miniatures = scenes.map(({ photo }) => miniatureOf(arena, photo));
  const found = findCommonSubject(
    arena,
    { miniatures, options: commonSubjectOptions.parse(options), seed: 0 },
    unmonitored,
  );
  return { ...found, overlaps: found.cuts.map(({ data }, index) => overlap(data, 1, scenes[index].mask.data)) };
}

const SMALL = { width: 120, height: 90 };
const plain = (colour) => [colour, colour];

test('finds the common subject, and leaves out a thing as prominent that only one photograph has', () => {
  const scenes = subjectSet(4, SMALL);
  scenes[0] = subjectPhoto({ ...SMALL, x: 0.3, radius: 0.24 });
  const stranger = subjectPhoto({ ...SMALL, x: 0.72, radius: 0.24, colours: plain([240, 240, 90]) });
  stranger.mask.data.forEach((inside, pixel) => {
    if (inside) scenes[0].photo.data.set(stranger.photo.data.subarray(3 * pixel, 3 * pixel + 3), 3 * pixel);
  });
  const { overlaps, verdict, judgements } = solve(scenes);
  expect(Math.min(...overlaps)).toBeGreaterThan(0.95);
  expect(verdict).toBe('matched');
  expect(judgements.map((each) => each.verdict)).toEqual(Array(4).fill('aligned'));
});

test('says which photograph lacks the subject', () => {
  const { verdict, judgements } = solve([
    ...subjectSet(3, SMALL),
    subjectPhoto({ ...SMALL, radius: 0, background: 3 }),
  ]);
  expect(judgements.map((each) => each.verdict)).toEqual(['aligned', 'aligned', 'aligned', 'failed']);
  expect(verdict).toBe('matched');
});

test('says when there is nothing in common', () => {
  const colours = [
    [240, 40, 40],
    [240, 240, 90],
    [40, 40, 230],
  ];
  const scenes = colours.map((colour, index) =>
    subjectPhoto({ ...SMALL, colours: plain(colour), background: index, skin: index }),
  );
  const { verdict, judgements } = solve(scenes);
  expect(verdict).toBe('unrelated');
  expect(judgements.map((each) => each.verdict)).not.toContain('aligned');
});

test('the SDP finds a planted subject, at about its energy, with a bound below both', () => {
  using arena = new Arena();
  const scenes = subjectSet(3, { ...SMALL, radius: 0.4 });
  const options = commonSubjectOptions.parse({ method: 'sdp', rank: 32 });
  const { overlaps, trace, lowerBound } = solve(scenes, options);
  expect(Math.min(...overlaps)).toBeGreaterThan(0.85);

  const miniatures = scenes.map(({ photo }) => miniatureOf(arena, photo));
  const blocks = blocksOf(miniatures);
  const energy = clusteringEnergy(arena, { miniatures, options, seed: 0 }, blocks, unmonitored);
  const truth = Uint8Array.from(blocks.flatMap((block, index) => [...resizeLabels(scenes[index].mask, block).data]));
  const [planted, empty] = [truth, truth.map(() => 0)].map((labels) =>
    energy.ofRounded(indicatorsOf(arena, labels, [0, 1])),
  );
  expect(planted).toBeLessThan(empty);
  expect(trace.at(-1)).toBeLessThan(planted + 0.05 * (empty - planted));
  expect(lowerBound).toBeLessThanOrEqual(Math.min(planted, trace.at(-1)));
});

test('a photograph has at most five partners, all different, and is itself a partner to as many', () => {
  for (const count of [2, 3, 6, 7, 100]) {
    const lists = Array.from({ length: count }, (_, index) => partnersOf(index, count));
    const expected = Math.min(5, count - 1);
    lists.forEach((partners, index) => {
      expect(new Set([index, ...partners]).size).toBe(expected + 1);
      expect(lists.filter((others) => others.includes(index))).toHaveLength(expected);
    });
  }
});

test('takes pictures that are flat, grey or a few pixels across', () => {
  const flat = (width, height, channels) => ({
    photo: { width, height, channels, data: new Uint8Array(width * height * channels).fill(80) },
    mask: { data: [] },
  });
  for (const method of ['consensus', 'sdp']) {
    const { verdict, judgements } = solve([flat(1, 1, 3), flat(40, 2, 1), flat(30, 20, 4)], { method, rank: 16 });
    expect(verdict).toBe('unrelated');
    for (const { confidence } of judgements) expect(confidence).toBeLessThan(0.65);
  }
});
