// Plain data on its way between threads. It is kept in shared memory, so that whichever thread is free can take it.
import { Deserializer, Serializer } from 'node:v8';
import { type Block, heap } from './heap.ts';

const ARRAY_TYPES = [
  ...[Uint8Array, Int8Array, Uint8ClampedArray, Uint16Array, Int16Array, Uint32Array, Int32Array],
  ...[Float32Array, Float64Array],
];
/** In place of an address, this says that the array's bytes follow. */
const COPIED = 0;

/** Documented, but missing from Node's types. */
interface HostObjectSwitch {
  _setTreatArrayBufferViewsAsHostObjects(on: boolean): void;
}

class Packer extends Serializer {
  _writeHostObject(view: ArrayBufferView): void {
    const type = ARRAY_TYPES.findIndex((candidate) => view instanceof candidate);
    if (type < 0) throw new TypeError(`a task can't be passed a ${view.constructor.name}`);
    const address = heap.holds(view) ? view.byteOffset : COPIED;
    for (const word of [type, address, view.byteLength]) this.writeUint32(word);
    if (address === COPIED) this.writeRawBytes(view as Uint8Array);
  }
}

class Unpacker extends Deserializer {
  _readHostObject(): ArrayBufferView {
    const [Type, address, bytes] = [ARRAY_TYPES[this.readUint32()], this.readUint32(), this.readUint32()];
    if (address !== COPIED) return new Type(heap.buffer as ArrayBuffer, address, bytes / Type.BYTES_PER_ELEMENT);
    return new Type(new Uint8Array(this.readRawBytes(bytes)).buffer);
  }
}

/**
 * Puts a value in a block of its own, which the caller releases. Arrays that an arena made travel by address.
 * Everything else is copied, as by `structuredClone`.
 */
export function pack(value: unknown): Block {
  const packer = new Packer();
  (packer as unknown as HostObjectSwitch)._setTreatArrayBufferViewsAsHostObjects(true);
  packer.writeHeader();
  packer.writeValue(value);
  const bytes = packer.releaseBuffer();
  const { start, end } = heap.allocate(bytes.length);
  new Uint8Array(heap.buffer, start, bytes.length).set(bytes);
  return { start, end };
}

export function unpack<T>({ start, end }: Block): T {
  heap.catchUp();
  const unpacker = new Unpacker(new Uint8Array(heap.buffer, start, end - start));
  unpacker.readHeader();
  return unpacker.readValue() as T;
}
