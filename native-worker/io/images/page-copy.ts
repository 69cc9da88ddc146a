// Whichever page of a TIFF is wanted, libtiff first reads every directory, and all of Photoshop's layers. Where that
// would be most of the work, it is given a copy of the page alone, so that a page costs time in proportion to its size.
import {
  type Directory,
  integersIn,
  offsets,
  type ReadAt,
  TAG,
  tiffHeader,
  TiffReader,
  writeDirectory,
} from '../metadata/tiff-directory.ts';
import type { TiffPage } from './pages.ts';

/** libtiff takes about as long over a directory as copying this many bytes does. */
const DIRECTORY_COST_BYTES = 1 << 16;
/** A larger copy would strain the 2 GiB of sharp's WebAssembly build, which makes a second one. */
const MOST_COPIED_BYTES = 600e6;

const isNeeded = (tag: number): boolean =>
  tag < TAG.firstPrivate ? tag !== TAG.subDirectories : tag === TAG.iccProfile || tag === TAG.iptc;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * A TIFF of this page alone, still compressed, and without its pixels if `headerOnly`. It is undefined if the file is
 * better read in place, or is damaged in a way that libtiff should judge.
 */
export function copyPage(read: ReadAt, { offset, directories }: TiffPage, headerOnly: boolean): Buffer | undefined {
  const reader = new TiffReader(read);
  const entries = [...reader.tableAt(offset).entries.values()];
  const needed = entries.filter(({ tag }) => isNeeded(tag));
  const [allBytes, fieldBytes] = [entries, needed].map((some) => sum(some.map(({ length }) => length)));
  const spared = (directories - 1) * DIRECTORY_COST_BYTES + allBytes - fieldBytes;
  const room = Math.min(spared, MOST_COPIED_BYTES) - fieldBytes;
  if (spared < DIRECTORY_COST_BYTES || room < 0) return undefined;

  const values = new Map(needed.map((entry) => [entry.tag, reader.valueOf(entry, Infinity)]));
  const tags = values.has(TAG.tileOffsets) ? [TAG.tileOffsets, TAG.tileBytes] : [TAG.stripOffsets, TAG.stripBytes];
  const [starts, lengths] = tags.map((tag) => integersIn(values.get(tag)));
  if (starts.length === 0 || starts.length !== lengths.length || (!headerOnly && sum(lengths) > room)) return undefined;
  const strips = headerOnly ? [] : starts.map((start, index) => read(start, lengths[index]));
  if (strips.some(({ length }, index) => length < lengths[index])) return undefined;

  const { flavour } = reader;
  const directory = new Map([...values].filter(([, value]) => value)) as Directory;
  const headerBytes = 2 * flavour.word;
  const placedAt = (end: number): Buffer => {
    const moved = lengths.map((length) => (end += length) - length);
    return writeDirectory(directory.set(tags[0], offsets(moved, flavour)), headerBytes, flavour);
  };
  return Buffer.concat([tiffHeader(headerBytes, flavour), placedAt(headerBytes + placedAt(0).length), ...strips]);
}
