import { readFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import type { TemplateSource } from './api.ts';

const FOLDER = 'templates';

export const templateFile = (project: Project, file: string): string => project.file(FOLDER, basename(file));

/** Keeps a copy, named by its content, so that a search can be made again whatever becomes of the file. */
export async function importTemplate(project: Project, engine: Engine, original: string): Promise<TemplateSource> {
  const { hash } = await engine.inspect(original);
  const extension = extname(original).toLowerCase();
  const file = hash + extension.replace(/[^.a-z\d]/g, '');
  await OutputFolder.private(project.file(FOLDER)).write(file, await readFile(original));
  return { kind: 'file', file, name: basename(original) };
}
