import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Progress } from '../../native-worker/api/operation.ts';
import type { Answer, Argument, Order, Reply, ServiceCall, ServiceName } from '../../native-worker/host/protocol.ts';

/** A running engine, as a lane sees it. */
export interface EngineProcess {
  postMessage(order: Order): void;
  on(event: 'message', listener: (reply: Reply) => void): unknown;
  on(event: 'exit', listener: (cause: string) => void): unknown;
  kill(): unknown;
}

export interface Control {
  signal?: AbortSignal;
  progress?: (progress: Progress) => void;
  /** Go ahead of whatever is waiting. */
  urgent?: boolean;
  /** Run beside other such calls that have the same signal, since they belong to one job and are cancelled together. */
  overlaps?: boolean;
}

interface Entry extends Control {
  call: ServiceCall;
  resolve(answer: unknown): void;
  reject(error: CoalignError): void;
}

/** How long a cancelled call may take to notice, before its process is killed. */
export const GRACE_MS = 700;

/** WebAssembly memory never shrinks, so a warm process that has been idle this long is swapped for a fresh one. */
export const IDLE_MS = 60_000;

export const cancellation = (): CoalignError => new CoalignError('cancelled', 'cancelled');

/** One supervised engine process. Its queue is kept on this side, so a death costs only the calls in hand. */
export class Lane {
  private process?: EngineProcess;
  private readonly running = new Map<number, Entry>();
  private waiting: Entry[] = [];
  private keepsWarm = false;
  /** The end of the grace while a call runs, and of the idle time otherwise. */
  private timer?: NodeJS.Timeout;

  /** @param interruptible False where calls are short and the process holds a cache that a kill would lose. */
  constructor(
    private readonly spawn: () => EngineProcess,
    private readonly interruptible = true,
  ) {}

  /** Starts the process and its threads now, and again whenever a call takes it down. */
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
      const entry: Entry = { ...control, call: { service, argument }, resolve, reject };
      cancel = () => this.cancel(entry);
      signal?.addEventListener('abort', cancel);
      this.waiting[control.urgent ? 'unshift' : 'push'](entry);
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
    process.on('exit', (cause) => {
      if (process !== this.process) return;
      const message = `The engine stopped unexpectedly: ${cause}. The project is unharmed.`;
      this.abandon(new CoalignError('internal', message));
    });
    return (this.process = process);
  }

  private mayStart({ overlaps, signal }: Entry): boolean {
    return [...this.running.values()].every((other) => overlaps && other.overlaps && signal === other.signal);
  }

  private advance(): void {
    while (this.waiting.length > 0 && this.mayStart(this.waiting[0])) {
      const [entry] = this.waiting.splice(0, 1);
      let slot = 0;
      while (this.running.has(slot)) slot++;
      this.running.set(slot, entry);
      clearTimeout(this.timer);
      this.start().postMessage({ type: 'start', slot, call: entry.call });
    }
  }

  private receive(reply: Reply): void {
    const entry = this.running.get(reply.slot);
    if (!entry) return;
    const isCancelled = entry.signal?.aborted;
    if (reply.type === 'progress') return isCancelled ? undefined : entry.progress?.(reply.progress);
    this.running.delete(reply.slot);
    if (isCancelled) entry.reject(cancellation());
    else if (reply.type === 'done') entry.resolve(reply.answer);
    else entry.reject(new CoalignError(reply.failure.kind, reply.failure.message));
    if (this.running.size === 0) {
      clearTimeout(this.timer);
      if (this.keepsWarm) this.timer = setTimeout(() => this.refresh(), IDLE_MS);
    }
    this.advance();
  }

  private cancel(entry: Entry): void {
    if (this.waiting.includes(entry)) {
      this.waiting = this.waiting.filter((other) => other !== entry);
      entry.reject(cancellation());
    } else if (this.interruptible && [...this.running.values()].includes(entry)) {
      this.process?.postMessage({ type: 'cancel' });
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.abandon(cancellation()), GRACE_MS);
    }
  }

  private stop(): void {
    const { process } = this;
    this.process = undefined;
    process?.kill();
  }

  private refresh(): void {
    this.stop();
    this.keepWarm();
  }

  /** Gives up on the process. One that died idle is replaced only on demand, or a broken install would loop. */
  private abandon(reason: CoalignError): void {
    this.stop();
    clearTimeout(this.timer);
    const lost = [...this.running.values()];
    this.running.clear();
    for (const entry of lost) entry.reject(reason);
    if (lost.length > 0 && this.keepsWarm) this.keepWarm();
    this.advance();
  }
}
