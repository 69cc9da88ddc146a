import { heap } from './heap.ts';
import { rawKernels } from './instance.ts';
import { threadIndex } from './thread.ts';

const KERNEL_NAMES = Object.keys(rawKernels);
const KERNELS = Object.values(rawKernels);

// Offsets are in 32-bit words. Contended counters each have a cache line to themselves.
const [EVENTS, SLEEPERS] = [0, 16];
const HEADER_WORDS = 32;
// Every thread has a slot for the one loop that it may have posted.
const [UNCLAIMED, UNFINISHED] = [0, 16];
const [FAILED, KERNEL, COUNT, GRAIN, ARGUMENT_COUNT] = [32, 33, 34, 35, 36];
const ARGUMENTS = 48;
const MAX_ARGUMENTS = 40;
const SLOT_WORDS = ARGUMENTS + 2 * MAX_ARGUMENTS;
/** Loops follow each other within microseconds, and waking a sleeping thread takes longer than that. */
const SPINS = 20_000;

const slotOf = (thread: number): number => HEADER_WORDS + thread * SLOT_WORDS;

/**
 * Where any thread posts a kernel loop and idle threads claim chunks of it, without messages. It is also where they
 * sleep. A thread reads a loop's description only while it holds a chunk, so it never sees a stale one.
 */
export class Board {
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    threads: number,
    readonly buffer = new SharedArrayBuffer(4 * slotOf(threads)),
  ) {
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  /** Runs the kernel over [0, count) in chunks of `grain`, taking part itself, and returns when all are done. */
  run(kernel: string, count: number, grain: number, args: number[]): void {
    const { words } = this;
    const slot = slotOf(threadIndex);
    const chunks = Math.ceil(count / grain);
    words.set([0, KERNEL_NAMES.indexOf(kernel), count, grain, args.length], slot + FAILED);
    this.doubles.set(args, (slot + ARGUMENTS) / 2);
    Atomics.store(words, slot + UNFINISHED, chunks);
    Atomics.store(words, slot + UNCLAIMED, chunks);
    this.announce();
    this.drain(slot);
    for (let left; (left = Atomics.load(words, slot + UNFINISHED)) > 0;)
      if (!this.changesSoon(slot + UNFINISHED, left)) Atomics.wait(words, slot + UNFINISHED, left);
    if (Atomics.load(words, slot + FAILED)) throw new Error(`the kernel ${kernel} trapped`);
  }

  /** Works on one loop of another thread, and says whether there was one. Each thread starts looking at its neighbour. */
  help(): boolean {
    const threads = (this.words.length - HEADER_WORDS) / SLOT_WORDS;
    for (let step = 1; step < threads; step++) if (this.drain(slotOf((threadIndex + step) % threads))) return true;
    return false;
  }

  /** Read it before looking for work, and pass it to `awaitEvent` if there was none. */
  get events(): number {
    return Atomics.load(this.words, EVENTS);
  }

  /** Wakes the idle threads: there is new work, or something that one of them waits for has happened. */
  announce(): void {
    Atomics.add(this.words, EVENTS, 1);
    if (Atomics.load(this.words, SLEEPERS) > 0) Atomics.notify(this.words, EVENTS);
  }

  awaitEvent(seen: number, milliseconds = Infinity): void {
    if (this.changesSoon(EVENTS, seen)) return;
    Atomics.add(this.words, SLEEPERS, 1);
    Atomics.wait(this.words, EVENTS, seen, milliseconds);
    Atomics.sub(this.words, SLEEPERS, 1);
  }

  private drain(slot: number): boolean {
    const { words } = this;
    let worked = false;
    for (let left; (left = Atomics.load(words, slot + UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(words, slot + UNCLAIMED, left, left - 1) !== left) continue;
      worked = true;
      try {
        this.runChunk(slot, left);
      } catch {
        Atomics.store(words, slot + FAILED, 1);
      }
      const wasLast = Atomics.sub(words, slot + UNFINISHED, 1) === 1;
      if (wasLast && slot !== slotOf(threadIndex)) Atomics.notify(words, slot + UNFINISHED);
    }
    return worked;
  }

  private runChunk(slot: number, fromLast: number): void {
    const { words } = this;
    heap.catchUp();
    const count = words[slot + COUNT];
    const grain = words[slot + GRAIN];
    const begin = (Math.ceil(count / grain) - fromLast) * grain;
    const args = [begin, Math.min(begin + grain, count)];
    for (let at = 0; at < words[slot + ARGUMENT_COUNT]; at++) args.push(this.doubles[(slot + ARGUMENTS) / 2 + at]);
    KERNELS[words[slot + KERNEL]](...args);
  }

  private changesSoon(word: number, value: number): boolean {
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(this.words, word) !== value) return true;
    return false;
  }
}
