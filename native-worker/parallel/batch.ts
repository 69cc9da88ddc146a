import { type Block, heap } from './heap.ts';

// Offsets are in 32-bit words. Addresses are stored in units of 64 bytes, so that they fit.
const [COUNT, UNFINISHED, WANTED, DESCRIPTION] = [0, 1, 2, 3];
const HEADER_WORDS = 8;
const [INPUT, OUTCOME, PROGRESS, THREAD] = [0, 2, 4, 5];
const TASK_WORDS = 6;
const UNIT = 64;
const WHOLE = 1 << 20;

const taskAt = (index: number): number => HEADER_WORDS + index * TASK_WORDS;

/** The record in shared memory through which threads work on one call's tasks. It refers to parcels by their blocks. */
export class Batch {
  private readonly words: Int32Array;

  constructor(readonly address: number) {
    heap.catchUp();
    const count = new Int32Array(heap.buffer, address, HEADER_WORDS)[COUNT];
    this.words = new Int32Array(heap.buffer, address, taskAt(count));
  }

  static wordsFor = taskAt;

  /** `words` are zeroed, and `wordsFor` the number of inputs long. */
  static create(words: Int32Array, description: Block, inputs: Block[]): Batch {
    words.fill(inputs.length, COUNT, WANTED + 1);
    const batch = new Batch(words.byteOffset);
    batch.setBlock(DESCRIPTION, description);
    inputs.forEach((input, index) => batch.setBlock(taskAt(index) + INPUT, input));
    return batch;
  }

  get count(): number {
    return this.words[COUNT];
  }

  get description(): Block {
    return this.block(DESCRIPTION);
  }

  get isFinished(): boolean {
    return Atomics.load(this.words, UNFINISHED) === 0;
  }

  /** The mean of the tasks' progress. */
  get progress(): number {
    let sum = 0;
    for (let index = 0; index < this.count; index++) sum += this.words[taskAt(index) + PROGRESS];
    return sum / WHOLE / this.count;
  }

  input(index: number): Block {
    return this.block(taskAt(index) + INPUT);
  }

  /** Undefined if the task was not run, or if there was no memory even to say so. */
  takeOutcome(index: number): Block | undefined {
    const block = this.block(taskAt(index) + OUTCOME);
    this.setBlock(taskAt(index) + OUTCOME, { start: 0, end: 0 });
    return block.end > 0 ? block : undefined;
  }

  isWanted(index: number): boolean {
    return index < Atomics.load(this.words, WANTED);
  }

  /** Cancels the tasks from `index` on. Earlier ones finish, so the failure that is reported never depends on timing. */
  cancelFrom(index: number): void {
    for (let wanted; (wanted = Atomics.load(this.words, WANTED)) > index;)
      Atomics.compareExchange(this.words, WANTED, wanted, index);
  }

  /** Makes a finished batch ready to run `count` of its tasks again. */
  reopen(count: number): void {
    this.words.set([count, this.count], UNFINISHED);
  }

  /** The thread that is running or has run a task, or 0. */
  threadOf(index: number): number {
    return this.words[taskAt(index) + THREAD];
  }

  begin(index: number, thread: number): void {
    this.words[taskAt(index) + THREAD] = thread;
  }

  report(index: number, fraction: number): void {
    this.words[taskAt(index) + PROGRESS] = WHOLE * fraction;
  }

  /** The batch may be released as soon as its last task has called this. */
  finish(index: number, outcome?: Block): void {
    if (outcome) this.setBlock(taskAt(index) + OUTCOME, outcome);
    this.report(index, 1);
    Atomics.sub(this.words, UNFINISHED, 1);
  }

  private block(word: number): Block {
    return { start: this.words[word] * UNIT, end: this.words[word + 1] * UNIT };
  }

  private setBlock(word: number, { start, end }: Block): void {
    this.words.set([start / UNIT, end / UNIT], word);
  }
}
