// These commands work without opening the project's database, which may be past opening.
import type { Command } from 'commander';
import { backupsIn, restoreBackup } from '../../projects/backups.ts';
import { locateProject, Project } from '../../projects/project.ts';
import { printable, warn } from '../terminal.ts';
import { printJson } from './output.ts';

export function addRecoveryCommands(subcommand: (name: string, description: string) => Command): void {
  subcommand('backups', 'List the backups of the project’s database, newest first')
    .option('--json', 'Print them as JSON.')
    .action((path: string, { json }: { json?: boolean }) => {
      const backups = backupsIn(locateProject(path));
      if (json) printJson({ backups });
      else console.log(backups.map(({ name }) => name).join('\n') || 'There is no backup yet.');
    });

  subcommand('recover', 'Put a backup in the place of the project’s database; nothing is deleted')
    .argument('[backup]', 'As `backups` lists them. (default: the newest that is sound)')
    .action((path: string, name?: string) => {
      const { created, aside } = restoreBackup(locateProject(path), name);
      console.log(printable(`Restored the backup from ${created}. What it replaced is in ${aside}`));
      Project.open(path, warn)[Symbol.dispose]();
    });
}
