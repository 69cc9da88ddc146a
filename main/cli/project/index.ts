import { Command } from 'commander';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import { addPhotos } from '../../projects/import.ts';
import { localEngine } from '../../projects/local-engine.ts';
import { Project } from '../../projects/project.ts';
import { obtainSqlite } from '../../setup/sqlite.ts';
import { TOOLS } from '../../tools/index.ts';
import { parseWhole } from '../flags.ts';
import { EXIT } from '../exit-codes.ts';
import { clearProgress, progressDisplay, warn } from '../terminal.ts';
import { list, type ListFlags } from './list.ts';
import { openCurrent } from './lookup.ts';
import { addManagingCommands } from './manage.ts';
import { printJson } from './output.ts';
import { addRecoveryCommands } from './recovery.ts';
import { type ProjectTool, toolCommands } from './tool-commands.ts';

interface AddFlags {
  set?: string;
  json?: boolean;
}

async function add(project: Project, paths: string[], { set: name, json }: AddFlags): Promise<void> {
  project.checkWritable();
  const existing = project.sets.all().find((set) => set.name === name);
  const into = existing ? { setId: existing.id } : name ? { name } : undefined;
  const report = await addPhotos(project, localEngine({}, progressDisplay()), paths, into).finally(clearProgress);
  const { added, relinked, duplicates, failures } = report;
  const isFruitless = added.length + relinked.length + duplicates.length === 0;
  if (isFruitless && failures.length === 1) throw new CoalignError('input', failures[0]);
  failures.forEach(warn);
  for (const file of duplicates) warn(`${file}: the set has it already`);
  if (failures.length > 0) process.exitCode = isFruitless ? EXIT.failed : EXIT.partial;
  if (json) printJson(report);
  else
    console.log(
      `Added ${count(added.length, 'photograph')}.${relinked.length > 0 ? ` Found ${relinked.length} again.` : ''}`,
    );
}

export async function loadProjectCommand(): Promise<() => Command> {
  const tools = await Promise.all(TOOLS.map(async ({ name, inProject }) => ({ name, ...(await inProject()) })));
  return () => projectCommand(tools);
}

function projectCommand(tools: ProjectTool[]): Command {
  const command = new Command('project')
    .description('Work on the projects that the app opens')
    .hook('preAction', obtainSqlite);
  const subcommand = (name: string, description: string): Command =>
    command.command(name).description(description).argument('<project>', 'The project’s folder, Name.coalign.');

  subcommand('create', 'Make an empty project').action((path: string) => {
    using project = Project.create(path);
    console.log(project.folder);
  });

  subcommand('add', 'Add photographs; each folder becomes a set, and loose files one more')
    .argument('<path...>', 'Photographs, or folders to search.')
    .option('--set <name>', 'Add them all to this set, which is made if need be.')
    .option('--json', 'Print the result as JSON.')
    .action(async (path: string, paths: string[], flags: AddFlags) => {
      using project = await openCurrent(path, localEngine());
      await add(project, paths, flags);
    });

  subcommand('list', 'List the sets, photographs and results')
    .option('--search <words>', 'Only photographs with all these in their name, set, format or state.')
    .option('--result <id>', 'Print this result instead, with its options, as JSON.', parseWhole(1))
    .option('--json', 'Print them as JSON.')
    .action(async (path: string, flags: ListFlags) => {
      using project = await openCurrent(path, localEngine());
      list(project, flags);
    });

  addManagingCommands(subcommand);
  addRecoveryCommands(subcommand);

  for (const each of toolCommands(tools)) command.addCommand(each);
  return command;
}
