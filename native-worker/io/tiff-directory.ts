// The tagged directories of TIFF 6.0, which also make up an EXIF block.

export const TYPE = { short: 3, long: 4, rational: 5, undefined: 7, signedRational: 10, directory: 13 } as const;

/** The bytes in one value of each type, by type number. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const ENTRY_BYTES = 12;
export const HEADER_BYTES = 8;

export interface Value {
  type: number;
  /** Little-endian, whatever the file was. */
  bytes: Uint8Array;
}

export type Directory = Map<number, Value | Directory>;

/** Reads up to `length` bytes; fewer come back at the end of the data. */
export type ReadAt = (offset: number, length: number) => Buffer;

export const shorts = (...values: number[]): Value => ({
  type: TYPE.short,
  bytes: new Uint8Array(Uint16Array.from(values).buffer),
});

export const longs = (values: number[]): Value => ({
  type: TYPE.long,
  bytes: new Uint8Array(Uint32Array.from(values).buffer),
});

const isRational = (type: number): boolean => type === TYPE.rational || type === TYPE.signedRational;

/** The first number in a field. */
export function numberIn(field: Value | Directory | undefined): number | undefined {
  if (!field || field instanceof Map || field.bytes.length === 0) return undefined;
  const bytes = Buffer.from(field.bytes);
  if (field.type === TYPE.short) return bytes.readUInt16LE();
  if (field.type === TYPE.long) return bytes.readUInt32LE();
  if (field.type === TYPE.rational) return bytes.readUInt32LE() / bytes.readUInt32LE(4);
  return field.type === TYPE.signedRational ? bytes.readInt32LE() / bytes.readInt32LE(4) : undefined;
}

/** The tags that point at a directory of their own, each with those that may do so inside it. */
export interface Nesting {
  [tag: number]: Nesting;
}

/** Larger fields are pixel tables and makers' private data. */
const MAX_FIELD_BYTES = 8192;

/** The first directory of a TIFF structure. Damaged fields are left out: metadata never makes a picture unreadable. */
export function readDirectory(read: ReadAt, nesting: Nesting = {}): Directory {
  const header = read(0, HEADER_BYTES);
  const bigEndian = header.toString('latin1', 0, 2) === 'MM';
  const unsigned = (bytes: Buffer, at: number, length: number): number =>
    bigEndian ? bytes.readUIntBE(at, length) : bytes.readUIntLE(at, length);

  function valueOf(entry: Buffer): Value | undefined {
    const type = unsigned(entry, 2, 2);
    const length = (TYPE_BYTES[type] ?? 0) * unsigned(entry, 4, 4);
    if (length === 0 || length > MAX_FIELD_BYTES) return undefined;
    const bytes = new Uint8Array(length <= 4 ? entry.subarray(8, 8 + length) : read(unsigned(entry, 8, 4), length));
    if (bytes.length < length) return undefined;
    const word = isRational(type) ? 4 : TYPE_BYTES[type];
    if (bigEndian) for (let at = 0; at < length; at += word) bytes.subarray(at, at + word).reverse();
    return { type, bytes };
  }

  function directoryAt(offset: number, inner: Nesting): Directory {
    const directory: Directory = new Map();
    const count = read(offset, 2);
    if (count.length < 2) return directory;
    const table = read(offset + 2, unsigned(count, 0, 2) * ENTRY_BYTES);
    for (let at = 0; at + ENTRY_BYTES <= table.length; at += ENTRY_BYTES) {
      const entry = table.subarray(at, at + ENTRY_BYTES);
      const tag = unsigned(entry, 0, 2);
      if (directory.has(tag)) continue;
      const field = tag in inner ? directoryAt(unsigned(entry, 8, 4), inner[tag]) : valueOf(entry);
      if (field) directory.set(tag, field);
    }
    return directory;
  }

  const classic = header.length === HEADER_BYTES && unsigned(header, 2, 2) === 42;
  return classic ? directoryAt(unsigned(header, 4, 4), nesting) : (new Map() as Directory);
}

/** The start of a little-endian TIFF structure whose first directory is at `offset`. */
export function tiffHeader(offset: number): Buffer {
  const header = Buffer.from('II*\0\0\0\0\0', 'latin1');
  header.writeUInt32LE(offset, 4);
  return header;
}

/** A directory and all that it points at, to be placed at the even `offset` from the header. */
export function writeDirectory(directory: Directory, offset: number): Buffer {
  const table = Buffer.alloc(2 + directory.size * ENTRY_BYTES + 4);
  const parts: Uint8Array[] = [table];
  let end = offset + table.length;
  table.writeUInt16LE(directory.size);
  for (const [index, [tag, field]] of [...directory].sort(([a], [b]) => a - b).entries()) {
    const nested = field instanceof Map;
    const { type, bytes } = nested ? { type: TYPE.long, bytes: writeDirectory(field, end) } : field;
    const entry = table.subarray(2 + index * ENTRY_BYTES);
    entry.writeUInt16LE(tag);
    entry.writeUInt16LE(type, 2);
    entry.writeUInt32LE(nested ? 1 : bytes.length / TYPE_BYTES[type], 4);
    if (bytes.length <= 4) {
      entry.set(bytes, 8);
    } else {
      const padding = bytes.length % 2;
      entry.writeUInt32LE(end, 8);
      parts.push(bytes, new Uint8Array(padding));
      end += bytes.length + padding;
    }
  }
  return Buffer.concat(parts);
}
