// Middlebury's .flo: "PIEH", the width and height as 32-bit integers, then u and v as floats, all little-endian.
import { inputError } from '../../api/errors.ts';
import type { FlowField } from '../../api/flow.ts';
import { alignedCopy, readBytes } from './bytes.ts';
import { bytesOf } from '../images/image.ts';
import type { OutputFolder } from '../files/output-folder.ts';

const MAGIC = 'PIEH';
const HEADER_BYTES = 12;

export function writeFlo(out: OutputFolder, name: string, { width, height, data }: FlowField): Promise<void> {
  const header = Buffer.alloc(HEADER_BYTES, MAGIC, 'latin1');
  header.writeInt32LE(width, 4);
  header.writeInt32LE(height, 8);
  return out.stream(name, async (sink) => {
    await sink.append(header);
    await sink.append(bytesOf(data));
  });
}

export async function readFlo(file: string): Promise<FlowField> {
  const bytes = await readBytes(file);
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw inputError(file, 'it is not a .flo file');
  const [width, height] = [bytes.readInt32LE(4), bytes.readInt32LE(8)];
  if (width < 1 || height < 1) throw inputError(file, `its header gives a size of ${width} × ${height}`);
  const end = HEADER_BYTES + 8 * width * height;
  if (bytes.length < end) throw inputError(file, `the file is incomplete: it should hold ${width} × ${height} pixels`);

  return { width, height, data: new Float32Array(alignedCopy(bytes, HEADER_BYTES, end)) };
}
