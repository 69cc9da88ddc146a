// The portable float map: "Pf", the size and a scale whose sign gives the byte order, then rows from the bottom up.
import { inputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import { alignedCopy, readBytes } from './bytes.ts';
import { bandSpans, bytesOf } from '../images/image.ts';
import type { OutputFolder } from '../files/output-folder.ts';

/** One channel, from the top down. */
export interface FloatMap extends Size {
  data: Float32Array;
}

function upsideDown(data: Float32Array, width: number): Float32Array {
  const turned = new Float32Array(data.length);
  for (let row = 0; row < data.length; row += width)
    turned.set(data.subarray(row, row + width), data.length - width - row);
  return turned;
}

export function writePfm(out: OutputFolder, name: string, map: FloatMap): Promise<void> {
  const { width, height, data } = map;
  return out.stream(name, async (sink) => {
    await sink.append(Buffer.from(`Pf\n${width} ${height}\n-1.0\n`));
    for (const [top, rows] of [...bandSpans(map)].reverse())
      await sink.append(bytesOf(upsideDown(data.subarray(top * width, (top + rows) * width), width)));
  });
}

export async function readPfm(file: string): Promise<FloatMap> {
  const bytes = await readBytes(file);
  const header = /^Pf\s+([1-9]\d*)\s+([1-9]\d*)\s+(-?)[\d.]+\r?\s/.exec(bytes.toString('latin1', 0, 100));
  if (!header) throw inputError(file, 'it is not a PFM file of one channel');
  const [width, height] = [Number(header[1]), Number(header[2])];
  const end = header[0].length + 4 * width * height;
  if (bytes.length < end) throw inputError(file, `the file is incomplete: it should hold ${width} × ${height} pixels`);
  const buffer = alignedCopy(bytes, header[0].length, end);
  if (!header[3]) Buffer.from(buffer).swap32();
  return { width, height, data: upsideDown(new Float32Array(buffer), width) };
}
