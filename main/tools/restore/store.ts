import type { Project } from '../../projects/project.ts';
import { resultFile } from '../../projects/results.ts';
import { ToolStore } from '../../projects/tool-store.ts';
import { type Restoration, restoreSetup, type RestoreSetup } from './api.ts';

export const restorations = new ToolStore<RestoreSetup, Restoration>('restore', restoreSetup);

export const pictureOf = (project: Project, { id, outcome }: Restoration): string =>
  resultFile(project, id, outcome.file);
