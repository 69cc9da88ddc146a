// The tagged directories of TIFF 6.0, which also make up an EXIF block, and those of BigTIFF.

export const TYPE = { text: 2, short: 3, long: 4, rational: 5, undefined: 7, signedRational: 10, huge: 16 } as const;

/** The bytes in one value of each type, by type number. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/** The bytes in an offset, in a directory's count of entries, and in an entry. */
export const CLASSIC = { magic: 42, word: 4, count: 2, entry: 12 };
export const BIG = { magic: 43, word: 8, count: 8, entry: 20 };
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
  flavour === BIG ? valueOf(TYPE.huge, BigUint64Array.from(values, BigInt)) : longs(values);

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

/** Damaged fields are left out: metadata never makes a picture unreadable. */
class Reader {
  /** Where the first directory starts, or 0 if this is no TIFF structure. */
  readonly first: number;
  private readonly bigEndian: boolean;
  private readonly flavour: Flavour;

  constructor(private readonly read: ReadAt) {
    const header = read(0, 2 * BIG.word);
    const order = header.toString('latin1', 0, 2);
    this.bigEndian = order === 'MM';
    // Some cameras' RAW files differ from classic TIFF in this number alone.
    this.flavour = this.unsigned(header, 2, 2) === BIG.magic ? BIG : CLASSIC;
    this.first = /II|MM/.test(order) ? this.unsigned(header, this.flavour.word, this.flavour.word) : 0;
  }

  /** A directory's entries, and where the next directory starts. */
  tableAt(offset: number): { entries: Buffer; next: number } {
    const { word, count, entry } = this.flavour;
    const length = offset > 0 ? Math.min(this.unsigned(this.read(offset, count), 0, count), MAX_ENTRIES) * entry : 0;
    const table = length > 0 ? this.read(offset + count, length + word) : Buffer.alloc(0);
    return { entries: table.subarray(0, length), next: this.unsigned(table, length, word) };
  }

  directoryAt(offset: number, nesting: Nesting, only?: number[]): Directory {
    const { word, entry: size } = this.flavour;
    const { entries } = this.tableAt(offset);
    const directory: Directory = new Map();
    for (let at = 0; at + size <= entries.length; at += size) {
      const tag = this.unsigned(entries, at, 2);
      if (directory.has(tag) || only?.includes(tag) === false) continue;
      const entry = entries.subarray(at, at + size);
      const target = this.unsigned(entry, 4 + word, word);
      const field = tag in nesting ? this.directoryAt(target, nesting[tag]) : this.valueOf(entry, target);
      if (field) directory.set(tag, field);
    }
    return directory;
  }

  private valueOf(entry: Buffer, target: number): Value | undefined {
    const { word } = this.flavour;
    const type = this.unsigned(entry, 2, 2);
    const length = (TYPE_BYTES[type] ?? 0) * this.unsigned(entry, 4, word);
    if (length === 0 || length > MAX_FIELD_BYTES) return undefined;
    const bytes = new Uint8Array(
      length <= word ? entry.subarray(4 + word, 4 + word + length) : this.read(target, length),
    );
    if (bytes.length < length) return undefined;
    const step = isRational(type) ? 4 : TYPE_BYTES[type];
    if (this.bigEndian) for (let at = 0; at < length; at += step) bytes.subarray(at, at + step).reverse();
    return { type, bytes };
  }

  /** Zero past the end of the bytes. Of eight bytes the low six are taken, which reach beyond any file. */
  private unsigned(bytes: Buffer, at: number, length: number): number {
    if (at + length > bytes.length) return 0;
    const low = Math.min(length, 6);
    return this.bigEndian ? bytes.readUIntBE(at + length - low, low) : bytes.readUIntLE(at, low);
  }
}

/** A directory of a TIFF structure, by default its first, with all its fields or `only` some. */
export function readDirectory(read: ReadAt, nesting: Nesting = {}, offset?: number, only?: number[]): Directory {
  const reader = new Reader(read);
  return reader.directoryAt(offset ?? reader.first, nesting, only);
}

/** Where each of the top-level directories starts. A chain that loops ends there. */
export function directoryOffsets(read: ReadAt): number[] {
  const reader = new Reader(read);
  const found = new Set<number>();
  for (let at = reader.first; at > 0 && !found.has(at) && found.size < MAX_DIRECTORIES; at = reader.tableAt(at).next) {
    found.add(at);
  }
  return [...found];
}

/** An offset as it is written. */
export const pointer = (offset: number, flavour: Flavour): Uint8Array => offsets([offset], flavour).bytes;

/** The start of a little-endian TIFF structure whose first directory is at `offset`. */
export function tiffHeader(offset: number, flavour = CLASSIC): Buffer {
  const start = flavour === BIG ? shorts(BIG.magic, BIG.word, 0) : shorts(CLASSIC.magic);
  return Buffer.concat([Buffer.from('II'), start.bytes, pointer(offset, flavour)]);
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
  table.writeUInt16LE(directory.size);
  for (const [index, [tag, field]] of [...directory].sort(([a], [b]) => a - b).entries()) {
    const { type, bytes } =
      field instanceof Map ? offsets([append(writeDirectory(field, end, flavour))], flavour) : field;
    const entry = table.subarray(count + index * size);
    entry.writeUInt16LE(tag);
    entry.writeUInt16LE(type, 2);
    entry.writeUInt32LE(bytes.length / TYPE_BYTES[type], 4);
    entry.set(bytes.length <= word ? bytes : pointer(append(bytes), flavour), 4 + word);
  }
  return Buffer.concat(parts);
}
