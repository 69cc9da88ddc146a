import type { Command } from 'commander';
import type { ImageRow } from '../../db/images.ts';
import type { ResultRow } from '../../db/results.ts';
import type { OptionValues } from '../api/options.ts';
import type { Call } from '../calls/call.ts';
import type { ProjectCommands } from '../cli/project/tool.ts';
import type { Engine } from '../projects/engine.ts';
import type { Project } from '../projects/project.ts';

/** Makes a new result from a stored one's recipe, on those of its photographs that remain, as they are now. */
type Rerun = (project: Project, engine: Engine, resultId: number) => Promise<ResultRow>;

/** This is what a tool's calls.ts exports. */
interface WindowModule {
  /** The window asks for each as `TOOL.NAME`. */
  calls: Record<string, Call>;
  /** Does the work that the samples' manifest describes for a photograph, so that the tool needs only one click. */
  prepareSample?: (project: Project, image: ImageRow, entry: object) => void;
}

/** A tool declares its parts as loaders, so that a command starts without the other tools, SQLite or Electron. */
export interface Tool {
  name: string;
  /** These are its top-level commands, which need no project. */
  commands: Record<string, () => Promise<() => Command>>;
  inProject: () => Promise<ProjectCommands>;
  inWindow: () => Promise<WindowModule>;
  rerun?: () => Promise<Rerun>;
  /** Each built-in export preset holds the options that differ from the defaults. */
  presets?: Record<string, OptionValues>;
}
