import type { Command } from 'commander';
import type { SetRow } from '../../../db/sets.ts';
import type { Engine } from '../../projects/engine.ts';
import type { ExportReport, ExportTarget } from '../../projects/export.ts';
import type { Project } from '../../projects/project.ts';

export interface SetJob {
  project: Project;
  engine: Engine;
  set: SetRow;
  /** Only the flags that were typed, so that the rest can come from how the tool was set up in the app. */
  flags: Record<string, unknown>;
}

export interface RunReport {
  /** For people. */
  lines: string[];
  /** For --json. */
  data: object;
  /** Some photographs failed. */
  partial: boolean;
}

/** A tool's part in `coalign project run` and `coalign project export`. Each is called once per set. */
export interface ProjectTool {
  name: string;
  /** Whether the set has anything to work on, or to export. The others are passed over unless named by --set. */
  canRun: (project: Project, set: SetRow, flags: SetJob['flags']) => boolean;
  canExport: (project: Project, set: SetRow, flags: SetJob['flags']) => boolean;
  addRunFlags(command: Command): void;
  addExportFlags(command: Command): void;
  run(job: SetJob): Promise<RunReport>;
  export(job: SetJob, target: ExportTarget): Promise<ExportReport>;
}
