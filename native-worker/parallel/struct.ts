// What TypeScript hands to kernels: numbers, arrays, and structs whose layout the build reads from the kernels' classes.
import { type Struct, STRUCT_LAYOUTS, type Structs } from './generated/kernels.ts';
import { heap } from './heap.ts';

export type KernelArgument = number | boolean | ArrayBufferView | null;

/** An array or a struct becomes its address. */
export function toNumber(argument: KernelArgument): number {
  if (argument === null || typeof argument !== 'object') return Number(argument);
  if (!heap.holds(argument)) throw new TypeError('kernels take only arrays that an Arena made');
  return argument.byteOffset;
}

export type StructName = keyof Structs;

type Scalar = 'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64';
const layouts: Record<string, { bytes: number; fields: Record<string, readonly [offset: number, type: Scalar]> }> =
  STRUCT_LAYOUTS;

export const structBytes = (name: StructName): number => layouts[name].bytes;

/** Writes the given fields of a struct, or of the one at `index` in a row of them. Other properties are ignored. */
export function setFields<Name extends StructName>(
  name: Name,
  struct: Struct<Name>,
  values: Partial<Structs[Name]>,
  index = 0,
): void {
  const { bytes, fields } = layouts[name];
  const view = new DataView(struct.buffer, struct.byteOffset + index * bytes, bytes);
  for (const [field, [offset, type]] of Object.entries(fields)) {
    const value = (values as Record<string, KernelArgument | undefined>)[field];
    if (value !== undefined) view[`set${type}`](offset, toNumber(value), true);
  }
}

/** Reads a number that a kernel left in a struct. */
export function getField<Name extends StructName>(
  name: Name,
  struct: Struct<Name>,
  field: keyof Structs[Name] & string,
  index = 0,
): number {
  const { bytes, fields } = layouts[name];
  const [offset, type] = fields[field];
  return new DataView(struct.buffer, struct.byteOffset + index * bytes, bytes)[`get${type}`](offset, true);
}
