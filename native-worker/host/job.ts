import { CoalignError } from '../api/errors.ts';
import type { InputsOf, Operation, OptionsOf, Progress, ResultOf } from '../api/operation.ts';
import type { OutputFolder } from '../io/files/output-folder.ts';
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

/** Joins an operation to its code, which is loaded on demand so that a command starts without the other solvers. */
export const implement = <Declared extends Operation>(
  operation: Declared,
  load: () => Promise<Runner<Declared>>,
): Declared & { load: typeof load } => ({ ...operation, load });

const PROGRESS_INTERVAL_MS = 50;

/** One run of an operation: its output folder, clock, progress and warnings. */
export class Job {
  solveSeconds = 0;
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
    const start = performance.now();
    try {
      return work();
    } finally {
      this.solveSeconds += (performance.now() - start) / 1000;
    }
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

  warnOnce(message: string): void {
    if (!this.warnings.includes(message)) this.warn(message);
  }

  warn(message: string): void {
    this.warnings.push(message);
    this.observer.warning?.(message);
  }
}
