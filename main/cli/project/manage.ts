// The commands that keep a project in order, as opposed to running a tool on it.
import { type Command, Option } from 'commander';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import { setName, type SortOrder, sortOrder } from '../../api/library.ts';
import { collectOriginals } from '../../projects/collect.ts';
import type { Engine } from '../../projects/engine.ts';
import { localEngine } from '../../projects/local-engine.ts';
import type { Project } from '../../projects/project.ts';
import { relinkFrom } from '../../projects/relink.ts';
import { purgeRemovals, removePhotos, removeResult, removeSet, undoRemoval } from '../../projects/removal.ts';
import { rerun } from '../../tools/rerun.ts';
import { sortSet } from '../../projects/sort.ts';
import { parseWhole } from '../flags.ts';
import { EXIT } from '../exit-codes.ts';
import { clearProgress, printable, progressDisplay, warn } from '../terminal.ts';
import { openCurrent, photosNamed, setNamed } from './lookup.ts';

/** Opens the project, does the work, and prints the line that it returns. */
async function report(path: string, work: (project: Project, engine: Engine) => string | Promise<string>) {
  const engine = localEngine({}, progressDisplay());
  using project = await openCurrent(path, engine);
  project.checkWritable();
  const line = await work(project, engine);
  clearProgress();
  console.log(printable(line));
}

function remove(project: Project, { set, photo, result }: { set?: string; photo?: string[]; result?: number }): string {
  if (result !== undefined) return removeResult(project, result);
  if (photo) return removePhotos(project, photosNamed(project, photo, set));
  if (set !== undefined) return removeSet(project, setNamed(project, set).id);
  throw new CoalignError('usage', 'say what to remove, with --set, --photo or --result');
}

function rename(project: Project, from: string, to: string): string {
  const { data: name } = setName.safeParse(to);
  if (name === undefined) throw new CoalignError('usage', 'the name of a set has 1 to 200 characters');
  const { id } = setNamed(project, from);
  if (project.sets.all().some((set) => set.name === name && set.id !== id))
    throw new CoalignError('usage', `there is a set "${name}" already`);
  project.sets.rename(id, name);
  return `Renamed ${from} to ${name}.`;
}

export function addManagingCommands(subcommand: (name: string, description: string) => Command): void {
  subcommand('rename', 'Rename a set')
    .argument('<set>')
    .argument('<name>')
    .action((path: string, from: string, to: string) => report(path, (project) => rename(project, from, to)));

  subcommand('sort', 'Put the photographs of each set in order')
    .addOption(new Option('--by <key>', 'Name, or capture time.').choices(sortOrder.shape.by.options).default('name'))
    .option('--reverse', 'Last first.')
    .option('--set <name>', 'The set to sort. (default: all)')
    .action((path: string, { set, ...order }: SortOrder & { set?: string }) =>
      report(path, (project) => {
        const sets = set === undefined ? project.sets.all() : [setNamed(project, set)];
        for (const { id } of sets) sortSet(project, id, order);
        return `Sorted ${count(sets.length, 'set')}.`;
      }),
    );

  subcommand('remove', 'Remove a set, photographs or a result from the project; originals are not touched')
    .option('--set <name>', 'The set to remove, or to look for --photo in.')
    .option('--photo <name...>', 'The photographs to remove.')
    .addOption(
      new Option('--result <id>', 'The result to remove.').argParser(parseWhole(1)).conflicts(['set', 'photo']),
    )
    .action((path: string, flags: object) => report(path, (project) => `Removed ${remove(project, flags)}.`));

  subcommand('undo', 'Bring back what was removed last').action((path: string) =>
    report(path, (project) => `Brought back ${undoRemoval(project).title}.`),
  );

  subcommand('purge', 'Delete for good the work on whatever was removed').action((path: string) =>
    report(path, (project) => `Purged ${count(purgeRemovals(project), 'removal')}.`),
  );

  subcommand('rerun', 'Run an earlier result again, with its options, and keep the new one too')
    .argument('<result>', 'As `list` numbers them.', parseWhole(1))
    .action((path: string, resultId: number) =>
      report(path, async (project, engine) => {
        const { id, title } = await rerun(project, engine, resultId);
        return `result ${id}  ${title}`;
      }),
    );

  subcommand('relink', 'Find missing originals by their content')
    .argument('<folder>', 'Where to look, to any depth.')
    .action((path: string, folder: string) =>
      report(path, async (project, engine) => {
        const found = await relinkFrom(project, engine, folder);
        const left = project.images.all().filter((image) => project.isMissing(image)).length;
        if (left > 0 && found === 0) throw inputError(folder, 'none of the missing photographs is there');
        if (left > 0) process.exitCode = EXIT.partial;
        return `Found ${count(found, 'photograph')} again. Still missing: ${left}.`;
      }),
    );

  subcommand('collect', 'Copy the originals into the project').action((path: string) =>
    report(path, async (project, engine) => {
      const { copied, failures } = await collectOriginals(project, engine);
      failures.forEach(warn);
      if (failures.length > 0) process.exitCode = EXIT.partial;
      return `Copied ${count(copied, 'original')}.`;
    }),
  );
}
