import { basename } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import { type commonSubjectOperation, frameFiles, type MaskedFrame } from './api/set-masks.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import type { MiniatureCut } from '../../solvers/cosegmentation/appearance/cut.ts';
import { miniatureOf } from '../../solvers/cosegmentation/appearance/miniature.ts';
import { refineToFullSize } from '../../solvers/cosegmentation/appearance/refine.ts';
import { findCommonSubject } from '../../solvers/cosegmentation/set/common-subject.ts';
import { SUBJECT_VALUES } from '../../solvers/cosegmentation/set/problem.ts';
import type { Monitor } from '../../solvers/monitor.ts';
import { eachAlone } from '../segment/refine-inputs.ts';
import { maskOf, publishSketch, reviewOrderOf, unreadFrame, writeMiniature } from './frames.ts';
import type { Runner } from '../../host/job.ts';

/** The progress at which solving begins and ends. */
const [SOLVING, REFINING] = [0.2, 0.65];

/** Each photograph is decoded twice, so that only one is ever in memory at its full size. */
export const runCommonSubject: Runner<typeof commonSubjectOperation> = async (
  { files, miniatures: writesSmall },
  options,
  job,
) => {
  job.out.reserve(...files.map((_, index) => frameFiles(index + 1).mask));
  const stageOf = (verb: string, index: number, from: number, to: number): Monitor => {
    const step = (to - from) / files.length;
    const monitor = job.stage(`${verb} ${basename(files[index])}`, from + index * step, from + (index + 1) * step);
    monitor(0);
    return monitor;
  };

  using arena = new Arena();
  const read = await eachAlone(files, 2, job, async (file, index) => {
    stageOf('Reading', index, 0, SOLVING);
    const photo = await decodePhoto(file);
    return { index, miniature: job.solve(() => miniatureOf(arena, photo)) };
  });
  const members = read.flatMap((each) => (each instanceof CoalignError ? [] : [each]));
  const miniatures = members.map(({ miniature }) => miniature);
  const onCut = (member: number, cut: MiniatureCut): void => publishSketch(job, members[member].index, cut);
  const { cuts, judgements, ...summary } = job.solve(() =>
    findCommonSubject(
      arena,
      { miniatures, options, seed: job.seed, onCut },
      job.stage('Finding the subject', SOLVING, REFINING),
    ),
  );

  const frames: MaskedFrame[] = [];
  let energy = 0;
  for (const [index, outcome] of read.entries()) {
    if (outcome instanceof CoalignError) {
      frames.push(unreadFrame(files[index], outcome));
      continue;
    }
    const [file, member] = [files[index], members.indexOf(outcome)];
    const monitor = stageOf('Refining', index, REFINING, 1);
    const photo = await decodePhoto(file);
    const sharp = job.solve(() => refineToFullSize(photo, cuts[member], SUBJECT_VALUES, options, monitor));
    const [mask, output] = [maskOf(sharp.labels), frameFiles(index + 1).mask];
    await writeLabels(job.out, output, mask);
    if (writesSmall) await writeMiniature(job, index, sharp.labels);
    frames.push({ file, ...judgements[member], coverage: mask.coverage, output });
    energy += sharp.energy;
  }
  if (summary.verdict === 'unrelated') job.warn(summary.reason);
  return { ...summary, frames, reviewOrder: reviewOrderOf(frames), energy };
};
