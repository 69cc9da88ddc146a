import type { Progress } from '../../native-worker/api/operation.ts';
import type { JobStatus } from '../api/events.ts';
import type { Control } from './lane.ts';

interface Job {
  status: JobStatus;
  controller: AbortController;
  /** The first progress heard. Timing from here leaves out the wait in the queue. */
  origin?: { time: number; fraction: number };
}

/** An estimate from less than this would only flicker. */
const SETTLED = { seconds: 1, fraction: 0.03 };

/** The work that the jobs bar shows. */
export class Jobs {
  private readonly jobs = new Map<number, Job>();
  private lastId = 0;

  constructor(private readonly changed: (jobs: JobStatus[]) => void) {}

  get statuses(): JobStatus[] {
    return [...this.jobs.values()].map((job) => job.status);
  }

  async track<T>(title: string, work: (control: Control) => Promise<T>): Promise<T> {
    const id = ++this.lastId;
    const job: Job = { status: { id, title, stage: '', fraction: 0 }, controller: new AbortController() };
    this.jobs.set(id, job);
    this.changed(this.statuses);
    try {
      return await work({ signal: job.controller.signal, progress: (progress) => this.update(job, progress) });
    } finally {
      this.jobs.delete(id);
      this.changed(this.statuses);
    }
  }

  cancel(id: number): void {
    this.jobs.get(id)?.controller.abort();
  }

  cancelAll(): void {
    for (const job of this.jobs.values()) job.controller.abort();
  }

  private update(job: Job, { stage, fraction }: Progress): void {
    const time = performance.now() / 1000;
    if (!job.origin || fraction < job.origin.fraction) job.origin = { time, fraction };
    const seconds = time - job.origin.time;
    const gained = fraction - job.origin.fraction;
    const settled = seconds >= SETTLED.seconds && gained >= SETTLED.fraction;
    const secondsLeft = settled ? ((1 - fraction) * seconds) / gained : undefined;
    job.status = { ...job.status, stage, fraction, secondsLeft };
    this.changed(this.statuses);
  }
}
