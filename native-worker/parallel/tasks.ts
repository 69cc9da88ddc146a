// Solver code in TypeScript, on every thread of the pool. docs/architecture.md has the rules.
import { setImmediate } from 'node:timers/promises';
import { CoalignError } from '../api/errors.ts';
import { Arena } from './arena.ts';
import { Batch } from './batch.ts';
import {
  type BatchDescription,
  callWatchers,
  execute,
  forget,
  type TimeSpan,
  taskDepth,
  type TaskOutcome,
  type TaskSetup,
  taskSetups,
  WATCH_INTERVAL_MS,
  watchers,
} from './executor.ts';
import { type Block, heap } from './heap.ts';
import { pack, unpack } from './parcel.ts';
import { currentPool, expectTask } from './pool.ts';
import { profile } from './profile.ts';
import { threadIndex } from './thread.ts';

type Monitor = (fraction: number) => void;

export interface Task<Shared, Input, Output> {
  name: string;
  setup: TaskSetup<Shared, Input, Output>;
}

/**
 * Declares work that any thread can do. Call it at the top of a module with a literal name, by which the build finds it.
 * `Shared`, `Input` and `Output` are plain data: objects, arrays, maps and typed arrays, but no functions or instances.
 */
export function defineTask<Shared, Input, Output>(
  name: string,
  setup: TaskSetup<Shared, Input, Output>,
): Task<Shared, Input, Output> {
  taskSetups.set(name, setup);
  if (threadIndex === 0) expectTask(name);
  return { name, setup };
}

let groupsMade = 0;

function errorOf({ failure }: TaskOutcome): Error | undefined {
  if (!failure) return undefined;
  const { kind, message, stack } = failure;
  return Object.assign(kind === 'internal' ? new Error(message) : new CoalignError(kind, message), { stack });
}

/** Passes a batch's progress to `monitor`. Once that throws, the batch is cancelled and the error is kept. */
class Watcher {
  error?: Error;

  constructor(
    private readonly batch: Batch,
    private readonly monitor?: Monitor,
  ) {}

  watch = (): void => {
    try {
      if (!this.error) this.monitor?.(this.batch.progress);
    } catch (error) {
      this.error = error as Error;
      this.batch.cancelFrom(0);
    }
  };
}

/** Tasks that have the same `shared` data, and on each thread the same set-up: `using group = new TaskGroup(...)`. */
export class TaskGroup<Shared, Input, Output> implements Disposable {
  private readonly id = `${threadIndex}.${groupsMade++}`;
  /** Holds the shared data and every thread's set-up. */
  private readonly arena = new Arena();
  private readonly shared: Block;

  /** @param onRun Hears when each background task ran. */
  constructor(
    private readonly task: Task<Shared, Input, Output>,
    shared: Shared,
    private readonly onRun?: (interval: TimeSpan) => void,
  ) {
    this.arena.adopt([(this.shared = pack(shared))]);
  }

  /**
   * Runs a task for each input, taking part itself, and returns the outputs in order. Their arrays belong to `arena`.
   * It throws the error of the first input that fails. If memory runs short, the rest are run again one at a time.
   */
  map(arena: Arena, inputs: readonly Input[], monitor?: Monitor): Output[] {
    if (inputs.length === 0) return [];
    using scratch = new Arena();
    const batch = this.createBatch(scratch, inputs, false);
    const watcher = new Watcher(batch, monitor);
    watcher.watch();
    watchers.push(watcher.watch);
    if (currentPool().size > 1 && inputs.length > 1) this.shareOut(batch);
    else this.runHere(batch, inputs.keys());
    const outcomes = inputs.map((_, index) => this.collect(arena, batch, index));
    const failed = outcomes.findIndex(({ failure }) => failure);
    if (!watcher.error && outcomes[failed]?.failure?.kind === 'memory' && currentPool().size > 1) {
      const unfinished = [...inputs.keys()].filter((index) => outcomes[index].failure);
      batch.reopen(unfinished.length);
      this.runHere(batch, unfinished);
      for (const index of unfinished) outcomes[index] = this.collect(arena, batch, index);
    }
    watchers.pop();
    return this.outputsOf(outcomes, watcher);
  }

  /**
   * Runs one task while this thread goes on with its files. Without a stand-in (see `each`) it runs on this thread.
   * Await it before `arena` or the group is disposed of.
   */
  async start(arena: Arena, input: Input, monitor?: Monitor): Promise<Output> {
    // Reads and decodes that are about to start can then run beside a task on this thread.
    if (!currentPool().hasStandIn) await setImmediate();
    using scratch = new Arena();
    const batch = this.createBatch(scratch, [input], currentPool().hasStandIn);
    const watcher = new Watcher(batch, monitor);
    watcher.watch();
    if (currentPool().hasStandIn) await this.sendAway(batch, watcher);
    else {
      watchers.push(watcher.watch);
      this.runHere(batch, [0]);
      watchers.pop();
    }
    const outcome = this.collect(arena, batch, 0);
    const [start, end] = outcome.interval;
    this.onRun?.(outcome.interval);
    if (profile) profile.background += 1000 * (end - start);
    return this.outputsOf([outcome], watcher)[0];
  }

  [Symbol.dispose](): void {
    forget(this.task.name, this.id);
    this.arena[Symbol.dispose]();
  }

  private createBatch(scratch: Arena, inputs: readonly Input[], inBackground: boolean): Batch {
    const parcelOf = (value: unknown): Block => {
      const block = pack(value);
      scratch.adopt([block]);
      return block;
    };
    const { task, id: group, shared } = this;
    const description: BatchDescription = { name: task.name, group, shared, depth: taskDepth, inBackground };
    return Batch.create(scratch.i32(Batch.wordsFor(inputs.length)), parcelOf(description), inputs.map(parcelOf));
  }

  private runHere(batch: Batch, indices: Iterable<number>): void {
    const fork = profile?.fork();
    for (const index of indices) {
      callWatchers();
      using _ = fork?.part();
      execute({ batch: batch.address, index });
    }
    fork?.join();
  }

  /** While it waits, this thread helps only with deeper batches. A task as large as its own could hold it up for long. */
  private shareOut(batch: Batch): void {
    const { board, queue } = currentPool();
    const depth = taskDepth;
    queue.post(batch.address, batch.count, depth);
    board.announce();
    for (let seen = board.events; !batch.isFinished; seen = board.events) {
      callWatchers();
      const claim =
        queue.claim((address) => address === batch.address) ?? queue.claim((_, otherDepth) => otherDepth > depth);
      if (claim) execute(claim);
      else if (!board.help()) board.awaitEvent(seen, WATCH_INTERVAL_MS);
    }
  }

  private sendAway(batch: Batch, watcher: Watcher): Promise<void> {
    const pool = currentPool();
    pool.queue.countBackground(1);
    pool.queue.post(batch.address, 1, 0);
    pool.board.announce();
    return new Promise((resolve, reject) => {
      const check = (): void => {
        watcher.watch();
        const orphan = pool.hasStandIn ? undefined : pool.queue.claim((address) => address === batch.address);
        if (orphan) execute(orphan);
        const death = batch.isFinished ? undefined : pool.lost.get(batch.threadOf(0));
        if (!batch.isFinished && !death) return;
        clearInterval(timer);
        pool.off('finished', check);
        pool.queue.countBackground(-1);
        if (death) reject(death);
        else resolve();
      };
      // The timer also keeps the process alive, which the workers don't.
      const timer = setInterval(check, 2 * WATCH_INTERVAL_MS);
      pool.on('finished', check);
    });
  }

  private collect(arena: Arena, batch: Batch, index: number): TaskOutcome {
    const block = batch.takeOutcome(index);
    if (!block) {
      // A task that was cancelled is always behind a failure or a watcher's error, which is reported instead.
      const failure = { kind: 'memory', message: 'there is not enough memory' } as const;
      return { failure, blocks: [], groupBlocks: [], interval: [0, 0] };
    }
    const outcome = unpack<TaskOutcome>(block);
    heap.release([block]);
    arena.adopt(outcome.blocks);
    this.arena.adopt(outcome.groupBlocks);
    return outcome;
  }

  private outputsOf(outcomes: TaskOutcome[], watcher: Watcher): Output[] {
    const error = watcher.error ?? outcomes.map(errorOf).find(Boolean);
    if (error) throw error;
    return outcomes.map(({ output }) => output as Output);
  }
}

/** `TaskGroup.map`, for a group that is used once. */
export function runTasks<Shared, Input, Output>(
  arena: Arena,
  task: Task<Shared, Input, Output>,
  shared: Shared,
  inputs: readonly Input[],
  monitor?: Monitor,
): Output[] {
  using group = new TaskGroup(task, shared);
  return group.map(arena, inputs, monitor);
}
