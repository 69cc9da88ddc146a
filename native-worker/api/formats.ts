export const RAW_EXTENSIONS = [
  ...['dng', 'cr2', 'cr3', 'crw', 'nef', 'nrw', 'arw', 'sr2', 'srf', 'raf', 'orf', 'rw2', 'rwl'],
  ...['pef', 'srw', '3fr', 'fff', 'iiq', 'erf', 'mef', 'mos', 'mrw', 'dcr', 'kdc'],
];

/** What a file dialog offers and a folder is searched for. A file's content, not its name, decides how it is read. */
export const PHOTO_EXTENSIONS = [
  ...['jpg', 'jpeg', 'jpe', 'jfif', 'png', 'tif', 'tiff', 'webp', 'avif', 'gif', 'heic', 'heif', 'hif', 'bmp'],
  ...RAW_EXTENSIONS,
];

export type InputFormat = 'jpeg' | 'png' | 'tiff' | 'webp' | 'avif' | 'gif' | 'heic' | 'bmp' | 'raw';

/** The extension that each output format is written with. */
export const OUTPUT_EXTENSIONS = { tiff: 'tif', png: 'png', jpeg: 'jpg' } as const;
export type OutputFormat = keyof typeof OUTPUT_EXTENSIONS;

/** The largest image that is read or written. At 16 bytes a pixel it still fits a TIFF's 32-bit offsets. */
export const MAX_MEGAPIXELS = 250;

/** Where a command leaves its report. */
export const RESULT_FILE = 'result.json';
