import type { Failure } from '../../native-worker/api/errors.ts';
import type { Progress } from '../../native-worker/api/operation.ts';
import type { Overview } from '../projects/overview.ts';
import type { CommandId } from './commands.ts';

export interface JobStatus extends Progress {
  id: number;
  title: string;
  secondsLeft?: number;
}

export interface Notice {
  tone: 'info' | 'warning' | 'error';
  message: string;
  details?: string[];
}

export interface RecentProject {
  name: string;
  folder: string;
}

export interface OpenProject {
  overview: Overview;
  view: Record<string, unknown>;
}

/** A running job shows what it has of some photographs so far. The values are by image id, in the tool's own form. */
export interface Interim {
  tool: string;
  values: Record<number, unknown>;
}

/** What the main process tells the window unasked. */
export interface Events {
  /** Null when none is open. */
  opened: { project: OpenProject | null; recent: RecentProject[] };
  changed: Overview;
  /** Go to this photograph. */
  reveal: { setId: number; imageId: number };
  jobs: JobStatus[];
  interim: Interim;
  notice: Notice;
  command: CommandId;
}

/** Errors cross as data, since IPC would keep only a mangled message. */
export type CallOutcome<Value = unknown> = { value: Value } | { failure: Failure };

/** All that the window can do, as `window.coalign`. */
export interface Bridge {
  call(name: string, input: unknown): Promise<CallOutcome>;
  /** Takes the files themselves, so that the page never gets to name a path. */
  drop(files: File[], setId: number | undefined): Promise<CallOutcome>;
  listen(listener: (name: keyof Events, payload: unknown) => void): void;
}

export const CHANNELS = { call: 'coalign:call', drop: 'coalign:drop', event: 'coalign:event' } as const;
