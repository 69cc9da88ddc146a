// What programs can rely on, listed in a form that can be recorded at a release and compared ever after.
import { execFile } from 'node:child_process';
import { z } from 'zod';

/** Runs a command line, and gives all that it printed whether or not it succeeded. */
export const printedBy = (program, words, cwd = undefined) =>
  new Promise((resolve) =>
    execFile(process.execPath, [program, ...words], { cwd }, (_, stdout, stderr) => resolve(stdout + stderr)),
  );

const section = (help, title) =>
  new RegExp(`^${title}:\\n((?: .*\\n)*)`, 'm').exec(help)?.[1].split(/^ {2}(?! )/m) ?? [];

/** Each flag, and `--flag=choice` for each of its choices. */
function flagsIn(help) {
  return section(help, 'Options').flatMap((entry) => {
    const names = entry.split(/ {2}|\n/)[0].match(/(?<=^|, )-[\w-]+/g) ?? [];
    const choices = /\(choices:([^)]*?)(default:|\))/.exec(entry)?.[1].match(/(?<=\s")[^"]+/g) ?? [];
    return [...names, ...choices.map((choice) => `${names.at(-1)}=${choice}`)];
  });
}

/** The flags of every command, as its help lists them. */
export async function commandsOf(program, words = []) {
  const [help, ...tools] = (await printedBy(program, [...words, '--help'])).split(/^(?=Usage: )/m);
  const commands = { [words.join(' ')]: flagsIn(help) };
  for (const tool of tools) commands[/^Usage: coalign (.*?) \[/.exec(tool)[1]] = flagsIn(tool);
  const inner = section(help, 'Commands').flatMap((entry) => entry.match(/^(?!help)[\w-]+/) ?? []);
  return Object.assign(commands, ...(await Promise.all(inner.map((name) => commandsOf(program, [...words, name])))));
}

function pathsIn(schema, path) {
  const { properties = {}, items, anyOf = [], oneOf = [], enum: choices = [] } = schema;
  return [
    ...choices.map((choice) => `${path}=${choice}`),
    ...Object.entries(properties).flatMap(([name, inner]) => [`${path}.${name}`, ...pathsIn(inner, `${path}.${name}`)]),
    ...[items ?? [], anyOf, oneOf].flat().flatMap((inner) => pathsIn(inner, path)),
  ];
}

/** Every field of a schema, to any depth, and `field=choice` for each of its choices. */
export const fieldsOf = (schema, io) => [
  ...new Set(pathsIn(z.toJSONSchema(schema, { io, unrepresentable: 'any' }), '').map((path) => path.slice(1))),
];

export function schemasOf(operations, solvers) {
  const ofOperations = Object.entries(operations).flatMap(([name, { inputs, options, result }]) => [
    [`${name} inputs`, fieldsOf(inputs, 'input')],
    [`${name} options`, fieldsOf(options, 'input')],
    [`${name} result`, fieldsOf(result, 'output')],
  ]);
  const exported = Object.entries(solvers).filter(([, value]) => value instanceof z.ZodType);
  return Object.fromEntries([...ofOperations, ...exported.map(([name, schema]) => [name, fieldsOf(schema, 'input')])]);
}
