import { writeFile } from 'node:fs/promises';
import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Engine } from './engine.ts';
import type { ExportReport, ExportTarget, Shortfall } from './export.ts';
import type { Project } from './project.ts';

/** Writes a tool's `subject`, such as a result or a set, into the user's folder. Both front ends call it. */
export type Exporter<Subject, Options> = (
  project: Project,
  engine: Engine,
  subject: Subject,
  options: Options,
  target: ExportTarget,
) => Promise<ExportReport>;

export const NO_SHORTFALL: Shortfall = { warnings: [], partial: false };

export const nothingChosen = (): CoalignError => new CoalignError('usage', 'nothing was chosen to export');

export const writeRecord = (file: string, record: object): Promise<void> =>
  writeFile(file, `${JSON.stringify(record, null, 2)}\n`);
