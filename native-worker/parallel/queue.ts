import { withLock } from './lock.ts';

// After the lock come these counters, and then the entries, oldest first.
const [LENGTH, BACKGROUND] = [1, 2];
const FIRST_ENTRY = 4;
const [BATCH, DEPTH, NEXT, COUNT] = [0, 1, 2, 3];
const ENTRY_WORDS = 4;
/** A thread has one batch open for each level of nesting, and a job a few background tasks for each thread. */
const MAX_ENTRIES = 4096;

/** One task of a batch, which the thread that holds this must run. */
export interface Claim {
  /** The batch's address in shared memory. */
  batch: number;
  index: number;
}

/** The batches that have unclaimed tasks. Tasks are claimed in order, the oldest batch's first. */
export class TaskQueue {
  private readonly words: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(4 * (FIRST_ENTRY + ENTRY_WORDS * MAX_ENTRIES))) {
    this.words = new Int32Array(buffer);
  }

  /** `depth` is how many tasks the batch is nested in. */
  post(batch: number, count: number, depth: number): void {
    const { words } = this;
    withLock(words, () => {
      words.set([batch, depth, 0, count], this.end());
      Atomics.add(words, LENGTH, 1);
    });
  }

  /** Takes the next task of the oldest batch that `accepts`. */
  claim(accepts: (batch: number, depth: number) => boolean): Claim | undefined {
    const { words } = this;
    if (Atomics.load(words, LENGTH) === 0) return undefined;
    return withLock(words, () => {
      for (let entry = FIRST_ENTRY; entry < this.end(); entry += ENTRY_WORDS) {
        const batch = words[entry + BATCH] >>> 0;
        if (!accepts(batch, words[entry + DEPTH])) continue;
        const index = words[entry + NEXT]++;
        if (words[entry + NEXT] === words[entry + COUNT]) {
          words.copyWithin(entry, entry + ENTRY_WORDS, this.end());
          Atomics.sub(words, LENGTH, 1);
        }
        return { batch, index };
      }
      return undefined;
    });
  }

  /** Counts the tasks that the owner has started in the background. Its stand-in works only while there are some. */
  countBackground(change: 1 | -1): void {
    if (Atomics.add(this.words, BACKGROUND, change) === 0) Atomics.notify(this.words, BACKGROUND);
  }

  /** If there are none, sleeps until there are or until roused, and returns true. */
  sleepWithoutBackground(): boolean {
    return Atomics.load(this.words, BACKGROUND) === 0 && Atomics.wait(this.words, BACKGROUND, 0) === 'ok';
  }

  rouse(): void {
    Atomics.notify(this.words, BACKGROUND);
  }

  private end(): number {
    return FIRST_ENTRY + ENTRY_WORDS * this.words[LENGTH];
  }
}
