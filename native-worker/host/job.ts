import { CoalignError } from '../api/errors.ts';
import type { InputsOf, Operation, OptionsOf, Progress, ResultOf } from '../api/operation.ts';
import type { OutputFolder } from '../io/files/output-folder.ts';
import { type TimeSpan, sharedClock } from '../parallel/executor.ts';
import { type Task, TaskGroup } from '../parallel/index.ts';
import type { Monitor } from '../solvers/monitor.ts';

/** Whoever runs an operation: the command line, or the app's engine host. */
export interface Observer {
  progress?(progress: Progress): void;
  warning?(message: string): void;
  /** Polled, because solvers don't yield to the event loop. */
  cancelled?(): boolean;
}

export type Runner<Declared extends Operation> = (
  inputs: InputsOf<Declared>,
  options: OptionsOf<Declared>,
  job: Job,
) => Promise<ResultOf<Declared>>;

const PROGRESS_INTERVAL_MS = 50;

/** One run of an operation: its output folder, clock, progress and warnings. */
export class Job {
  /** When some thread was solving. */
  private readonly solving: TimeSpan[] = [];
  readonly warnings: string[] = [];
  private lastProgress = -Infinity;
  private latest: Progress = { stage: '', fraction: 0 };

  constructor(
    readonly out: OutputFolder,
    readonly seed: number,
    private readonly observer: Observer,
  ) {}

  /** Runs computation on the clock. Everything but decoding and encoding files belongs in here. */
  solve<T>(work: () => T): T {
    const start = sharedClock();
    try {
      return work();
    } finally {
      this.solving.push([start, sharedClock()]);
    }
  }

  /** A group whose background tasks are on the clock. */
  tasks<Shared, Input, Output>(task: Task<Shared, Input, Output>, shared: Shared): TaskGroup<Shared, Input, Output> {
    return new TaskGroup(task, shared, (interval) => this.solving.push(interval));
  }

  /** The time during which any thread was solving. */
  get solveSeconds(): number {
    let [seconds, reached] = [0, 0];
    for (const [start, end] of this.solving.toSorted(([a], [b]) => a - b)) {
      seconds += Math.max(0, end - Math.max(start, reached));
      reached = Math.max(reached, end);
    }
    return seconds;
  }

  /** A monitor for the stage that takes the operation from `from` to `to`. */
  stage(stage: string, from = 0, to = 1): Monitor {
    return (fraction) => {
      if (this.observer.cancelled?.()) throw new CoalignError('cancelled', 'cancelled');
      this.latest = { stage, fraction: from + (to - from) * fraction };
      const now = performance.now();
      if (now - this.lastProgress < PROGRESS_INTERVAL_MS) return;
      this.lastProgress = now;
      this.observer.progress?.(this.latest);
    };
  }

  /** Shows the solver's current best. It is copied to other processes, so keep it small and out of shared memory. */
  publish(best: unknown): void {
    this.observer.progress?.({ ...this.latest, best });
  }

  /** Hands over one photograph's part of the result as soon as it is known, with any files that it names written. */
  deliver(index: number, result: unknown): void {
    this.observer.progress?.({ ...this.latest, item: { index, result } });
  }

  warnOnce(message: string): void {
    if (!this.warnings.includes(message)) this.warn(message);
  }

  warn(message: string): void {
    this.warnings.push(message);
    this.observer.warning?.(message);
  }
}
