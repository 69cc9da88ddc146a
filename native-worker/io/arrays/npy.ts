// NumPy's .npy format, versions 1 to 3, for the element types in which probabilities come.
import { inputError } from '../../api/errors.ts';
import { alignedCopy, readBytes } from './bytes.ts';

export interface NpyArray {
  shape: number[];
  /** In elements, for each axis. */
  strides: number[];
  /** Booleans are 0 and 1. */
  data: Uint8Array | Float32Array | Float64Array;
}

const MAGIC = '\x93NUMPY';

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction);
}

function fromHalves(buffer: ArrayBuffer): Float32Array {
  const table = new Float32Array(1 << 16).map((_, bits) => fromHalf(bits));
  return new Float32Array(new Uint16Array(buffer)).map((bits) => table[bits]);
}

const READERS: Record<string, ((buffer: ArrayBuffer) => NpyArray['data']) | undefined> = {
  b1: (buffer) => new Uint8Array(buffer),
  u1: (buffer) => new Uint8Array(buffer),
  f2: fromHalves,
  f4: (buffer) => new Float32Array(buffer),
  f8: (buffer) => new Float64Array(buffer),
};

function stridesOf(shape: number[], fortran: boolean): number[] {
  const product = (lengths: number[]): number => lengths.reduce((count, length) => count * length, 1);
  return shape.map((_, axis) => product(fortran ? shape.slice(0, axis) : shape.slice(axis + 1)));
}

export function parseNpy(file: string, bytes: Buffer): NpyArray {
  if (bytes.length < 12 || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw inputError(file, 'it is not a .npy file; save one array with numpy.save');
  const [headerStart, headerLength] = bytes[6] === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  const header = bytes.toString('latin1', headerStart, headerStart + Math.min(headerLength, 1 << 16));
  const axes = /'shape':\s*\(([\d\s,]*)\)/.exec(header)?.[1];
  if (axes === undefined) throw inputError(file, 'its .npy header is damaged');
  const shape = axes.match(/\d+/g)?.map(Number) ?? [];
  const [, order, type = 'structured'] = /'descr':\s*'([<>|=])([A-Za-z]\d*)/.exec(header) ?? [];
  const read = READERS[type];
  if (!read) throw inputError(file, `its elements are of type ${type}; convert them with astype('float32')`);

  const elementBytes = Number(type[1]);
  const start = headerStart + headerLength;
  const end = start + shape.reduce((count, length) => count * length, elementBytes);
  if (end > bytes.length) throw inputError(file, 'the file is incomplete');
  const buffer = alignedCopy(bytes, start, end);
  if (order === '>' && elementBytes > 1) Buffer.from(buffer)[`swap${(8 * elementBytes) as 16 | 32 | 64}`]();
  return { shape, strides: stridesOf(shape, /'fortran_order':\s*True/.test(header)), data: read(buffer) };
}

export const readNpy = async (file: string): Promise<NpyArray> =>
  parseNpy(file, await readBytes(file, '; save it as float16, or with fewer classes'));
