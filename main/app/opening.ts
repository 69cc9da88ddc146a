import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app } from 'electron';
import { count } from '../../native-worker/api/words.ts';
import { isFolder } from '../../native-worker/io/files/paths.ts';
import type { Notice } from '../api/events.ts';
import { addPhotos, type ImportReport, inNaturalOrder } from '../projects/import.ts';
import { freeName, safeName } from '../projects/names.ts';
import { Project, PROJECT_EXTENSION, projectFolder } from '../projects/project.ts';
import { createSample } from '../tools/sample.ts';
import { expectPicture } from './pictures.ts';
import { openProject, warningsTo } from './recovery.ts';
import type { Session } from './session.ts';

const SAMPLES = fileURLToPath(new URL('../../samples/', import.meta.url)).replace('app.asar', 'app.asar.unpacked');

function noticesOf({ added, relinked, duplicates, failures }: ImportReport): Notice[] {
  const notices: Notice[] = [];
  if (failures.length > 0) {
    const rest = added.length > 0 ? ` The other ${added.length === 1 ? 'was' : `${added.length} were`}.` : '';
    const message = `${count(failures.length, 'file')} could not be added.${rest}`;
    notices.push({ tone: 'error', message, details: failures });
  }
  if (duplicates.length > 0) {
    const message = `Skipped ${count(duplicates.length, 'photograph')} that the set already has.`;
    notices.push({ tone: 'info', message, details: duplicates.map((file) => basename(file)) });
  }
  if (relinked.length > 0) {
    notices.push({ tone: 'info', message: `Found ${count(relinked.length, 'missing photograph')} again.` });
  }
  return notices;
}

/** Files go into the set in view. Folders become sets of their own, unless that one is still empty. */
export async function addToProject(session: Session, paths: string[], setId: number | undefined): Promise<void> {
  const { project, window } = session;
  project.checkWritable();
  const joinsSet = setId !== undefined && (!paths.some(isFolder) || project.images.inSet(setId).length === 0);
  const report = await session.job('Adding photographs', (engine) =>
    addPhotos(project, engine, inNaturalOrder(paths), joinsSet ? { setId } : undefined),
  );
  for (const notice of noticesOf(report)) window.send('notice', notice);
  const [imageId] = report.added;
  if (imageId) window.send('reveal', { setId: project.image(imageId).setId, imageId });
}

/** A project for photographs that arrive while none is open, named after their folder. */
function createProjectFor(session: Session, path: string): Project {
  const home = join(app.getPath('documents'), 'Coalign');
  const wanted = safeName(basename(isFolder(path) ? path : dirname(path)));
  const name = freeName(wanted, (candidate) => existsSync(join(home, candidate + PROJECT_EXTENSION)));
  return Project.create(join(home, name), warningsTo(session));
}

/** Takes whatever was dropped on the window or named on the command line: a project, photographs or folders. */
export async function openPaths(session: Session, paths: string[], setId?: number): Promise<void> {
  const project = paths.find((path) => projectFolder(path) && projectFolder(path) !== path + PROJECT_EXTENSION);
  if (project) return openProject(session, project);
  if (paths.length === 0) return;
  expectPicture(inNaturalOrder(paths)[0]);
  if (!session.hasProject) {
    session.show(createProjectFor(session, paths[0]));
    session.window.send('notice', { tone: 'info', message: 'Made a new project.', details: [session.project.folder] });
  }
  await addToProject(session, paths, setId);
}

export async function openSample(session: Session): Promise<void> {
  const folder = join(app.getPath('userData'), `Sample${PROJECT_EXTENSION}`);
  if (!projectFolder(folder)) await session.job('Making the sample', (engine) => createSample(folder, SAMPLES, engine));
  await openProject(session, folder);
}
