import type { Answer, Argument, Order, Reply, ServiceName, Task } from '../../native-worker/api/engine.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Progress } from '../../native-worker/api/operation.ts';

/** The part of Electron's `UtilityProcess` that a lane uses. */
export interface EngineProcess {
  postMessage(order: Order): void;
  on(event: 'message', listener: (reply: Reply) => void): unknown;
  on(event: 'exit', listener: (code: number) => void): unknown;
  kill(): unknown;
}

export interface Control {
  signal?: AbortSignal;
  progress?: (progress: Progress) => void;
}

interface Entry extends Control {
  task: Task;
  resolve(answer: unknown): void;
  reject(error: CoalignError): void;
}

/** How long a cancelled task may take to notice, before its process is killed. */
export const GRACE_MS = 700;

export const cancellation = (): CoalignError => new CoalignError('cancelled', 'cancelled');

/** One supervised engine process. Its queue is kept on this side, so a death costs only the task in hand. */
export class Lane {
  private process?: EngineProcess;
  private running?: Entry;
  private waiting: Entry[] = [];
  private keepsWarm = false;
  private grace?: NodeJS.Timeout;

  /** @param interruptible False where tasks are short and the process holds a cache that a kill would lose. */
  constructor(
    private readonly spawn: () => EngineProcess,
    private readonly interruptible = true,
  ) {}

  /** Starts the process and its threads now, and again whenever a task takes it down. */
  keepWarm(): void {
    this.keepsWarm = true;
    this.start().postMessage({ type: 'warm' });
  }

  call<Name extends ServiceName>(
    service: Name,
    argument: Argument<Name>,
    control: Control = {},
  ): Promise<Answer<Name>> {
    const { signal } = control;
    if (signal?.aborted) return Promise.reject(cancellation());
    let cancel: () => void;
    return new Promise<Answer<Name>>((resolve, reject) => {
      const entry: Entry = { ...control, task: { service, argument }, resolve, reject };
      cancel = () => this.cancel(entry);
      signal?.addEventListener('abort', cancel);
      this.waiting.push(entry);
      this.advance();
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  close(): void {
    this.keepsWarm = false;
    for (const entry of this.waiting.splice(0)) entry.reject(cancellation());
    this.abandon(cancellation());
  }

  private start(): EngineProcess {
    if (this.process) return this.process;
    const process = this.spawn();
    process.on('message', (reply) => {
      if (process === this.process) this.receive(reply);
    });
    process.on('exit', (code) => {
      if (process !== this.process) return;
      const message = `The engine stopped unexpectedly (code ${code}), perhaps for lack of memory. The project is unharmed.`;
      this.abandon(new CoalignError('internal', message));
    });
    return (this.process = process);
  }

  private advance(): void {
    if (this.running) return;
    this.running = this.waiting.shift();
    if (this.running) this.start().postMessage({ type: 'start', task: this.running.task });
  }

  private receive(reply: Reply): void {
    if (reply.type === 'progress') return this.running?.progress?.(reply.progress);
    const entry = this.release();
    if (entry?.signal?.aborted) entry.reject(cancellation());
    else if (reply.type === 'done') entry?.resolve(reply.answer);
    else entry?.reject(new CoalignError(reply.failure.kind, reply.failure.message));
    this.advance();
  }

  private cancel(entry: Entry): void {
    if (entry !== this.running) {
      this.waiting = this.waiting.filter((other) => other !== entry);
      entry.reject(cancellation());
    } else if (this.interruptible) {
      this.process?.postMessage({ type: 'cancel' });
      this.grace = setTimeout(() => this.abandon(cancellation()), GRACE_MS);
    }
  }

  /** Gives up on the process. One that died idle is replaced only on demand, or a broken install would loop. */
  private abandon(reason: CoalignError): void {
    const { process } = this;
    this.process = undefined;
    process?.kill();
    const entry = this.release();
    entry?.reject(reason);
    if (entry && this.keepsWarm) this.keepWarm();
    this.advance();
  }

  private release(): Entry | undefined {
    const { running } = this;
    this.running = undefined;
    clearTimeout(this.grace);
    return running;
  }
}
