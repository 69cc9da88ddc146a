import { extname } from 'node:path';
import { inputError } from '../api/errors.ts';
import type { InputFormat } from '../api/formats.ts';
import { numberIn, type ReadAt, readDirectory } from './tiff-directory.ts';

const REFUSALS = {
  heic: "it is a HEIC image, which Coalign can't read; export it as JPEG or TIFF first",
  raw: "it is a camera RAW file, which Coalign can't develop; export a 16-bit TIFF from a raw converter first",
  bmp: "it is a BMP image, which Coalign can't read; save it as PNG first",
  psd: "it is a Photoshop document, which Coalign can't read; export it as TIFF first",
};
type Refused = keyof typeof REFUSALS;

/** Tried in order on the first bytes, read as Latin-1. */
const SIGNATURES: [InputFormat | Refused, RegExp][] = [
  ['jpeg', /^\xff\xd8\xff/],
  ['png', /^\x89PNG/],
  ['raw', /^(II\*\0.{4}CR|IIR[OS]|MMOR|IIU\0|FUJIFILMCCD-RAW|.{4}ftypcrx )/s],
  ['tiff', /^(II[*+]\0|MM\0[*+])/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['gif', /^GIF8[79]a/],
  ['avif', /^.{4}ftyp(.{4})*avi[fs]/s],
  ['heic', /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s],
  ['bmp', /^BM.{13}\0\0\0/s],
  ['psd', /^8BPS/],
];

const RAW_EXTENSION = /^\.(dng|nef|nrw|arw|sr2|srf|pef|srw|3fr|fff|iiq|erf|mef|mos|dcr|kdc)$/i;
const TAG = { subfileType: 254, subDirectories: 330, dngVersion: 50706 };

/** Most RAW files are TIFFs whose first image is a small preview, which must not pass for the photograph. */
function isRawTiff(file: string, read: ReadAt): boolean {
  const first = readDirectory(read);
  const startsWithPreview = numberIn(first.get(TAG.subfileType)) === 1 && first.has(TAG.subDirectories);
  return startsWithPreview || first.has(TAG.dngVersion) || RAW_EXTENSION.test(extname(file));
}

const isRefused = (format: string): format is Refused => format in REFUSALS;

/** The format that a file's content shows, or an error that says what to do about it. */
export function identify(file: string, read: ReadAt): InputFormat {
  const start = read(0, 40).toString('latin1');
  if (start === '') throw inputError(file, 'the file is empty');
  const format = SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
  if (!format) throw inputError(file, 'it is not a JPEG, PNG, TIFF, WebP, AVIF or GIF image');
  if (isRefused(format)) throw inputError(file, REFUSALS[format]);
  if (format === 'tiff' && isRawTiff(file, read)) throw inputError(file, REFUSALS.raw);
  return format;
}
