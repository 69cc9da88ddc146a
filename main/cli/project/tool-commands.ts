import { join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import type { SetRow } from '../../../db/sets.ts';
import { inputError, isInputError } from '../../../native-worker/api/errors.ts';
import { faultIn } from '../../api/name-patterns.ts';
import { builtInPresets } from '../../api/presets.ts';
import { localEngine } from '../../projects/local-engine.ts';
import { freeName, safeName } from '../../projects/names.ts';
import { presetNamed } from '../../tools/presets.ts';
import type { Project } from '../../projects/project.ts';
import { parseWhole } from '../flags.ts';
import { EXIT, MAX_THREADS } from '../solver-command.ts';
import { clearProgress, progressDisplay, warn } from '../terminal.ts';
import { alignTool } from '../../tools/align/cli/project.ts';
import { depthTool } from '../../tools/depth/cli/project.ts';
import { findTool } from '../../tools/find/cli/project.ts';
import { openCurrent, setNamed } from './lookup.ts';
import { landmarksTool } from '../../tools/landmarks/cli/project.ts';
import { matchTool } from '../../tools/match/cli/project.ts';
import { printJson, printList } from './output.ts';
import { restoreTool } from '../../tools/restore/cli/project.ts';
import { segmentTool } from '../../tools/segment/cli/project.ts';
import { structuresTool } from '../../tools/structures/cli/project.ts';
import type { ProjectTool, SetJob } from './tool.ts';

const TOOLS: ProjectTool[] = [
  alignTool,
  findTool,
  segmentTool,
  matchTool,
  structuresTool,
  depthTool,
  restoreTool,
  landmarksTool,
];

interface SetFlags {
  set?: string;
  threads?: number;
  seed?: number;
  json?: boolean;
  quiet?: boolean;
}

function chooseSets(project: Project, name: string | undefined, suits: (set: SetRow) => boolean): SetRow[] {
  if (name !== undefined) return [setNamed(project, name)];
  const chosen = project.sets.all().filter(suits);
  if (chosen.length === 0) throw inputError(project.folder, 'no set has anything for this command to work on');
  return chosen;
}

/** Among several sets, one that can't be done fails alone. */
async function forEachSet(
  path: string,
  command: Command,
  suits: ProjectTool['canExport'],
  work: (job: SetJob, isOnly: boolean) => Promise<{ lines: string[]; data: object }>,
): Promise<void> {
  const { set: name, threads, seed, json, quiet } = command.opts<SetFlags>();
  const typed = Object.entries(command.opts()).filter(([flag]) => command.getOptionValueSource(flag) === 'cli');
  const flags = Object.fromEntries(typed);
  const engine = localEngine({ threads, seed }, quiet ? undefined : progressDisplay());
  using project = await openCurrent(path, engine, quiet);
  const sets = chooseSets(project, name, (set) => suits(project, set, flags));
  const reports: object[] = [];
  for (const set of sets) {
    try {
      const { lines, data } = await work({ project, engine, set, flags }, sets.length === 1);
      clearProgress();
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

function runWith(tool: ProjectTool, path: string): Command {
  const command = withSetFlags(new Command(tool.name)).option(
    '--seed <number>',
    'Seeds every random choice.',
    parseWhole(0),
    0,
  );
  tool.addRunFlags(command);
  return command.action(() =>
    forEachSet(path, command, tool.canRun, async (job) => {
      const report = await tool.run(job);
      if (report.partial) process.exitCode = EXIT.partial;
      return report;
    }),
  );
}

interface ExportFlags extends SetFlags {
  out: string;
  replace?: boolean;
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

function exportWith(tool: ProjectTool, path: string): Command {
  const presets = builtInPresets(tool.name).map(({ name }) => name);
  const command = withSetFlags(new Command(tool.name))
    .requiredOption('--out <folder>', 'Where to write; created if missing. Several sets get a folder each.')
    .option('--replace', 'Replace files of the same name, other than originals, instead of numbering the new ones.')
    .option('--preset <name>', `Start from a preset saved in the app, or from one of: ${presets.join(', ')}.`)
    .option(
      '--names <pattern>',
      'Name each photograph’s files, with {name}, {n}, {set}, {date} and {time}.',
      parsePattern,
    );
  const shared = command.options.length;
  tool.addExportFlags(command);
  for (const flag of command.options.slice(shared)) if (!flag.required) command.addOption(oppositeOf(flag));
  const folders = new Set<string>();
  return command.action(({ out, replace = false, preset = 'Default', names, quiet }: ExportFlags) =>
    forEachSet(path, command, tool.canExport, async (job, isOnly) => {
      const own = freeName(safeName(job.set.name), (name) => folders.has(name.toLowerCase()));
      folders.add(own.toLowerCase());
      const { options, pattern } = presetNamed(job.project, tool.name, preset);
      const target = { folder: resolve(out, isOnly ? '' : own), pattern: names ?? pattern, mayReplace: () => replace };
      const report = await tool.export({ ...job, flags: { ...options, ...job.flags } }, target);
      if (!quiet) report.warnings.forEach(warn);
      if (report.partial) process.exitCode = EXIT.partial;
      return { lines: report.files.map((file) => join(report.folder, file)), data: report };
    }),
  );
}

/** `NAME PROJECT TOOL FLAGS...`. Commander can't put an argument before a subcommand, so the rest is parsed apart. */
function byTool(name: string, description: string, commandFor: (tool: ProjectTool, path: string) => Command): Command {
  const helpFor = (tool: ProjectTool): string =>
    commandFor(tool, '').name(`coalign project ${name} <project> ${tool.name}`).helpInformation();
  return new Command(name)
    .description(description)
    .argument('<project>', 'The project’s folder.')
    .addArgument(new Argument('<tool>', 'Whose flags follow.').choices(TOOLS.map((tool) => tool.name)))
    .argument('[flags...]')
    .allowUnknownOption()
    .addHelpText('after', () => `\n${TOOLS.map(helpFor).join('\n')}`)
    .action(async (path: string, toolName: string, flags: string[]) => {
      const [tool] = TOOLS.filter((each) => each.name === toolName);
      await commandFor(tool, path).exitOverride().parseAsync(flags, { from: 'user' });
    });
}

export const runCommand = (): Command =>
  byTool('run', 'Run a tool as it was set up in the app, and keep the result in the project', runWith);

export const exportCommand = (): Command => byTool('export', 'Write out a tool’s results', exportWith);
