import { type commonSubjectOperation, frameFiles, type MaskedFrame } from './api/set-masks.ts';
import { eachPhoto } from '../../host/each-photo.ts';
import type { Runner } from '../../host/job.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import type { MiniatureCut } from '../../solvers/cosegmentation/appearance/cut.ts';
import { describePhotograph, type Miniature } from '../../solvers/cosegmentation/appearance/miniature.ts';
import { refineCut } from '../../solvers/cosegmentation/appearance/refine.ts';
import { findCommonSubject } from '../../solvers/cosegmentation/set/common-subject.ts';
import { SUBJECT_VALUES } from '../../solvers/cosegmentation/set/problem.ts';
import { sum } from '../../solvers/statistics.ts';
import {
  BYTES_PER_PIXEL,
  decodeShared,
  maskOf,
  publishSketch,
  reviewOrderOf,
  unreadFrame,
  writeMiniature,
} from './frames.ts';

/** The progress at which solving begins and ends. */
const [SOLVING, REFINING] = [0.2, 0.65];

/** Each photograph is decoded twice, so that only those being worked on are in memory at their full size. */
export const runCommonSubject: Runner<typeof commonSubjectOperation> = async (
  { files, miniatures: writesSmall },
  options,
  job,
) => {
  job.out.reserve(...files.map((_, index) => frameFiles(index + 1).mask));
  const items = files.map((file) => ({ file }));

  using arena = new Arena();
  using describing = job.tasks(describePhotograph, undefined);
  const read = await eachPhoto<{ file: string }, Miniature | string>(
    items,
    job,
    {
      verb: 'Reading',
      needed: 2,
      bytesPerPixel: BYTES_PER_PIXEL,
      failed: (_, message) => message,
      span: [0, SOLVING],
      delivers: false,
    },
    async ({ file }, _, monitor) => {
      using own = new Arena();
      return await describing.start(arena, await decodeShared(own, file), monitor);
    },
  );
  const members = [...read.keys()].filter((index) => typeof read[index] !== 'string');
  const miniatures = read.filter((each) => typeof each !== 'string');
  const onCut = (member: number, cut: MiniatureCut): void => publishSketch(job, members[member], cut);
  const { cuts, judgements, ...summary } = job.solve(() =>
    findCommonSubject(
      arena,
      { miniatures, options, seed: job.seed, onCut },
      job.stage('Finding the subject', SOLVING, REFINING),
    ),
  );

  using refining = job.tasks(refineCut, { values: SUBJECT_VALUES, options });
  const energies = files.map(() => 0);
  const frames = await eachPhoto(
    items,
    job,
    {
      verb: 'Refining',
      needed: files.length,
      bytesPerPixel: BYTES_PER_PIXEL,
      failed: ({ file }, message) => unreadFrame(file, message),
      span: [REFINING, 1],
    },
    async ({ file }, index, monitor): Promise<MaskedFrame> => {
      if (typeof read[index] === 'string') return unreadFrame(file, read[index]);
      using own = new Arena();
      const member = members.indexOf(index);
      const { labels, energy } = await refining.start(
        own,
        { photo: await decodeShared(own, file), cut: cuts[member] },
        monitor,
      );
      const [mask, output] = [maskOf(own, labels), frameFiles(index + 1).mask];
      await writeLabels(job.out, output, mask);
      if (writesSmall) await writeMiniature(job, index, labels);
      energies[index] = energy;
      return { file, ...judgements[member], coverage: mask.coverage, output };
    },
  );
  if (summary.verdict === 'unrelated') job.warn(summary.reason);
  return { ...summary, frames, reviewOrder: reviewOrderOf(frames), energy: sum(energies) };
};
