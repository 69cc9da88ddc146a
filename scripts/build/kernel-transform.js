// Runs inside the AssemblyScript compiler, which loads plain JavaScript only.
import { mkdirSync, writeFileSync } from 'node:fs';
import { Transform } from 'assemblyscript/transform';

/** @import { File, FunctionPrototype, NamedTypeNode, Program, TypeNode } from 'assemblyscript' */

const DECLARATIONS = 'native-worker/parallel/generated';

/** @type {Record<string, string>} */
const PARAMETER_TYPES = { usize: 'ArrayBufferView | null', bool: 'boolean' };

/** @param {TypeNode} node */
const typeName = (node) => /** @type {NamedTypeNode} */ (node).name.identifier.text;

/** @type {(file: File | undefined) => FunctionPrototype[]} */
const exportsOf = (file) => [
  .../** @type {FunctionPrototype[]} */ ([...(file?.exports?.values() ?? [])]),
  ...(file?.exportsStar ?? []).flatMap(exportsOf),
];

export default class KernelTransform extends Transform {
  /**
   * Writes TypeScript's view of the kernels, from their AssemblyScript signatures.
   * @override
   * @param {Program} program
   */
  afterInitialize(program) {
    const serial = [];
    const spread = [];
    /** @type {Record<string, string[]>} */
    const families = {};
    for (const { name, internalName, functionTypeNode } of exportsOf(
      program.filesByName.get('native-worker/kernels/index'),
    )) {
      const { parameters, returnType } = functionTypeNode;
      const typed = parameters.map(({ name, type }) => `${name.text}: ${PARAMETER_TYPES[typeName(type)] ?? 'number'}`);
      serial.push(`  ${name}(${typed.join(', ')}): ${typeName(returnType) === 'void' ? 'void' : 'number'};`);
      if (parameters[0]?.name.text !== 'begin') continue;
      spread.push(`  ${name}(${['total: number', 'grain: number', ...typed.slice(2)].join(', ')}): void;`);
      (families[internalName.split('/')[2]] ??= []).push(name);
    }
    const lines = ['export interface Kernels {', ...serial, '}', 'export interface ParallelKernels {', ...spread, '}'];
    lines.push(`export const RANGE_KERNELS = ${JSON.stringify(families)};`);
    mkdirSync(DECLARATIONS, { recursive: true });
    writeFileSync(`${DECLARATIONS}/kernels.ts`, `${lines.join('\n')}\n`);
  }
}
