import { dirname } from 'node:path';
import { DamagedDatabase } from '../../db/errors.ts';
import { backupsIn, restoreBackup } from '../projects/backups.ts';
import { Project, projectName } from '../projects/project.ts';
import { confirm } from './dialogs.ts';
import type { Session } from './session.ts';

const when = (created: string): string =>
  new Date(created).toLocaleString(undefined, { dateStyle: 'long', timeStyle: 'short' });

export const warningsTo =
  ({ window }: Session): Project['warn'] =>
  (message) =>
    window.send('notice', { tone: 'warning', message });

async function offerBackup(session: Session, damage: DamagedDatabase): Promise<void> {
  const folder = dirname(damage.file);
  const newest = backupsIn(folder).at(0);
  if (!newest) throw damage;
  await confirm(
    session,
    `The database of “${projectName(folder)}” is ${damage.state}. Restore it from a backup?`,
    `The newest is from ${when(newest.created)}. Work done since will be missing, but no file is deleted.`,
    'Restore',
  );
  if (session.hasProject && session.project.folder === folder) session.show(undefined);
  const { created, aside } = restoreBackup(folder);
  const message = `Restored the backup from ${when(created)}. What it replaced is kept in:`;
  session.window.send('notice', { tone: 'info', message, details: [aside] });
}

/** Shows the project at `path`, offering a backup if its database can't be used. */
export async function openProject(session: Session, path: string): Promise<void> {
  const show = (): void => session.show(Project.open(path, warningsTo(session)));
  try {
    show();
  } catch (error) {
    if (!(error instanceof DamagedDatabase)) throw error;
    await offerBackup(session, error);
    show();
  }
}
