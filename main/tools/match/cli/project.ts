import { Option } from 'commander';
import { z } from 'zod';
import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { byDoubt } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { isPairMatch, type Match, MATCH_OPTIONS, matchExportOptions, type MatchMode, matchMode } from '../api.ts';
import { optionsAmong } from '../../../api/options.ts';
import { exportMatch } from '../export.ts';
import { handOverAll } from '../hand-over.ts';
import { ownMasksIn } from '../masks.ts';
import { loadSetup, matchesIn } from '../results.ts';
import { carryToSet, findCommonSubject, imagesInUse, matchPair } from '../run.ts';
import { fileNameOf } from '../../../projects/names.ts';
import type { Project } from '../../../projects/project.ts';
import { addOptionFlags, parseWhole } from '../../../cli/flags.ts';
import { photosNamed } from '../../../cli/project/lookup.ts';
import type { ProjectTool, RunReport, SetJob } from '../../../cli/project/tool.ts';

const allOptions = z.object({ ...MATCH_OPTIONS.pair.shape, ...MATCH_OPTIONS.set.shape, ...MATCH_OPTIONS.carry.shape });

const pairNames = ({ pair }: SetJob['flags']): string[] | undefined => z.array(z.string()).optional().parse(pair);

function modeOf(project: Project, setId: number, flags: SetJob['flags']): MatchMode {
  const chosen = pairNames(flags) ? 'pair' : (matchMode.optional().parse(flags.mode) ?? loadSetup(project, setId).mode);
  if (chosen) return chosen;
  if (ownMasksIn(project, setId).length > 0) return 'carry';
  return imagesInUse(project, setId).length === 2 ? 'pair' : 'set';
}

/** Those named, or the set's only two, or the last that were matched. */
function chosenPair({ project, set, flags }: SetJob) {
  const names = pairNames(flags);
  const images = imagesInUse(project, set.id);
  if (!names && images.length === 2) return images;
  const last = matchesIn(project, set.id).find(isPairMatch)?.recipe.images;
  const ids = names ? photosNamed(project, names, set.name) : last?.map(({ id }) => id);
  if (ids?.length !== 2) throw new CoalignError('usage', 'name two photographs with --pair');
  return ids.map((id) => project.image(id));
}

function run(job: SetJob): Promise<Match> {
  const { project, engine, set, flags } = job;
  const mode = modeOf(project, set.id, flags);
  const stray = Object.keys(flags).find((name) => name in allOptions.shape && !(name in MATCH_OPTIONS[mode].shape));
  if (stray) throw new CoalignError('usage', `the option ${stray} does not apply to the mode ${mode}`);
  const options = { ...loadSetup(project, set.id).options[mode], ...optionsAmong(flags, MATCH_OPTIONS[mode]) };
  if (mode === 'carry') return carryToSet(project, engine, set.id, options);
  if (mode === 'pair') return matchPair(project, engine, chosenPair(job), options);
  return findCommonSubject(project, engine, set.id, imagesInUse(project, set.id), options);
}

function reportOn(project: Project, match: Match): RunReport {
  const { verdict, reason } = match.outcome;
  const data = { result: match.id, mode: match.recipe.mode, verdict, reason };
  const summary = verdict ? [`${verdict.padEnd(9)} ${reason}`] : [];
  if (isPairMatch(match)) return { lines: [match.title, ...summary], data, partial: false };
  const frames = match.outcome.frames
    .toSorted(byDoubt)
    .map((frame) => ({ name: fileNameOf(project.image(frame.imageId)), ...frame }));
  const lines = frames.map(({ name, verdict, reason }) => `${verdict.padEnd(9)} ${name}  ${reason}`);
  return { lines: [...summary, ...lines], data: { ...data, frames }, partial: frames.some(({ output }) => !output) };
}

const chosenResult = (project: Project, setId: number, { result }: SetJob['flags']): Match | undefined =>
  matchesIn(project, setId).find(({ id }) => result === undefined || id === result);

export const matchTool: ProjectTool = {
  name: 'match',
  canRun(project, { id }, flags) {
    const names = imagesInUse(project, id).map(fileNameOf);
    const mode = modeOf(project, id, flags);
    if (mode === 'carry') return ownMasksIn(project, id).length > 0;
    if (mode === 'set') return names.length > 2;
    return (
      pairNames(flags)?.every((name) => names.includes(name)) ??
      (names.length === 2 || matchesIn(project, id).some(isPairMatch))
    );
  },
  canExport: (project, { id }, flags) => chosenResult(project, id, flags) !== undefined,

  addRunFlags(command) {
    const help = 'Carry your masks to the rest, find the common subject, or match a pair. (default: as in the app)';
    command
      .addOption(new Option('--mode <name>', help).choices(matchMode.options))
      .addOption(new Option('--pair <names...>', 'The file names of two photographs to match.').conflicts('mode'))
      .option('--to-segment', 'Also give the masks to Segment, where there are none of your own.');
    addOptionFlags(command, allOptions);
  },

  addExportFlags(command) {
    command.option('--result <id>', 'One result, as `list` numbers them. (default: the newest)', parseWhole(1));
    addOptionFlags(command, matchExportOptions);
  },

  async run(job) {
    const match = await run(job);
    if (job.flags.toSegment) await handOverAll(job.project, job.engine, match);
    return reportOn(job.project, match);
  },

  export({ project, engine, set, flags }, target) {
    const match = chosenResult(project, set.id, flags);
    if (!match) throw inputError(set.name, 'it has no such result of Match');
    return exportMatch(
      project,
      engine,
      match,
      matchExportOptions.parse(optionsAmong(flags, matchExportOptions)),
      target,
    );
  },
};
