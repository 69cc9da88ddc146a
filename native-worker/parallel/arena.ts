import type { Struct, Structs } from './generated/kernels.ts';
import { ALIGNMENT, alignUp, type Block, heap } from './heap.ts';
import { threadCount } from './pool.ts';
import { parallel } from './runtime.ts';
import { setFields, structBytes, type StructName } from './struct.ts';

export type NumberArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Kernels count in signed 32-bit integers. */
const CLEARED_AT_ONCE = 1 << 30;

/**
 * Zeroed typed arrays in shared memory, all released together: `using arena = new Arena()`.
 * A function that returns such arrays takes the caller's arena as its first parameter.
 */
export class Arena implements Disposable {
  private blocks: Block[] = [];

  array<T extends NumberArray>(type: ArrayType<T>, length: number): T {
    const block = heap.allocate(length * type.BYTES_PER_ELEMENT);
    const staleEnd = Math.min(block.end, block.freshFrom);
    for (let start = block.start; start < staleEnd; start += CLEARED_AT_ONCE) {
      const stale = new Uint8Array(heap.buffer, start, Math.min(staleEnd - start, CLEARED_AT_ONCE));
      parallel.clearBytes(stale.length, 1 << 20, stale);
    }
    this.blocks.push(block);
    return new type(heap.buffer, block.start, length);
  }

  u8 = (length: number): Uint8Array => this.array<Uint8Array>(Uint8Array, length);
  u16 = (length: number): Uint16Array => this.array<Uint16Array>(Uint16Array, length);
  i16 = (length: number): Int16Array => this.array<Int16Array>(Int16Array, length);
  i32 = (length: number): Int32Array => this.array<Int32Array>(Int32Array, length);
  f32 = (length: number): Float32Array => this.array<Float32Array>(Float32Array, length);
  f64 = (length: number): Float64Array => this.array<Float64Array>(Float64Array, length);

  /** A zeroed array of the same element type. */
  like<T extends NumberArray>(model: T, length = model.length): T {
    // Node's Buffer is a Uint8Array whose constructor is deprecated.
    const type = model instanceof Uint8Array ? Uint8Array : model.constructor;
    return this.array(type as ArrayType<T>, length);
  }

  copy<T extends NumberArray>(values: T): T {
    const copy = this.like(values);
    copy.set(values);
    return copy;
  }

  /** The array itself if kernels can already reach it, else a copy that they can. */
  share<T extends NumberArray>(values: T): T {
    return heap.holds(values) ? values : this.copy(values);
  }

  /**
   * A struct that kernels take, laid out as its class in the kernels declares. Given several sets of fields, it is the
   * first of as many structs in a row, which a kernel indexes with `nth`.
   */
  struct<Name extends StructName>(name: Name, fields: Structs[Name] | Structs[Name][]): Struct<Name> {
    const list = Array.isArray(fields) ? fields : [fields];
    const struct = this.structs(name, list.length);
    list.forEach((each, index) => setFields(name, struct, each, index));
    return struct;
  }

  /** A row of structs that are all zero, for a kernel to fill. */
  structs<Name extends StructName>(name: Name, count: number): Struct<Name> {
    return this.u8(count * structBytes(name)) as Struct<Name>;
  }

  /** Working space for each thread; a kernel finds its own part with `threadScratch`. */
  perThread(bytes: number): Int32Array {
    const stride = alignUp(bytes) + ALIGNMENT;
    // A pool of several threads may also have a stand-in.
    const parts = threadCount() > 1 ? threadCount() + 1 : 1;
    const block = this.i32((ALIGNMENT + stride * parts) / 4);
    block[0] = stride;
    return block;
  }

  /** Gives up its blocks without releasing them, so that an arena on another thread can `adopt` them. */
  surrender(): Block[] {
    return this.blocks.splice(0);
  }

  adopt(blocks: Block[]): void {
    for (const block of blocks) this.blocks.push(block);
  }

  [Symbol.dispose](): void {
    heap.release(this.surrender());
  }
}
