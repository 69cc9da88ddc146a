import { Option } from 'commander';
import { z } from 'zod';
import type { ImageRow } from '../../../../db/images.ts';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { byDoubt } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { photosNamed } from '../../../cli/project/lookup.ts';
import {
  addResultFlag,
  type ProjectExport,
  type ProjectRun,
  resultChosen,
  type SetJob,
  withFlags,
  withNames,
} from '../../../cli/project/tool.ts';
import { fileNameOf } from '../../../projects/names.ts';
import {
  isPairMatch,
  MATCH_OPTIONS,
  matchExportOptions,
  type MatchExportOptions,
  matchMode,
  type MatchMode,
  type StoredMatch,
} from '../api.ts';
import { exportMatch } from '../export.ts';
import { handOverAll } from '../hand-over.ts';
import { ownMasksIn } from '../masks.ts';
import { carryToSet, findCommonSubject, matchPair } from '../run.ts';
import { matches } from '../store.ts';

const allOptions = z.object({ ...MATCH_OPTIONS.pair.shape, ...MATCH_OPTIONS.set.shape, ...MATCH_OPTIONS.carry.shape });
const MODE = 'Carry your masks to the rest, find the common subject, or match a pair. (default: as in the app)';

const pairNames = ({ flags }: SetJob): string[] | undefined => z.array(z.string()).optional().parse(flags.pair);

const lastPair = ({ project, set }: SetJob) => matches.results(project, set.id).find(isPairMatch)?.recipe.images;

function modeOf({ project, set, images, flags }: SetJob): MatchMode {
  const chosen = flags.pair ? 'pair' : (matchMode.optional().parse(flags.mode) ?? matches.setup(project, set.id).mode);
  if (chosen) return chosen;
  if (ownMasksIn(project, set.id).length > 0) return 'carry';
  return images.length === 2 ? 'pair' : 'set';
}

/** Returns those that were named, or the set's only two, or the last that were matched. */
function chosenPair(job: SetJob): ImageRow[] {
  const { project, set, images } = job;
  const names = pairNames(job);
  if (!names && images.length === 2) return images;
  const ids = names ? photosNamed(project, names, set.name) : lastPair(job)?.map(({ id }) => id);
  if (ids?.length !== 2) throw new CoalignError('usage', 'name two photographs with --pair');
  return ids.map((id) => project.image(id));
}

function runMode(job: SetJob): Promise<StoredMatch> {
  const { project, engine, set, flags } = job;
  const mode = modeOf(job);
  const stray = Object.keys(flags).find((name) => name in allOptions.shape && !(name in MATCH_OPTIONS[mode].shape));
  if (stray) throw new CoalignError('usage', `the option ${stray} does not apply to the mode ${mode}`);
  const options = withFlags(matches.setup(project, set.id).options[mode], job, MATCH_OPTIONS[mode]);
  if (mode === 'pair') return matchPair(project, engine, chosenPair(job), options);
  return (mode === 'carry' ? carryToSet : findCommonSubject)(project, engine, set.id, options);
}

export const projectRun: ProjectRun = {
  options: [allOptions],
  addFlags: (command) =>
    command
      .addOption(new Option('--mode <name>', MODE).choices(matchMode.options))
      .addOption(new Option('--pair <names...>', 'The file names of two photographs to match.').conflicts('mode'))
      .option('--to-segment', 'Also give the masks to Segment, where there are none of your own.'),

  suits(job) {
    const [names, mode] = [job.images.map(fileNameOf), modeOf(job)];
    if (mode === 'carry') return ownMasksIn(job.project, job.set.id).length > 0;
    if (mode === 'set') return names.length > 2;
    return pairNames(job)?.every((name) => names.includes(name)) ?? (names.length === 2 || Boolean(lastPair(job)));
  },

  async run(job) {
    const match = await runMode(job);
    if (job.flags.toSegment) await handOverAll(job.project, job.engine, match);
    const { verdict, reason } = match.outcome;
    const data = { result: match.id, mode: match.recipe.mode, verdict, reason };
    const summary = verdict ? [`${verdict.padEnd(9)} ${reason}`] : [];
    if (isPairMatch(match)) return { lines: [match.title, ...summary], data };
    const frames = withNames(job, match.outcome.frames.toSorted(byDoubt));
    const lines = frames.map(({ name, verdict, reason }) => `${verdict.padEnd(9)} ${name}  ${reason}`);
    return { lines: [...summary, ...lines], data: { ...data, frames }, partial: frames.some(({ output }) => !output) };
  },
};

export const projectExport: ProjectExport<StoredMatch, MatchExportOptions> = {
  options: matchExportOptions,
  addFlags: addResultFlag,
  subjectOf: (job) => resultChosen(matches, job),
  write: exportMatch,
};
