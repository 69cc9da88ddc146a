// Camera RAW, developed by LibRaw.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { inputError } from '../../../api/errors.ts';
import type { Raster } from '../../../solvers/imaging/raster.ts';
import { exifOf, readExif } from '../../metadata/exif.ts';
import { reading } from '../../files/read-at.ts';
import type { Header } from './decoder.ts';

/** The part of libraw-wasm that its public class, which needs a browser's workers, is a wrapper for. */
interface LibRaw {
  open(bytes: Uint8Array, settings: object): void;
  metadata(
    full: true,
  ): Record<'camera_make' | 'camera_model', string> &
    Record<'iwidth' | 'iheight' | 'flip' | 'colors', number> &
    Record<'shutter' | 'aperture' | 'iso_speed' | 'focal_len' | 'timestamp', number>;
  imageData(): { width: number; height: number; colors: number; data: Uint16Array };
}

interface Loader {
  default(options: object): Promise<{ LibRaw: new () => LibRaw }>;
}

/** Nothing is fitted to the picture, so that the frames of a bracket keep their exposures and those of a stack match. */
const DEVELOPMENT = {
  outputBps: 16,
  useCameraWb: true,
  noAutoBright: true,
  adjustMaximumThr: 0,
  // The curve of sRGB, whose primaries are the default.
  gamm: [1 / 2.4, 12.92, 0, 0, 0, 0],
  // Stretching oblong pixels would give another size than the header's.
  useFujiRotate: 0,
};

/** The bit of LibRaw's `flip` that swaps rows and columns. */
const TRANSPOSED = 4;

async function load(): Promise<LibRaw> {
  const locate = (name: string): string => createRequire(import.meta.url).resolve(`libraw-wasm/dist/${name}`);
  const module = await WebAssembly.compile(readFileSync(locate('libraw.wasm')));
  const loader = (await import(pathToFileURL(locate('libraw.js')).href)) as Loader;
  const library = await loader.default({
    instantiateWasm: (imports: WebAssembly.Imports, done: (...made: unknown[]) => void) =>
      done(new WebAssembly.Instance(module, imports), module),
    printErr: () => undefined,
  });
  return new library.LibRaw();
}

const libraw = await load();

function opened<T>(file: string, halfSize: boolean, work: () => T): T {
  const bytes = readFileSync(file);
  try {
    libraw.open(bytes, { ...DEVELOPMENT, halfSize });
    return work();
  } catch {
    // Exceptions leave WebAssembly without their messages.
    throw inputError(
      file,
      "it is a camera RAW file that can't be developed: it is damaged, too large, or of an unknown camera or " +
        'compression; export a 16-bit TIFF from a raw converter',
    );
  }
}

export function header(file: string): Header {
  const facts = opened(file, false, () => libraw.metadata(true));
  const [width, height] = facts.flip & TRANSPOSED ? [facts.iheight, facts.iwidth] : [facts.iwidth, facts.iheight];
  const told = exifOf({
    make: facts.camera_make,
    model: facts.camera_model,
    seconds: facts.shutter,
    fNumber: facts.aperture,
    iso: facts.iso_speed,
    focalLength: facts.focal_len,
    taken: facts.timestamp > 0 ? new Date(1000 * facts.timestamp) : undefined,
  });
  const exif = new Map([...told, ...(reading(file, readExif) ?? [])]);
  return { width, height, depth: 16, exif, ...(facts.colors === 1 ? { channels: 1 } : { channels: 3, space: 'srgb' }) };
}

export function pixels(file: string, longestSide = Infinity): Raster {
  const full = longestSide < Infinity && header(file);
  const mayHalve = full && 2 * longestSide <= Math.max(full.width, full.height);
  const { width, height, colors, data } = opened(file, mayHalve, () => libraw.imageData());
  return { width, height, channels: colors, data };
}
