// The rules of docs/architecture.md that ESLint can't check, since they span files.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ROOT = new URL('../', import.meta.url);
const read = (file) => readFileSync(new URL(file, ROOT), 'utf8');

const SOURCES = ['db', 'main', 'native-worker', 'renderer'].flatMap((layer) =>
  readdirSync(new URL(layer, ROOT), { recursive: true })
    .map((name) => `${layer}/${name.replaceAll('\\', '/')}`)
    .filter((file) => /\.(ts|svelte)$/.test(file) && !file.includes('node_modules')),
);

/** What a file imports as it loads, types included. */
function importsOf(file) {
  const text = read(file);
  const script = file.endsWith('.svelte') ? (text.match(/<script[^>]*>[^]*?<\/script>/g) ?? []).join('\n') : text;
  return ts
    .createSourceFile(file, script.replaceAll(/<\/?script[^>]*>/g, ''), ts.ScriptTarget.Latest)
    .statements.flatMap((statement) => statement.moduleSpecifier?.text ?? [])
    .filter((name) => name.startsWith('.'))
    .map((name) => posix.join(posix.dirname(file), /\.\w+$/.test(name) ? name : `${name}.ts`));
}

function circlesIn(graph) {
  const [done, circles] = [new Set(), []];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

test('a circle of imports is noticed', () => {
  expect(circlesIn(new Map(Object.entries({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'] })))).toEqual(['b > c > b']);
});

test('no imports go in a circle', () => {
  const graph = new Map(SOURCES.map((file) => [file, importsOf(file)]));
  expect(graph.get('main/tools/index.ts')).toContain('main/tools/align/index.ts');
  expect(circlesIn(graph)).toEqual([]);
});

test('an exported type name means one type', () => {
  const homes = {};
  // A kernel's struct may have the name of the TypeScript type that it stands for.
  for (const file of SOURCES.filter((each) => !each.includes('/kernels/'))) {
    for (const [, name] of read(file).matchAll(/^export (?:abstract )?(?:class|interface|type) (\w+)/gm))
      (homes[name] ??= []).push(file);
  }
  expect(homes.CoalignError).toHaveLength(1);
  expect(Object.entries(homes).filter(([, files]) => files.length > 1)).toEqual([]);
});

test.each(['main', 'renderer', 'native-worker'])('%s has a folder for every tool, and lists each', (layer) => {
  const toolsOf = (folder) =>
    readdirSync(new URL(`${folder}/tools`, ROOT), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => name);
  expect(toolsOf(layer)).toEqual(toolsOf('native-worker'));
  const listed = importsOf(`${layer}/tools/index.ts`).map((file) => posix.dirname(file));
  expect(listed).toEqual(expect.arrayContaining(toolsOf(layer).map((name) => `${layer}/tools/${name}`)));
});
