export type RawKernel = (...args: number[]) => number;
export type RawKernels = Record<string, RawKernel>;

export interface ThreadSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: SharedArrayBuffer;
  index: number;
  /** Range kernels to compile while there is nothing else to do. */
  wanted: string[];
}

export function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): RawKernels {
  const abort = (): never => {
    throw new Error('a kernel aborted');
  };
  return new WebAssembly.Instance(module, { env: { memory, abort } }).exports as RawKernels;
}

// The two counters are contended, so each has a cache line to itself.
const UNCLAIMED = 0;
const UNFINISHED = 16;
const [FAILED, KERNEL, COUNT, GRAIN, PAGES, ARGUMENT_COUNT] = [32, 33, 34, 35, 36, 37];
const HEADER_BYTES = 192;
const MAX_ARGUMENTS = 40;
/** Loops follow each other within microseconds, and waking a sleeping thread takes longer than that. */
const SPINS = 20_000;

/**
 * Where one thread posts a loop and all threads claim chunks of it, without messages.
 * A thread reads the loop's description only while it holds a chunk, so it never sees a stale one.
 */
export class Board {
  private readonly words: Int32Array;
  private readonly args: Float64Array;
  private readonly names: string[];
  private knownPages = 0;

  constructor(
    private readonly kernels: RawKernels,
    private readonly memory: WebAssembly.Memory,
    readonly buffer = new SharedArrayBuffer(HEADER_BYTES + 8 * MAX_ARGUMENTS),
  ) {
    this.words = new Int32Array(buffer, 0, HEADER_BYTES / 4);
    this.args = new Float64Array(buffer, HEADER_BYTES);
    this.names = Object.keys(kernels);
  }

  /** Runs the kernel over [0, count) in chunks of `grain`, taking part itself, and returns when all are done. */
  run(kernel: string, count: number, grain: number, args: number[], pages: number): void {
    const { words } = this;
    const chunks = Math.ceil(count / grain);
    words.set([0, this.names.indexOf(kernel), count, grain, pages, args.length], FAILED);
    this.args.set(args);
    this.knownPages = pages;
    Atomics.store(words, UNFINISHED, chunks);
    Atomics.store(words, UNCLAIMED, chunks);
    Atomics.notify(words, UNCLAIMED);
    this.drain();
    for (let left; (left = Atomics.load(words, UNFINISHED)) > 0;) this.awaitChange(UNFINISHED, left);
    if (Atomics.load(words, FAILED)) throw new Error(`the kernel ${kernel} trapped`);
  }

  serveForever(): never {
    for (;;) {
      this.awaitChange(UNCLAIMED, 0);
      this.drain();
    }
  }

  private drain(): void {
    const { words } = this;
    for (let left; (left = Atomics.load(words, UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(words, UNCLAIMED, left, left - 1) !== left) continue;
      try {
        this.runChunk(left);
      } catch {
        Atomics.store(words, FAILED, 1);
      }
      if (Atomics.sub(words, UNFINISHED, 1) === 1) Atomics.notify(words, UNFINISHED);
    }
  }

  private runChunk(fromLast: number): void {
    const { words } = this;
    if (words[PAGES] !== this.knownPages) {
      // Bulk memory instructions check against the size that this thread last saw.
      this.memory.grow(0);
      this.knownPages = words[PAGES];
    }
    const [count, grain] = [words[COUNT], words[GRAIN]];
    const begin = (Math.ceil(count / grain) - fromLast) * grain;
    const kernel = this.kernels[this.names[words[KERNEL]]];
    kernel(begin, Math.min(begin + grain, count), ...this.args.subarray(0, words[ARGUMENT_COUNT]));
  }

  private awaitChange(word: number, value: number): void {
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(this.words, word) !== value) return;
    Atomics.wait(this.words, word, value);
  }
}
