import type { Project } from '../../projects/project.ts';
import { resultFile } from '../../projects/results.ts';
import { ToolStore } from '../../projects/tool-store.ts';
import { type RestoredPhoto, restoreSetup, type RestoreSetup } from './api.ts';

export const restorations = new ToolStore<RestoreSetup, RestoredPhoto>('restore', restoreSetup);

export const pictureOf = (project: Project, { id, outcome }: RestoredPhoto): string =>
  resultFile(project, id, outcome.file);
