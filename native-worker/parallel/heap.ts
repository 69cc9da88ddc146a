import { CoalignError } from '../api/errors.ts';
import { addressLimit, describeAddressLimit, EXPLICIT_BOUNDS_FLAG } from './address-space.ts';
import { withLock } from './lock.ts';
import { type SharedHeap, workerSetup } from './thread.ts';

const PAGE = 65536;
const GROWTH_PAGES = 256;
/** A cache line, so that blocks written by different threads never share one. */
export const ALIGNMENT = 64;
/** Below this address live the kernels' constants. */
const HEAP_START = PAGE;
/** All that 32 bits address. Under an address-space limit, Node, its threads and the codecs keep three quarters. */
const CAPACITY = Math.min(2 ** 32, Math.floor(addressLimit / 4 / PAGE) * PAGE);

export interface Block {
  start: number;
  end: number;
}

export const alignUp = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

// The ledger is a lock, these counters, and then the start and end of each free gap in order of address.
const [SIZE, HIGH_WATER, LIMIT, IN_USE, GAP_COUNT] = [1, 2, 3, 4, 5];
const FIRST_GAP = 6;
const MAX_GAPS = 1 << 20;

function reserveMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: GROWTH_PAGES, maximum: CAPACITY / PAGE, shared: true });
  } catch (cause) {
    const reason = Number.isFinite(addressLimit)
      ? `${describeAddressLimit()}; raise the limit, or start Node with ${EXPLICIT_BOUNDS_FLAG}`
      : 'the system refused it';
    throw new CoalignError('memory', `the engine can't reserve its memory: ${reason}`, { cause });
  }
}

function createHeap(): SharedHeap {
  const ledger = new SharedArrayBuffer(8 * (FIRST_GAP + 2 * MAX_GAPS));
  new Float64Array(ledger).set([GROWTH_PAGES * PAGE, HEAP_START, CAPACITY, 0, 1, HEAP_START, CAPACITY], SIZE);
  return { memory: reserveMemory(), ledger };
}

/**
 * The memory that all threads share, and its first-fit allocator. Any thread may allocate a block, and any release it.
 * The memory never shrinks, so blocks are reused lowest first.
 */
class Heap {
  buffer: ArrayBufferLike;
  private readonly lock: Int32Array;
  private readonly ledger: Float64Array;
  /** Growing makes a new buffer object, and views of the earlier ones stay valid. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  private knownSize = 0;

  constructor(readonly shared: SharedHeap) {
    this.lock = new Int32Array(shared.ledger, 0, 1);
    this.ledger = new Float64Array(shared.ledger);
    this.buffers.add((this.buffer = shared.memory.buffer));
  }

  /**
   * A block with slack after it so that SIMD may read past the last element. Memory from `freshFrom` on has never been
   * handed out, and is still zero.
   */
  allocate(bytes: number): Block & { freshFrom: number } {
    const { ledger } = this;
    const size = alignUp(bytes) + ALIGNMENT;
    const block = withLock(this.lock, () => {
      const last = this.gapsEnd();
      let gap = FIRST_GAP;
      while (gap < last && !(ledger[gap + 1] - ledger[gap] >= size)) gap += 2;
      if (gap === last || ledger[gap] + size > ledger[LIMIT]) throw this.shortage();
      const [start, end, freshFrom] = [ledger[gap], ledger[gap] + size, ledger[HIGH_WATER]];
      this.growTo(end);
      this.replaceGaps(gap, gap + 2, end < ledger[gap + 1] ? [end, ledger[gap + 1]] : []);
      ledger[HIGH_WATER] = Math.max(freshFrom, end);
      ledger[IN_USE] += size;
      return { start, end, freshFrom };
    });
    this.catchUp();
    return block;
  }

  release(blocks: Block[]): void {
    const { ledger } = this;
    if (blocks.length === 0) return;
    withLock(this.lock, () => {
      for (const { start, end } of blocks) {
        const last = this.gapsEnd();
        let next = FIRST_GAP;
        while (next < last && ledger[next] < end) next += 2;
        const joinsPrevious = next > FIRST_GAP && ledger[next - 1] === start;
        const joinsNext = next < last && ledger[next] === end;
        const merged = [joinsPrevious ? ledger[next - 2] : start, joinsNext ? ledger[next + 1] : end];
        this.replaceGaps(joinsPrevious ? next - 2 : next, joinsNext ? next + 2 : next, merged);
        ledger[IN_USE] -= end - start;
      }
    });
  }

  /** Call it before using another thread's arrays. Views and kernels check against the size that this thread last saw. */
  catchUp(): void {
    const size = this.ledger[SIZE];
    if (size === this.knownSize) return;
    this.knownSize = size;
    this.shared.memory.grow(0);
    this.buffers.add((this.buffer = this.shared.memory.buffer));
  }

  holds(view: ArrayBufferView): boolean {
    return this.buffers.has(view.buffer);
  }

  get bytesInUse(): number {
    return this.ledger[IN_USE];
  }

  /** No block may end above it. */
  get limit(): number {
    return this.ledger[LIMIT];
  }

  set limit(bytes: number) {
    this.ledger[LIMIT] = Math.min(bytes, CAPACITY);
  }

  private gapsEnd(): number {
    return FIRST_GAP + 2 * this.ledger[GAP_COUNT];
  }

  private replaceGaps(from: number, to: number, bounds: number[]): void {
    const { ledger } = this;
    if (from + bounds.length !== to) ledger.copyWithin(from + bounds.length, to, this.gapsEnd());
    bounds.forEach((bound, index) => (ledger[from + index] = bound));
    ledger[GAP_COUNT] += (from + bounds.length - to) / 2;
  }

  private growTo(address: number): void {
    const size = this.ledger[SIZE];
    if (address <= size) return;
    const pages = Math.min(Math.max(Math.ceil((address - size) / PAGE), GROWTH_PAGES), (CAPACITY - size) / PAGE);
    try {
      this.shared.memory.grow(pages);
    } catch (cause) {
      throw new CoalignError('memory', 'the computer has run out of memory', { cause });
    }
    this.ledger[SIZE] = size + pages * PAGE;
  }

  private shortage(): CoalignError {
    const megabytes = Math.round(this.limit / 2 ** 20);
    let bound = 'the 4 GiB that the engine can address';
    if (this.limit < CAPACITY) bound = `the ${megabytes} MB of memory that are allowed`;
    else if (CAPACITY < 2 ** 32) bound = `the ${megabytes} MB that the engine has while ${describeAddressLimit()}`;
    return new CoalignError('memory', `this needs more than ${bound}`);
  }
}

export const heap = new Heap(workerSetup?.heap ?? createHeap());

/** Sets the most that all arenas together may take; by default, all that can be addressed. */
export function limitMemory(megabytes = Infinity): void {
  heap.limit = megabytes * 2 ** 20;
}

export const memoryLimit = (): number => heap.limit;
