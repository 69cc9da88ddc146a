// Runs one claimed task on this thread.
import { CoalignError, type Failure, toFailure } from '../api/errors.ts';
import { Arena } from './arena.ts';
import { Batch } from './batch.ts';
import { type Block, heap } from './heap.ts';
import { pack, unpack } from './parcel.ts';
import { currentPool } from './pool.ts';
import type { Claim } from './queue.ts';
import { threadIndex } from './thread.ts';

export interface TaskContext {
  /** For the arrays that the task returns. They pass to the caller's arena. */
  arena: Arena;
  /** Takes this task's progress from 0 to 1, and throws once it is cancelled. */
  monitor: (fraction: number) => void;
  /** The place of its input in the list, for seeding random choices. */
  index: number;
}

/** Called once on each thread that takes part. What it allocates from `arena` lasts as long as the group. */
export type TaskSetup<Shared, Input, Output> = (
  shared: Shared,
  arena: Arena,
) => (input: Input, context: TaskContext) => Output;

/** What the tasks of a batch have in common. */
export interface BatchDescription {
  name: string;
  /** Unique among the groups of all threads. */
  group: string;
  shared: Block;
  depth: number;
  inBackground: boolean;
}

/** When a task ran, in seconds on a clock that all threads share. */
export type TimeSpan = [start: number, end: number];

export interface TaskOutcome {
  output?: unknown;
  failure?: Failure & { stack?: string };
  /** The memory of the output. */
  blocks: Block[];
  /** What this thread's set-up has allocated since its last task. */
  groupBlocks: Block[];
  interval: TimeSpan;
}

export const sharedClock = (): number => Number(process.hrtime.bigint()) / 1e9;

export const taskSetups = new Map<string, TaskSetup<never, never, unknown>>();

/** On a worker, these load a task's module. The owner has loaded it already, in order to start the task. */
export const taskLoaders: Record<string, (() => unknown) | undefined> = {};

/** What this thread has set up, for the group of each task that it served last. */
const prepared = new Map<
  string,
  { group: string; arena: Arena; run?: (input: never, context: TaskContext) => unknown }
>();

/** How many tasks the code on this thread is nested in. */
export let taskDepth = 0;

/** One for each batch that this thread waits for. They pass on its progress and its cancellation. */
export const watchers: (() => void)[] = [];

export const WATCH_INTERVAL_MS = 20;
let lastWatch = 0;

export function callWatchers(): void {
  if (watchers.length === 0 || performance.now() - lastWatch < WATCH_INTERVAL_MS) return;
  lastWatch = performance.now();
  for (const watch of watchers) watch();
}

function setupOf(name: string): TaskSetup<never, never, unknown> {
  taskLoaders[name]?.();
  const setup = taskSetups.get(name);
  if (!setup) throw new Error(`the pool's threads were built without the task ${name}; build the kernels again`);
  return setup;
}

function perform(batch: Batch, index: number, { name, group, shared }: BatchDescription): Block | undefined {
  const start = sharedClock();
  const arena = new Arena();
  const state = prepared.get(name)?.group === group ? prepared.get(name) : undefined;
  const own = state ?? { group, arena: new Arena() };
  // A task that starts more of its own kind must not share its state with them.
  prepared.delete(name);
  const monitor = (fraction: number): void => {
    batch.report(index, fraction);
    callWatchers();
    if (!batch.isWanted(index)) throw new CoalignError('cancelled', 'cancelled');
  };
  const packOutcome = (rest: Partial<TaskOutcome>): Block => {
    const outcome = { ...rest, blocks: arena.surrender(), groupBlocks: own.arena.surrender() };
    try {
      return pack({ ...outcome, interval: [start, sharedClock()] });
    } catch (error) {
      arena.adopt(outcome.blocks);
      own.arena.adopt(outcome.groupBlocks);
      throw error;
    }
  };
  try {
    own.run ??= setupOf(name)(unpack<never>(shared), own.arena);
    const outcome = packOutcome({ output: own.run(unpack<never>(batch.input(index)), { arena, monitor, index }) });
    prepared.set(name, own);
    return outcome;
  } catch (error) {
    batch.cancelFrom(index + 1);
    arena[Symbol.dispose]();
    try {
      return packOutcome({ failure: { ...toFailure(error), stack: (error as Error | undefined)?.stack } });
    } catch {
      heap.release(own.arena.surrender());
      return undefined;
    }
  }
}

/** Runs the task unless it is cancelled, and records how it ended. Returns whether the owner waits in its event loop. */
export function execute({ batch: address, index }: Claim): boolean {
  const batch = new Batch(address);
  const description = unpack<BatchDescription>(batch.description);
  const outerDepth = taskDepth;
  taskDepth = description.depth + 1;
  batch.begin(index, threadIndex);
  batch.finish(index, batch.isWanted(index) ? perform(batch, index, description) : undefined);
  taskDepth = outerDepth;
  currentPool().board.announce();
  return description.inBackground;
}

/** Lets go of what this thread has set up for a group that has ended. */
export function forget(name: string, group: string): void {
  if (prepared.get(name)?.group === group) prepared.delete(name);
}
