// What is shipped is found here in other ways than the notices find it: from the manifests, the imports and the binaries.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { appNotices, libraryNotice, noticeOf, packageNotices } from '../../scripts/package/notices.ts';
import { saved } from '../support/files.ts';

const read = (...path) => readFileSync(join(...path), 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

function importedBy(...folders) {
  const sources = folders.flatMap((folder) => filesIn(folder, /\.(ts|svelte|css)$/)).map((file) => read(file));
  const imports = /(?:^ *@?import (?!type)(?:[^;']*from )?|\bimport\()'((?:@[\w-]+\/)?\w[\w.-]*)[/']/gm;
  const names = sources.flatMap((source) => Array.from(source.matchAll(imports), ([, name]) => name));
  return [...new Set(names)].filter((name) => !builtinModules.includes(name) && name !== 'electron');
}

function dependenciesOf(folder, found = new Set<string>()) {
  const { dependencies, optionalDependencies } = JSON.parse(read(folder, 'package.json'));
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const installed = [folder, '.'].map((base) => join(base, 'node_modules', name)).find(existsSync);
    if (installed && !found.has(name)) dependenciesOf(installed, found.add(name));
  }
  return [...found];
}

const missingFrom = (notices, names) => names.filter((name) => !notices.includes(`\n## ${name} - `));
const notices = appNotices();

test("the app's notices have every package that it installs or imports", () => {
  const shipped = [...dependenciesOf('.'), ...importedBy('main', 'db', 'native-worker', 'renderer'), 'assemblyscript'];
  expect(shipped).toEqual(expect.arrayContaining(['@img/colour', 'electron-log', 'svelte', 'bmp-ts']));
  expect(missingFrom(notices, shipped)).toEqual([]);
});

test("the npm package's notices have every package that is bundled into it", () => {
  const bundled = importedBy('main/cli', 'native-worker/solvers', 'native-worker/io').filter(
    (name) => !['sharp', 'better-sqlite3'].includes(name),
  );
  expect(bundled).toEqual(expect.arrayContaining(['commander', 'bmp-ts']));
  expect(missingFrom(packageNotices(), [...bundled, 'zod', 'assemblyscript'])).toEqual([]);
});

test('every package of compiled code says which libraries it holds', () => {
  const binaries = /\.(wasm|dll|dylib|so(\.\d+)*)$|^prebuilds.*\.node$/;
  const compiled = dependenciesOf('.').filter((name) => filesIn(join('node_modules', name), binaries).length > 0);
  expect(compiled).toEqual(expect.arrayContaining(['libraw-wasm', 'libheif-js', '@img/sharp-wasm32']));
  for (const name of compiled)
    expect(notices).toMatch(new RegExp(`^It is in .*${name}[,.].* source code is at http`, 'm'));
});

test("LibRaw, sharp's codecs and the LGPL are there in their own words", () => {
  const words = ['LibRaw LLC', 'COMMON DEVELOPMENT AND DISTRIBUTION', 'Sam Leffler', 'Alliance for Open Media'];
  for (const phrase of [...words, 'Version 2.1, February 1999', 'Version 3, 29 June 2007'])
    expect(notices.includes(phrase), phrase).toBe(true);
});

test('a package or a library of unknown terms stops the packaging', () => {
  const folder = dirname(saved('package.json', '{ "name": "silent", "version": "1.0.0" }'));
  expect(() => noticeOf(folder)).toThrow('silent has no licence file');
  expect(() => libraryNotice('libnew', ['sharp'])).toThrow('sharp holds libnew');
});
