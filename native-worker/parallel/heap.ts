import { CoalignError } from '../api/errors.ts';

const PAGE = 65536;
const MAX_PAGES = 65536;
const GROWTH_PAGES = 256;
/** A cache line, so that blocks written by different threads never share one. */
export const ALIGNMENT = 64;
/** Below this address live the kernels' constants. */
const HEAP_START = PAGE;

export interface Block {
  start: number;
  end: number;
}

export const alignUp = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** The memory that all threads share. It never shrinks, so blocks are reused lowest first. */
class Heap {
  readonly memory = new WebAssembly.Memory({ initial: GROWTH_PAGES, maximum: MAX_PAGES, shared: true });
  buffer: ArrayBufferLike = this.memory.buffer;
  /** The highest address ever handed out; memory above it is still zero. */
  highWater = HEAP_START;
  /** No block may end above it. */
  limit = MAX_PAGES * PAGE;
  private readonly free: Block[] = [{ start: HEAP_START, end: MAX_PAGES * PAGE }];
  /** Growing makes a new buffer object, and views of the earlier ones stay valid. */
  private readonly buffers = new WeakSet<ArrayBufferLike>([this.buffer]);

  /** A block with slack after it so that SIMD may read past the last element. */
  allocate(bytes: number): Block {
    const size = alignUp(bytes) + ALIGNMENT;
    const index = this.free.findIndex((gap) => gap.end - gap.start >= size);
    if (index < 0) throw new CoalignError('memory', 'this needs more than the 4 GiB that the engine can address');
    const gap = this.free[index];
    const block = { start: gap.start, end: gap.start + size };
    if (block.end > this.limit)
      throw new CoalignError(
        'memory',
        `this needs more than the ${this.limit / 2 ** 20} MB of memory that are allowed`,
      );
    this.reach(block.end);
    gap.start = block.end;
    if (gap.start === gap.end) this.free.splice(index, 1);

    this.highWater = Math.max(this.highWater, block.end);
    return block;
  }

  release({ start, end }: Block): void {
    const after = this.free.findIndex((gap) => gap.start >= end);
    let index = after < 0 ? this.free.length : after;
    if (this.free[index]?.start === end) end = this.free.splice(index, 1)[0].end;
    if (this.free[index - 1]?.end === start) start = this.free.splice(--index, 1)[0].start;
    this.free.splice(index, 0, { start, end });
  }

  holds(view: ArrayBufferView): boolean {
    return this.buffers.has(view.buffer);
  }

  get bytesInUse(): number {
    return this.free.reduce((left, gap) => left - (gap.end - gap.start), MAX_PAGES * PAGE - HEAP_START);
  }

  get pages(): number {
    return this.buffer.byteLength / PAGE;
  }

  private reach(address: number): void {
    const missing = Math.ceil(address / PAGE) - this.pages;
    if (missing <= 0) return;
    try {
      this.memory.grow(Math.min(Math.max(missing, GROWTH_PAGES), MAX_PAGES - this.pages));
    } catch (cause) {
      throw new CoalignError('memory', 'the computer has run out of memory', { cause });
    }
    this.buffer = this.memory.buffer;
    this.buffers.add(this.buffer);
  }
}

export const heap = new Heap();

/** Sets the most that all arenas together may take; by default, all that can be addressed. */
export function limitMemory(megabytes = Infinity): void {
  heap.limit = Math.min(megabytes * 2 ** 20, MAX_PAGES * PAGE);
}

export const memoryLimit = (): number => heap.limit;
