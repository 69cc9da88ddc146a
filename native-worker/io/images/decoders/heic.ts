// HEIC, through libheif's C interface: its JavaScript one gives neither metadata nor more than 8 bits.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Raster } from '../../../solvers/imaging/raster.ts';
import { parseExif } from '../../metadata/exif.ts';
import type { Layout } from '../image.ts';
import type { Header } from './decoder.ts';

type CFunction = (...args: number[]) => number;
type Library = Record<`_heif_${string}` | '_malloc' | '_free', CFunction> & {
  HEAPU8: Uint8Array;
  HEAPU16: Uint16Array;
  HEAPU32: Uint32Array;
};

const load = createRequire(import.meta.url)('libheif-js/libheif-wasm/libheif.js') as (options: object) => Library;
const heif = load({ print: () => undefined, printErr: () => undefined });

const RGB = 1;
const INTERLEAVED = 10;
/** By depth: without alpha, and with. */
const CHROMA = { 8: [10, 11], 16: [14, 15] };
const DISPLAY_P3_PRIMARIES = 12;

/** Room for the error structure that a call returns, and for what it puts out. */
const status = heif._malloc(12);
const result = heif._malloc(4);
const wordAt = (address: number): number => heif.HEAPU32[address / 4];

function succeeds(name: string, ...args: number[]): boolean {
  heif[`_heif_${name}`](status, ...args);
  return wordAt(status) === 0;
}

/** Gives what the call left at `result`. */
function call(name: string, ...args: number[]): number {
  if (succeeds(name, ...args)) return wordAt(result);
  const message = heif.HEAPU8.subarray(wordAt(status + 8));
  throw new Error(Buffer.from(message.subarray(0, message.indexOf(0))).toString());
}

/** An object of libheif's, freed at the end of its scope. */
const owned = (address: number, free: CFunction) => ({ address, [Symbol.dispose]: () => void free(address) });

function copyOut(length: number, fill: (address: number) => unknown): Buffer {
  using block = owned(heif._malloc(length), heif._free);
  fill(block.address);
  return Buffer.from(heif.HEAPU8.subarray(block.address, block.address + length));
}

function withPrimaryImage<T>(file: string, work: (handle: number) => T): T {
  const bytes = readFileSync(file);
  using copy = owned(heif._malloc(bytes.length), heif._free);
  heif.HEAPU8.set(bytes, copy.address);
  using context = owned(heif._heif_context_alloc(), heif._heif_context_free);
  call('context_read_from_memory_without_copy', context.address, copy.address, bytes.length, 0);
  using handle = owned(
    call('context_get_primary_image_handle', context.address, result),
    heif._heif_image_handle_release,
  );
  return work(handle.address);
}

const layoutOf = (handle: number): Layout & { depth: 8 | 16 } => ({
  width: heif._heif_image_handle_get_width(handle),
  height: heif._heif_image_handle_get_height(handle),
  channels: heif._heif_image_handle_has_alpha_channel(handle) ? 4 : 3,
  depth: heif._heif_image_handle_get_luma_bits_per_pixel(handle) > 8 ? 16 : 8,
});

function profileOf(handle: number): Pick<Header, 'icc' | 'space'> {
  const length = heif._heif_image_handle_get_raw_color_profile_size(handle);
  if (length > 0) return { icc: copyOut(length, (to) => call('image_handle_get_raw_color_profile', handle, to)) };
  if (!succeeds('image_handle_get_nclx_color_profile', handle, result)) return {};
  using codes = owned(wordAt(result), heif._heif_nclx_color_profile_free);
  return wordAt(codes.address + 4) === DISPLAY_P3_PRIMARIES ? { space: 'p3' } : {};
}

function exifOf(handle: number): Header['exif'] {
  using type = owned(heif._malloc(5), heif._free);
  heif.HEAPU8.set(Buffer.from('Exif\0'), type.address);
  if (heif._heif_image_handle_get_list_of_metadata_block_IDs(handle, type.address, result, 1) === 0) return undefined;
  const id = wordAt(result);
  const length = heif._heif_image_handle_get_metadata_size(handle, id);
  const block = copyOut(length, (to) => call('image_handle_get_metadata', handle, id, to));
  // The block starts by saying how much to skip.
  return length > 4 ? parseExif(block.subarray(4 + block.readUInt32BE())) : undefined;
}

export const header = (file: string): Header =>
  withPrimaryImage(file, (handle) => ({ ...layoutOf(handle), ...profileOf(handle), exif: exifOf(handle) }));

/** libheif applies the file's own rotation, of which the EXIF orientation is only a copy. */
function decode(handle: number): Raster {
  const { width, height, channels, depth } = layoutOf(handle);
  const decoded = call('decode_image', handle, result, RGB, CHROMA[depth][channels - 3], 0);
  using image = owned(decoded, heif._heif_image_release);
  if (
    heif._heif_image_get_width(image.address, INTERLEAVED) !== width ||
    heif._heif_image_get_height(image.address, INTERLEAVED) !== height
  )
    throw new Error('its size is not what its header says');
  const start = heif._heif_image_get_plane_readonly(image.address, INTERLEAVED, result) >>> 0;
  const [stride, length] = [wordAt(result), width * channels];
  const [heap, data] =
    depth === 8 ? [heif.HEAPU8, new Uint8Array(length * height)] : [heif.HEAPU16, new Uint16Array(length * height)];
  for (let y = 0; y < height; y++) {
    const first = (start + y * stride) / heap.BYTES_PER_ELEMENT;
    data.set(heap.subarray(first, first + length), y * length);
  }
  if (depth === 16) {
    const gain = 65535 / (2 ** heif._heif_image_get_bits_per_pixel_range(image.address, INTERLEAVED) - 1);
    for (let at = 0; at < data.length; at++) data[at] = data[at] * gain + 0.5;
  }
  return { width, height, channels, data };
}

/** Phones embed a thumbnail of 320 pixels or more, which is near enough for a filmstrip and saves a second. */
const LEAST_THUMBNAIL_SHARE = 0.8;

export const pixels = (file: string, longestSide = Infinity): Raster =>
  withPrimaryImage(file, (handle) => {
    if (longestSide === Infinity || heif._heif_image_handle_get_list_of_thumbnail_IDs(handle, result, 1) === 0)
      return decode(handle);
    using thumbnail = owned(
      call('image_handle_get_thumbnail', handle, wordAt(result), result),
      heif._heif_image_handle_release,
    );
    const [small, full] = [thumbnail.address, handle].map(layoutOf);
    const isAlike = Math.abs((small.width * full.height) / full.width - small.height) <= 2;
    const willDo = isAlike && Math.max(small.width, small.height) >= LEAST_THUMBNAIL_SHARE * longestSide;
    return decode(willDo ? thumbnail.address : handle);
  });
