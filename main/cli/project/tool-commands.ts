import { join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import type { SetRow } from '../../../db/sets.ts';
import { inputError, isInputError } from '../../../native-worker/api/errors.ts';
import { faultIn } from '../../api/name-patterns.ts';
import { optionsAmong } from '../../api/options.ts';
import { localEngine } from '../../projects/local-engine.ts';
import { freeName, safeName } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { imagesInUse } from '../../projects/tool-store.ts';
import { builtInPresets, presetNamed } from '../../tools/presets.ts';
import { addOptionFlags, parseWhole } from '../flags.ts';
import { EXIT } from '../exit-codes.ts';
import { MAX_THREADS } from '../solver-command.ts';
import { clearProgress, progressDisplay, warn } from '../terminal.ts';
import { openCurrent, setNamed } from './lookup.ts';
import { printJson, printList } from './output.ts';
import type { ProjectCommands, RunReport, SetJob } from './tool.ts';

export type ProjectTool = ProjectCommands & { name: string };

interface SetFlags {
  set?: string;
  threads?: number;
  seed?: number;
  result?: number;
  json?: boolean;
  quiet?: boolean;
}

function chooseSets(project: Project, { set: name, result }: SetFlags, suits: (set: SetRow) => boolean): SetRow[] {
  if (name !== undefined) return [setNamed(project, name)];
  if (result !== undefined) return [project.set(project.result(result).setId)];
  const chosen = project.sets.all().filter(suits);
  if (chosen.length === 0) throw inputError(project.folder, 'no set has anything for this command to work on');
  return chosen;
}

/** Among several sets, one that can't be done fails alone. */
async function forEachSet(
  path: string,
  command: Command,
  suits: (job: SetJob) => boolean,
  work: (job: SetJob, isOnly: boolean) => Promise<RunReport>,
): Promise<void> {
  const { threads, seed, json, quiet } = command.opts<SetFlags>();
  const typed = Object.entries(command.opts()).filter(([flag]) => command.getOptionValueSource(flag) === 'cli');
  const flags = Object.fromEntries(typed);
  const engine = localEngine({ threads, seed }, quiet ? undefined : progressDisplay());
  using project = await openCurrent(path, engine, quiet);
  const jobOn = (set: SetRow): SetJob => ({ project, engine, set, images: imagesInUse(project, set.id), flags });
  const sets = chooseSets(project, flags, (set) => suits(jobOn(set)));
  const reports: object[] = [];
  for (const set of sets) {
    try {
      const { lines, data, partial } = await work(jobOn(set), sets.length === 1);
      clearProgress();
      if (partial) process.exitCode = EXIT.partial;
      reports.push({ set: set.name, ...data });
      if (!json && !quiet) printList([set.name, ...lines]);
    } catch (error) {
      if (sets.length === 1 || !isInputError(error)) throw error;
      warn(error.message);
      process.exitCode = EXIT.partial;
    }
  }
  if (reports.length === 0) process.exitCode = EXIT.failed;
  if (json) printJson({ sets: reports });
}

const withSetFlags = (command: Command): Command =>
  command
    .option('--set <name>', 'The set to work on. (default: all that suit the tool)')
    .option('--threads <count>', 'How many threads to use. (default: all cores)', parseWhole(1, MAX_THREADS))
    .option('--json', 'Print the result as JSON.')
    .option('--quiet', 'Print nothing but errors.');

export function runWith({ name, projectRun: tool }: ProjectTool, path: string): Command {
  const command = withSetFlags(new Command(name));
  tool.addFlags(command.option('--seed <number>', 'Seeds every random choice.', parseWhole(0), 0));
  for (const options of tool.options) addOptionFlags(command, options);
  return command.action(() =>
    forEachSet(path, command, tool.suits, (job) => {
      job.project.checkWritable();
      return tool.run(job);
    }),
  );
}

interface ExportFlags extends SetFlags {
  out: string;
  replace?: boolean;
  stale?: boolean;
  preset?: string;
  names?: string;
}

function parsePattern(pattern: string): string {
  const fault = faultIn(pattern);
  if (fault) throw new InvalidArgumentError(fault);
  return pattern;
}

/** A preset may have turned a switch either way. */
const oppositeOf = (flag: Option): Option =>
  new Option(`--${flag.negate ? flag.name().slice('no-'.length) : `no-${flag.name()}`}`).hideHelp();

export function exportWith({ name: toolName, projectExport: tool }: ProjectTool, path: string): Command {
  const presets = builtInPresets(toolName).map(({ name }) => name);
  const command = withSetFlags(new Command(toolName))
    .requiredOption('--out <folder>', 'Where to write; created if missing. Several sets get a folder each.')
    .option('--replace', 'Replace files of the same name, other than originals, instead of numbering the new ones.')
    .option('--stale', 'Export even work whose photographs have changed since, with a warning and status 3.')
    .option('--preset <name>', `Start from a preset saved in the app, or from one of: ${presets.join(', ')}.`)
    .option(
      '--names <pattern>',
      'Name each photograph’s files, with {name}, {n}, {set}, {date} and {time}.',
      parsePattern,
    );
  const shared = command.options.length;
  tool.addFlags?.(command);
  addOptionFlags(command, tool.options);
  for (const flag of command.options.slice(shared)) if (!flag.required) command.addOption(oppositeOf(flag));
  const folders = new Set<string>();
  const suits = (job: SetJob): boolean => tool.suits?.(job) ?? tool.subjectOf(job) !== undefined;
  return command.action(({ out, replace = false, stale = false, preset = 'Default', names, quiet }: ExportFlags) =>
    forEachSet(path, command, suits, async (job, isOnly) => {
      const own = freeName(safeName(job.set.name), (name) => folders.has(name.toLowerCase()));
      folders.add(own.toLowerCase());
      const { options, pattern } = presetNamed(job.project, toolName, preset);
      const target = {
        folder: resolve(out, isOnly ? '' : own),
        pattern: names ?? pattern,
        mayReplace: () => replace,
        mayBeStale: () => stale,
      };
      const subject = tool.subjectOf(job);
      if (subject === undefined) throw inputError(job.set.name, `it has no result of ${toolName} yet`);
      const chosen = tool.options.parse(optionsAmong({ ...options, ...job.flags }, tool.options));
      const report = await tool.write(job.project, job.engine, subject, chosen, target, job.flags);
      if (!quiet) report.warnings.forEach(warn);
      return { lines: report.files.map((file) => join(report.folder, file)), data: report, partial: report.partial };
    }),
  );
}

type CommandMaker = (tool: ProjectTool, path: string) => Command;

/** `NAME PROJECT TOOL FLAGS...`. Commander can't put an argument before a subcommand, so the rest is parsed apart. */
function byTool(tools: ProjectTool[], name: string, description: string, commandFor: CommandMaker): Command {
  const helpFor = (tool: ProjectTool): string =>
    commandFor(tool, '').name(`coalign project ${name} <project> ${tool.name}`).helpInformation();
  return new Command(name)
    .description(description)
    .argument('<project>', 'The project’s folder.')
    .addArgument(new Argument('<tool>', 'Whose flags follow.').choices(tools.map((tool) => tool.name)))
    .argument('[flags...]')
    .allowUnknownOption()
    .addHelpText('after', () => `\n${tools.map(helpFor).join('\n')}`)
    .action(async (path: string, toolName: string, flags: string[]) => {
      const [tool] = tools.filter((each) => each.name === toolName);
      await commandFor(tool, path).exitOverride().parseAsync(flags, { from: 'user' });
    });
}

export const toolCommands = (tools: ProjectTool[]): Command[] => [
  byTool(tools, 'run', 'Run a tool as it was set up in the app, and keep the result in the project', runWith),
  byTool(tools, 'export', 'Write out a tool’s results', exportWith),
];
