// Writes TypeScript's view of the kernels and their structs. It runs inside the AssemblyScript compiler, which loads
// plain JavaScript only.
import { mkdirSync, writeFileSync } from 'node:fs';
import { Transform } from 'assemblyscript/transform';

/** @import { Class, File, FunctionPrototype, Program, Property, PropertyPrototype, Type } from 'assemblyscript' */

const ENTRY = 'native-worker/solvers/kernels/index';
const DECLARATIONS = 'native-worker/parallel/generated';

/** @type {(file: File | undefined) => FunctionPrototype[]} */
const exportsOf = (file) => [
  .../** @type {FunctionPrototype[]} */ ([...(file?.exports?.values() ?? [])]),
  ...(file?.exportsStar ?? []).flatMap(exportsOf),
];

/** @type {(struct: Class) => Property[]} */
const fieldsOf = (struct) =>
  /** @type {PropertyPrototype[]} */ ([...(struct.members?.values() ?? [])]).flatMap((member) =>
    member.isField && member.instance ? [member.instance] : [],
  );

/** @type {(type: Type) => string} DataView's name for it. */
const scalarOf = (type) =>
  `${type.isFloatValue ? 'Float' : type.isSignedIntegerValue ? 'Int' : 'Uint'}${8 * type.byteSize}`;

export default class KernelTransform extends Transform {
  /** @type {Map<string, Class>} The classes that a kernel takes, and those that they point to. */
  structs = new Map();

  /** @type {(type: Type) => string} */
  typeOf(type) {
    const struct = type.getClass();
    if (!struct) return { usize: 'ArrayBufferView | null', bool: 'boolean', void: 'void' }[type.toString()] ?? 'number';
    // A class without fields is a typed pointer to an array.
    if (fieldsOf(struct).length === 0) return 'ArrayBufferView | null';
    if ((this.structs.get(struct.name) ?? struct) !== struct) throw new Error(`Two structs are named ${struct.name}.`);
    this.structs.set(struct.name, struct);
    return `Struct<'${struct.name}'>`;
  }

  /**
   * @override
   * @param {Program} program
   */
  afterInitialize(program) {
    const [serial, spread, structs] = [['Kernels {'], ['ParallelKernels {'], ['Structs {']];
    /** @type {Set<string>} */
    const taken = new Set();
    for (const kernel of new Set(exportsOf(program.filesByName.get(ENTRY)))) {
      // `export *` brings classes along.
      const signature = 'functionTypeNode' in kernel && program.resolver.resolveFunction(kernel, null)?.signature;
      if (!signature) continue;
      // The compiler would silently export only one of them.
      if (taken.has(kernel.name)) throw new Error(`Two kernels are named ${kernel.name}.`);
      taken.add(kernel.name);
      const names = kernel.functionTypeNode.parameters.map(({ name }) => name.text);
      const typed = signature.parameterTypes.map((type, index) => `${names[index]}: ${this.typeOf(type)}`);
      const returned = signature.returnType.toString() === 'void' ? 'void' : 'number';
      serial.push(`  ${kernel.name}(${typed.join(', ')}): ${returned};`);
      if (names[0] !== 'begin') continue;
      spread.push(`  ${kernel.name}(${['total: number', 'grain: number', ...typed.slice(2)].join(', ')}): void;`);
    }
    /** @type {Record<string, object>} */
    const layouts = {};
    for (const [name, struct] of this.structs) {
      const fields = fieldsOf(struct);
      // A field with an initialiser is the kernel's own state. TypeScript may leave it out, and it is then zero.
      const typed = fields.map(
        (field) => `${field.name}${field.prototype.initializerNode ? '?' : ''}: ${this.typeOf(field.type)}`,
      );
      structs.push(`  ${name}: { ${typed.join('; ')} };`);
      layouts[name] = {
        bytes: Math.ceil(struct.nextMemoryOffset / 8) * 8,
        fields: Object.fromEntries(fields.map((field) => [field.name, [field.memoryOffset, scalarOf(field.type)]])),
      };
    }
    const lines = [
      'export type Struct<Name extends keyof Structs> = Uint8Array & { readonly struct: Name };',
      ...[serial, spread, structs].map((members) => `export interface ${members.join('\n')}\n}`),
      `export const STRUCT_LAYOUTS = ${JSON.stringify(layouts)} as const;`,
    ];
    mkdirSync(DECLARATIONS, { recursive: true });
    writeFileSync(`${DECLARATIONS}/kernels.ts`, `${lines.join('\n')}\n`);
  }
}
