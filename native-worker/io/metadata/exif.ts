import type { Size } from '../../api/geometry.ts';
import {
  type Directory,
  HEADER_BYTES,
  longs,
  numberIn,
  type ReadAt,
  rational,
  shorts,
  TAG,
  text,
  textIn,
  tiffHeader,
  TiffReader,
  writeDirectory,
} from './tiff-directory.ts';

/** What a file says about its photograph, as opposed to how its pixels are stored. */
export type Exif = Directory;

/** How an EXIF block starts in JPEG, and sometimes elsewhere. */
export const EXIF_PREFIX = Buffer.from('Exif\0\0', 'latin1');

const DIRECTORY = { camera: 34665, gps: 34853, interoperability: 40965 };
const IMAGE = { make: 271, model: 272, date: 306 };
const CAMERA = {
  ...{ exposureTime: 33434, fNumber: 33437, iso: 34855, focalLength: 37386, width: 40962, height: 40963 },
  ...{ taken: 36867, takenFraction: 37521, makerNote: 37500, filmFocalLength: 41989 },
};

const DESCRIPTIVE = new Set([
  ...Object.values({ documentName: 269, description: 270, software: 305, ...IMAGE }),
  ...Object.values({ xResolution: 282, yResolution: 283, resolutionUnit: 296, artist: 315, copyright: 33432 }),
  ...Object.values({ rating: 18246, title: 40091, comment: 40092, author: 40093, keywords: 40094, subject: 40095 }),
  DIRECTORY.camera,
  DIRECTORY.gps,
]);

function cameraFields(exif: Exif | undefined): Directory {
  const camera = exif?.get(DIRECTORY.camera);
  return camera instanceof Map ? camera : (new Map() as Directory);
}

/** The EXIF in a TIFF structure, be it a whole file or a block out of another format. */
export function readExif(read: ReadAt, offset?: number): Exif | undefined {
  const nesting = { [DIRECTORY.camera]: { [DIRECTORY.interoperability]: {} }, [DIRECTORY.gps]: {} };
  const fields = [...new TiffReader(read).directoryAt(offset, nesting)];
  const exif = new Map(fields.filter(([tag, field]) => DESCRIPTIVE.has(tag) && !(field instanceof Map && !field.size)));
  // A maker note holds offsets into the file that it came from.
  cameraFields(exif).delete(CAMERA.makerNote);
  return exif.size > 0 ? exif : undefined;
}

export function parseExif(block: Buffer): Exif | undefined {
  const start = block.subarray(0, EXIF_PREFIX.length).equals(EXIF_PREFIX) ? EXIF_PREFIX.length : 0;
  return readExif((offset, length) => block.subarray(start + offset, start + offset + length));
}

/** The same EXIF, made true of an upright image of this size. */
export function exifFor(exif: Exif, { width, height }: Size): Exif {
  const updated = new Map(exif).set(TAG.orientation, shorts(1));
  if (!exif.has(DIRECTORY.camera)) return updated;
  const camera = new Map(cameraFields(exif)).set(CAMERA.width, longs([width])).set(CAMERA.height, longs([height]));
  return updated.set(DIRECTORY.camera, camera);
}

export const exifBlock = (exif: Exif, size: Size): Buffer =>
  Buffer.concat([tiffHeader(HEADER_BYTES), writeDirectory(exifFor(exif, size), HEADER_BYTES)]);

const RESOLUTION_UNIT = { tag: 296, inch: 2, centimetre: 3 };
/** Decoders report this many pixels to the inch for a file that says nothing. */
const UNSTATED_RESOLUTION = 72;

/** Adds the resolution that JPEG and PNG keep outside their EXIF, in pixels to the inch. */
export function withResolution(exif: Exif | undefined, perInch = UNSTATED_RESOLUTION): Exif | undefined {
  if (perInch === UNSTATED_RESOLUTION || exif?.has(TAG.xResolution)) return exif;
  return new Map(exif)
    .set(TAG.xResolution, rational(perInch))
    .set(TAG.yResolution, rational(perInch))
    .set(RESOLUTION_UNIT.tag, shorts(RESOLUTION_UNIT.inch));
}

/** The pixels to the metre across and down, if the file tells. */
export function pixelsPerMetre(exif: Exif | undefined): number[] | undefined {
  const unit = numberIn(exif?.get(RESOLUTION_UNIT.tag)) ?? RESOLUTION_UNIT.inch;
  const metres = { [RESOLUTION_UNIT.inch]: 0.0254, [RESOLUTION_UNIT.centimetre]: 0.01 }[unit];
  const both = [TAG.xResolution, TAG.yResolution].map((tag) => Math.round((numberIn(exif?.get(tag)) ?? 0) / metres));
  return both.every((value) => value > 0 && value < 2 ** 31) ? both : undefined;
}

/** The exposure value at ISO 100: one more means half the light. A lens that reports no aperture counts as f/1. */
export function exposureValue(exif: Exif | undefined): number | undefined {
  const camera = cameraFields(exif);
  const [seconds, fNumber, iso] = [CAMERA.exposureTime, CAMERA.fNumber, CAMERA.iso].map((tag) =>
    numberIn(camera.get(tag)),
  );
  const value = Math.log2(((fNumber || 1) ** 2 / (seconds ?? NaN)) * (100 / (iso || 100)));
  return Number.isFinite(value) ? value : undefined;
}

/** In millimetres, as for 35 mm film. */
export const equivalentFocalLength = (exif: Exif | undefined): number | undefined =>
  numberIn(cameraFields(exif).get(CAMERA.filmFocalLength)) || undefined;

/**
 * What the camera's clock showed, as if it were UTC. Time zones are ignored, because only some cameras give one and
 * their photographs must sort among the others'.
 */
export function captureTime(exif: Exif | undefined): number | undefined {
  const [taken, fraction] = [CAMERA.taken, CAMERA.takenFraction].map((tag) => textIn(cameraFields(exif).get(tag)));
  const stamp = /^(\d{4}):(\d\d):(\d\d) (\d\d:\d\d:\d\d)/.exec(taken || textIn(exif?.get(IMAGE.date)));
  if (!stamp) return undefined;
  const [, year, month, day, clock] = stamp;
  const time = Date.parse(`${year}-${month}-${day}T${clock}Z`);
  return Number.isNaN(time) ? undefined : time + Math.round(1000 * Number(`0.${/^\d*/.exec(fraction)?.[0]}`));
}

/** What a decoder tells of a shot. Zero stands for unknown. */
export interface Shot {
  make: string;
  model: string;
  seconds: number;
  fNumber: number;
  iso: number;
  focalLength: number;
  /** Its local time is what the camera's clock showed. */
  taken?: Date;
}

/** EXIF for a file that keeps its own in a form that we don't read. */
export function exifOf({ make, model, seconds, fNumber, iso, focalLength, taken }: Shot): Exif {
  const camera: Directory = new Map();
  if (seconds > 0) camera.set(CAMERA.exposureTime, rational(seconds));
  if (fNumber > 0) camera.set(CAMERA.fNumber, rational(fNumber));
  if (focalLength > 0) camera.set(CAMERA.focalLength, rational(focalLength));
  if (iso > 0) camera.set(CAMERA.iso, shorts(Math.min(iso, 65535)));
  if (taken) {
    const clock = new Date(taken.getTime() - 60_000 * taken.getTimezoneOffset()).toISOString();
    camera.set(CAMERA.taken, text(clock.slice(0, 19).replaceAll('-', ':').replace('T', ' ')));
  }
  const exif: Exif = new Map();
  return exif.set(IMAGE.make, text(make)).set(IMAGE.model, text(model)).set(DIRECTORY.camera, camera);
}
