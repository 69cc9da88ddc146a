import { extname } from 'node:path';
import { inputError } from '../../api/errors.ts';
import { type InputFormat, RAW_EXTENSIONS } from '../../api/formats.ts';
import { numberIn, type ReadAt, TAG, TiffReader } from '../metadata/tiff-directory.ts';

/** Tried in order on the first bytes, read as Latin-1. */
const SIGNATURES: [InputFormat, RegExp][] = [
  ['jpeg', /^\xff\xd8\xff/],
  ['png', /^\x89PNG/],
  ['raw', /^(II\*\0.{4}CR|IIR[OS]|MMOR|IIU\0|FUJIFILMCCD-RAW|.{4}ftypcrx |II.{4}HEAPCCDR|\0MRM)/s],
  ['tiff', /^(II[*+]\0|MM\0[*+])/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['gif', /^GIF8[79]a/],
  ['avif', /^.{4}ftyp(.{4})*avi[fs]/s],
  ['heic', /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s],
  ['bmp', /^BM.{13}\0\0\0/s],
];

const COLOUR_FILTER_ARRAY = 32803;

/** Most RAW files are TIFFs whose first image is a small preview, which must not pass for the photograph. */
function isRawTiff(file: string, read: ReadAt): boolean {
  const first = new TiffReader(read).directoryAt();
  return (
    first.has(TAG.dngVersion) ||
    numberIn(first.get(TAG.photometric)) === COLOUR_FILTER_ARRAY ||
    (numberIn(first.get(TAG.subfileType)) === 1 && first.has(TAG.subDirectories)) ||
    (first.has(TAG.make) && RAW_EXTENSIONS.includes(extname(file).slice(1).toLowerCase()))
  );
}

/** The format that a file's content shows, if it is one that we read. */
export function formatOf(file: string, read: ReadAt): InputFormat | undefined {
  const start = read(0, 40).toString('latin1');
  const format = SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
  return format === 'tiff' && isRawTiff(file, read) ? 'raw' : format;
}

/** The same, or an error that says what to do about the file. */
export function identify(file: string, read: ReadAt): InputFormat {
  const format = formatOf(file, read);
  if (format) return format;
  const start = read(0, 4).toString('latin1');
  if (start === '') throw inputError(file, 'the file is empty');
  if (start === '8BPS')
    throw inputError(file, "it is a Photoshop document, which Coalign can't read; export it as TIFF first");
  throw inputError(file, 'it is not a JPEG, PNG, TIFF, WebP, AVIF, HEIC, GIF, BMP or camera RAW image');
}
