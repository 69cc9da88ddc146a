// The tagged directories of TIFF 6.0, which also make up an EXIF block, and those of BigTIFF.

/** The tags that say how an image is stored. exif.ts has those that describe a photograph. */
export const TAG = {
  ...{ subfileType: 254, width: 256, height: 257, bitsPerSample: 258, compression: 259, photometric: 262, make: 271 },
  ...{ stripOffsets: 273, orientation: 274, samplesPerPixel: 277, rowsPerStrip: 278, stripBytes: 279 },
  ...{ xResolution: 282, yResolution: 283, planarConfiguration: 284, pageName: 285, pageNumber: 297, predictor: 317 },
  ...{ tileOffsets: 324, tileBytes: 325, subDirectories: 330, extraSamples: 338, sampleFormat: 339, xmp: 700 },
  ...{ firstPrivate: 32768, iptc: 33723, iccProfile: 34675, dngVersion: 50706 },
};

export const TYPE = { text: 2, short: 3, long: 4, rational: 5, undefined: 7, signedRational: 10, huge: 16 } as const;

/** The bytes in one value of each type, by type number. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/** The bytes in an offset, in a directory's count of entries, and in an entry. */
export const CLASSIC = { magic: 42, word: 4, count: 2, entry: 12, bigEndian: false };
export const BIG = { magic: 43, word: 8, count: 8, entry: 20, bigEndian: false };
export type Flavour = typeof CLASSIC;

export const HEADER_BYTES = 2 * CLASSIC.word;

export interface Value {
  type: number;
  /** Little-endian, whatever the file was. */
  bytes: Uint8Array;
}

export type Directory = Map<number, Value | Directory>;
type Field = Value | Directory | undefined;

/** Reads up to `length` bytes; fewer come back at the end of the data. */
export type ReadAt = (offset: number, length: number) => Buffer;

const valueOf = (type: number, { buffer }: ArrayBufferView): Value => ({ type, bytes: new Uint8Array(buffer) });

export const shorts = (...values: number[]): Value => valueOf(TYPE.short, Uint16Array.from(values));
export const longs = (values: number[]): Value => valueOf(TYPE.long, Uint32Array.from(values));
export const text = (words: string): Value => ({ type: TYPE.text, bytes: new TextEncoder().encode(`${words}\0`) });

export const offsets = (values: number[], flavour: Flavour): Value =>
  flavour.magic === BIG.magic ? valueOf(TYPE.huge, BigUint64Array.from(values, BigInt)) : longs(values);

export const rational = (value: number): Value => ({
  ...longs((value < 0.3 ? [1, 1 / value] : [100 * value, 100]).map(Math.round)),
  type: TYPE.rational,
});

const isRational = (type: number): boolean => type === TYPE.rational || type === TYPE.signedRational;

/** The first number in a field. */
export function numberIn(field: Field): number | undefined {
  if (!field || field instanceof Map || field.bytes.length === 0) return undefined;
  const bytes = Buffer.from(field.bytes);
  if (field.type === TYPE.short) return bytes.readUInt16LE();
  if (field.type === TYPE.long) return bytes.readUInt32LE();
  if (field.type === TYPE.rational) return bytes.readUInt32LE() / bytes.readUInt32LE(4);
  return field.type === TYPE.signedRational ? bytes.readInt32LE() / bytes.readInt32LE(4) : undefined;
}

/** All the unsigned integers in a field, or none if it holds something else. */
export function integersIn(value: Value | undefined): number[] {
  const buffer = value?.bytes.slice().buffer as ArrayBuffer;
  if (value?.type === TYPE.short) return [...new Uint16Array(buffer)];
  if (value?.type === TYPE.long) return [...new Uint32Array(buffer)];
  return value?.type === TYPE.huge ? Array.from(new BigUint64Array(buffer), Number) : [];
}

export const textIn = (field: Field): string =>
  !field || field instanceof Map ? '' : Buffer.from(field.bytes).toString().split('\0')[0].trim();

/** The tags that point at a directory of their own, each with those that may do so inside it. */
export interface Nesting {
  [tag: number]: Nesting;
}

/** Larger fields are pixel tables and makers' private data. */
const MAX_FIELD_BYTES = 8192;
const MAX_ENTRIES = 4096;
const MAX_DIRECTORIES = 100_000;

/** A field of a directory, before its value is read. */
export interface Entry {
  tag: number;
  type: number;
  /** The length of the value in bytes. */
  length: number;
  /** The value itself if it fits here, and otherwise its offset. */
  slot: Buffer;
}

/** Turns a value from little-endian to the flavour's byte order, or back. */
function inByteOrder({ type, bytes }: Value, { bigEndian }: Flavour): Uint8Array {
  if (!bigEndian) return bytes;
  const swapped = new Uint8Array(bytes);
  const step = isRational(type) ? 4 : TYPE_BYTES[type];
  for (let at = 0; at < swapped.length; at += step) swapped.subarray(at, at + step).reverse();
  return swapped;
}

/** Reads a TIFF structure. Damaged fields are left out, so that metadata never makes a picture unreadable. */
export class TiffReader {
  /** Where the first directory starts, or 0 if this is no TIFF structure. */
  readonly first: number;
  readonly flavour: Flavour;

  constructor(readonly read: ReadAt) {
    const header = read(0, 2 * BIG.word);
    const order = header.toString('latin1', 0, 2);
    const bigEndian = order === 'MM';
    // Some cameras' RAW files differ from classic TIFF in this number alone.
    this.flavour = { ...(header[bigEndian ? 3 : 2] === BIG.magic ? BIG : CLASSIC), bigEndian };
    this.first = /II|MM/.test(order) ? this.unsigned(header, this.flavour.word, this.flavour.word) : 0;
  }

  /** A directory's entries by tag, and where the next directory starts. */
  tableAt(offset: number): { entries: Map<number, Entry>; next: number } {
    const { word, count, entry: size } = this.flavour;
    const length = offset > 0 ? Math.min(this.unsigned(this.read(offset, count), 0, count), MAX_ENTRIES) * size : 0;
    const table = length > 0 ? this.read(offset + count, length + word) : Buffer.alloc(0);
    const entries = new Map<number, Entry>();
    for (let at = 0; at + size <= Math.min(length, table.length); at += size) {
      const [tag, type] = [this.unsigned(table, at, 2), this.unsigned(table, at + 2, 2)];
      const length = (TYPE_BYTES[type] ?? 0) * this.unsigned(table, at + 4, word);
      if (!entries.has(tag)) entries.set(tag, { tag, type, length, slot: table.subarray(at + 4 + word, at + size) });
    }
    return { entries, next: this.unsigned(table, length, word) };
  }

  /** The top-level directories in order. A chain that loops ends there. */
  *chain(): Generator<{ offset: number; entries: Map<number, Entry> }> {
    const seen = new Set<number>();
    for (let offset = this.first; offset > 0 && !seen.has(offset) && seen.size < MAX_DIRECTORIES;) {
      seen.add(offset);
      const { entries, next } = this.tableAt(offset);
      yield { offset, entries };
      offset = next;
    }
  }

  /** The small fields of a directory, by default the first. */
  directoryAt(offset = this.first, nesting: Nesting = {}): Directory {
    const directory: Directory = new Map();
    for (const [tag, entry] of this.tableAt(offset).entries) {
      const field = tag in nesting ? this.directoryAt(this.targetOf(entry), nesting[tag]) : this.valueOf(entry);
      if (field) directory.set(tag, field);
    }
    return directory;
  }

  valueOf(entry: Entry | undefined, maxBytes = MAX_FIELD_BYTES): Value | undefined {
    if (!entry || entry.length === 0 || entry.length > maxBytes) return undefined;
    const { type, length, slot } = entry;
    const bytes = new Uint8Array(
      length <= slot.length ? slot.subarray(0, length) : this.read(this.targetOf(entry), length),
    );
    return bytes.length < length ? undefined : { type, bytes: inByteOrder({ type, bytes }, this.flavour) };
  }

  private targetOf({ slot }: Entry): number {
    return this.unsigned(slot, 0, slot.length);
  }

  /** Gives zero past the end of the bytes. Of eight bytes the low six are taken, which reach beyond any file. */
  private unsigned(bytes: Buffer, at: number, length: number): number {
    if (at + length > bytes.length) return 0;
    const low = Math.min(length, 6);
    return this.flavour.bigEndian ? bytes.readUIntBE(at + length - low, low) : bytes.readUIntLE(at, low);
  }
}

/** An offset as it is written. */
export const pointer = (offset: number, flavour: Flavour): Uint8Array =>
  inByteOrder(offsets([offset], flavour), flavour);

/** The start of a TIFF structure whose first directory is at `offset`. */
export function tiffHeader(offset: number, flavour = CLASSIC): Buffer {
  const start = flavour.magic === BIG.magic ? shorts(BIG.magic, BIG.word, 0) : shorts(CLASSIC.magic);
  const order = Buffer.from(flavour.bigEndian ? 'MM' : 'II');
  return Buffer.concat([order, inByteOrder(start, flavour), pointer(offset, flavour)]);
}

/** How far into a directory its pointer to the next one is. */
export const linkIn = ({ size }: Directory, { count, entry }: Flavour): number => count + size * entry;

/** A directory and all that it points at, to be placed at the even `offset` from the header. */
export function writeDirectory(directory: Directory, offset: number, flavour = CLASSIC): Buffer {
  const { word, count, entry: size } = flavour;
  const table = Buffer.alloc(linkIn(directory, flavour) + word);
  const parts: Uint8Array[] = [table];
  let end = offset + table.length;
  const append = (bytes: Uint8Array): number => {
    const [start, padding] = [end, bytes.length % 2];
    parts.push(bytes, new Uint8Array(padding));
    end += bytes.length + padding;
    return start;
  };
  table.set(count === word ? pointer(directory.size, flavour) : inByteOrder(shorts(directory.size), flavour));
  for (const [index, [tag, field]] of [...directory].sort(([a], [b]) => a - b).entries()) {
    const value = field instanceof Map ? offsets([append(writeDirectory(field, end, flavour))], flavour) : field;
    const bytes = inByteOrder(value, flavour);
    const entry = table.subarray(count + index * size);
    entry.set(inByteOrder(shorts(tag, value.type), flavour));
    entry.set(pointer(bytes.length / TYPE_BYTES[value.type], flavour), 4);
    entry.set(bytes.length <= word ? bytes : pointer(append(bytes), flavour), 4 + word);
  }
  return Buffer.concat(parts);
}
