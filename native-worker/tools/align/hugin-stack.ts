// `align` as Hugin's align_image_stack does it: the same estimation and rendering, with its order, names and omissions.
import { basename, dirname } from 'node:path';
import { type AlignedFrame, alignOperation } from './api/align.ts';
import { CoalignError, inputError } from '../../api/errors.ts';
import { IDENTITY } from '../../api/geometry.ts';
import { probePhoto } from '../../io/images/decode.ts';
import { exposureValue } from '../../io/metadata/exif.ts';
import { OutputFolder } from '../../io/files/output-folder.ts';
import { useThreads } from '../../parallel/index.ts';

import { Job, type Observer } from '../../host/job.ts';
import { writeAligned } from './write-aligned.ts';
import type { OptionsOf } from '../../api/operation.ts';

export interface StackRequest {
  options?: Partial<OptionsOf<typeof alignOperation>>;
  threads?: number;
  /** The first is the reference. */
  files: string[];
  /** Each file is written as this, its place among the files in four digits, and `.tif`. */
  prefix: string;
  orderByExposure: boolean;
  writeReference: boolean;
}

/** Below this spread of exposure values, Hugin takes a set for a focus stack and keeps its order. */
const SAME_EXPOSURE = 0.05;

/** The order in which frames count as neighbours: darkest first, if the first frame tells its exposure. */
export function exposureOrder(exposureValues: (number | undefined)[]): number[] {
  const given = [...exposureValues.keys()];
  const values = exposureValues.map((value) => value ?? 0);
  if (exposureValues[0] === undefined || Math.max(...values) - Math.min(...values) <= SAME_EXPOSURE) return given;
  return given.sort((a, b) => values[b] - values[a]);
}

/** Returns the frames in the order given. One that fails is written unmoved; one that can't be read stops all. */
export async function alignStack(request: StackRequest, observer: Observer): Promise<AlignedFrame[]> {
  const { files, prefix } = request;
  const stem = (index: number): string => basename(prefix + String(index).padStart(4, '0'));
  const written = [...files.keys()].slice(request.writeReference ? 0 : 1);
  // Hugin replaces whatever has its prefix, and the programs that call it count on that.
  const out = new OutputFolder(dirname(`${prefix}0`), files, { replace: true });
  out.check(...written.map((index) => `${stem(index)}.tif`));
  useThreads(request.threads);
  const headers = await Promise.all(files.map(probePhoto));

  const order = exposureOrder(headers.map(({ exif }) => (request.orderByExposure ? exposureValue(exif) : undefined)));
  const inputs = {
    frames: order.map((index) => ({ file: files[index], output: stem(index) })),
    reference: order.indexOf(0),
  };
  const options = alignOperation.options.parse(request.options);
  const transformOf = ({ matrix, radial }: AlignedFrame, place: number) =>
    written.includes(order[place]) ? (matrix ? { matrix, radial } : { matrix: IDENTITY }) : undefined;
  const onAligned = (frames: AlignedFrame[]): void => {
    const unreadable = frames.find(({ size }) => !size);
    if (unreadable) throw new CoalignError('input', unreadable.reason);
  };
  const { frames } = await writeAligned({ inputs, options, transformOf, onAligned }, new Job(out, 0, observer));
  const lost = frames.find((frame, place) => transformOf(frame, place) && !frame.output);
  if (lost) throw inputError(lost.file, 'it could no longer be read when it was to be written');
  return files.map((_, index) => frames[order.indexOf(index)]);
}
