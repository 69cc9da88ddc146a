import { EventEmitter } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { addressLimit } from './address-space.ts';
import { Board } from './board.ts';
import { builtFile } from './built-file.ts';
import { heap } from './heap.ts';
import { kernelModule } from './instance.ts';
import { TaskQueue } from './queue.ts';
import { workerSetup, type WorkerSetup } from './thread.ts';

/** A worker reserves about this many addresses, and V8 aborts the process if it can't. They get an eighth of a limit. */
const WORKER_ADDRESS_SPACE = 128 * 2 ** 20;
const MAX_WORKERS = Math.floor(addressLimit / 8 / WORKER_ADDRESS_SPACE);

/** The tasks that this program has defined. Workers load their code ahead of need. */
const expectedTasks: string[] = [];

/**
 * The threads. The owner works too, so a pool of n has n - 1 workers, and it never waits for one to start. While the
 * owner is busy with files, one more worker stands in for it. The event `finished` says that a background task has ended.
 */
export class Pool extends EventEmitter {
  readonly board: Board;
  readonly queue: TaskQueue;
  /** The threads that have died, with the cause. */
  readonly lost = new Map<number, Error>();
  private readonly workers = new Map<number, Worker>();

  constructor(readonly size: number) {
    super();
    this.setMaxListeners(0);
    this.board = new Board(size + 1, workerSetup?.board);
    this.queue = new TaskQueue(workerSetup?.queue);
    if (!workerSetup) for (let index = 1; index < size; index++) this.spawn(index);
  }

  /** Whether tasks can run while the owner is away. */
  get hasStandIn(): boolean {
    return this.workers.has(this.size) && !this.lost.has(this.size);
  }

  startStandIn(): void {
    if (this.size > 1 && !this.workers.has(this.size)) this.spawn(this.size);
  }

  expect(task: string): void {
    for (const worker of this.workers.values()) worker.postMessage(task);
    this.board.announce();
    this.queue.rouse();
  }

  close(): void {
    for (const worker of this.workers.values()) void worker.terminate();
  }

  /** A thread that can't be had costs only speed, since the owner takes whatever nobody else does. */
  private spawn(index: number): void {
    if (this.workers.size >= MAX_WORKERS) return;
    const { size, board, queue } = this;
    const coalignPool: WorkerSetup = {
      module: kernelModule,
      heap: heap.shared,
      board: board.buffer,
      queue: queue.buffer,
      size,
      index,
    };
    try {
      const worker = new Worker(builtFile('pool-thread.cjs'), {
        workerData: { coalignPool },
        execArgv: [],
        resourceLimits: Number.isFinite(addressLimit) ? { codeRangeSizeMb: 32 } : undefined,
      });
      worker.on('error', (error) => this.lost.set(index, error));
      worker.on('message', () => this.emit('finished'));
      worker.unref();
      for (const task of expectedTasks) worker.postMessage(task);
      this.workers.set(index, worker);
    } catch (error) {
      this.lost.set(index, error as Error);
    }
  }
}

let pool: Pool | undefined;

export const currentPool = (): Pool => (pool ??= new Pool(workerSetup?.size ?? availableParallelism()));

/** Starts the pool, or resizes it. Call it between jobs: `Arena.perThread` blocks fit one size only. */
export function useThreads(count = availableParallelism()): void {
  if (pool?.size === count) return;
  pool?.close();
  pool = new Pool(count);
}

export const threadCount = (): number => currentPool().size;

export function expectTask(name: string): void {
  expectedTasks.push(name);
  pool?.expect(name);
}
