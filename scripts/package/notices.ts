// The licences of all that a package holds and we didn't write. Whatever has no known terms stops the packaging.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ROOT } from '../../main/setup/shell.ts';
import { ABOUT_COMPILED, COMPILED_INTO, LIBRARIES, UNSTATED } from './compiled.ts';

interface Package {
  name: string;
  version: string;
  license?: string;
  folder: string;
}

const textOf = (...path: string[]): string => readFileSync(resolve(ROOT, ...path), 'utf8').trim();
const packageAt = (folder: string): Package => ({ ...(JSON.parse(textOf(folder, 'package.json')) as Package), folder });

/** AssemblyScript leaves no trace in a source map, yet part of its standard library is in the kernels. */
const COMPILER = 'node_modules/assemblyscript';

/** The folders of the packages whose code is in these parts of the build. */
function bundledIn(parts: string[]): string[] {
  return parts
    .map((part) => join(ROOT, 'dist', part))
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder).flatMap((name) => (name.endsWith('.map') ? join(folder, name) : [])))
    .flatMap((map) =>
      (JSON.parse(textOf(map)) as { sources: string[] }).sources.flatMap((source) => {
        const [folder, name] = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(source) ?? [];
        if (!folder) return [];
        // A package that is itself a bundle gives the place that its parts had on its author's computer.
        return existsSync(resolve(dirname(map), folder)) ? resolve(dirname(map), folder) : `node_modules/${name}`;
      }),
    );
}

/** The folders of the packages that the app takes along whole. Those for other systems are not installed. */
function dependencies(): string[] {
  const { packages } = JSON.parse(textOf('package-lock.json')) as { packages: Record<string, { dev?: boolean }> };
  return Object.keys(packages).filter((folder) => folder && !packages[folder].dev && existsSync(join(ROOT, folder)));
}

const isSharpBinary = ({ name }: Package): boolean => name.startsWith('@img/sharp-');

export function noticeOf(folder: string): string {
  const found = packageAt(folder);
  const { name, version, license = 'see below' } = found;
  const statesTerms = (file: string): boolean =>
    /^(licen[cs]e|copying|notice)/i.test(file) || (isSharpBinary(found) && file === 'README.md');
  const files = readdirSync(resolve(ROOT, folder), { withFileTypes: true }).filter((file) => file.isFile());
  const terms = files.flatMap((file) => (statesTerms(file.name) ? textOf(folder, file.name) : []));
  const text = terms.join('\n\n') || UNSTATED[name];
  if (!text) throw new Error(`${name} has no licence file. Give its terms in scripts/package/compiled.ts.`);
  return `## ${name} - ${version} (${license})\n\n${text}`;
}

function librariesIn(found: Package): string[] {
  if (!isSharpBinary(found)) return COMPILED_INTO[found.name] ?? [];
  return Array.from(textOf(found.folder, 'README.md').matchAll(/^\| ([a-z][\w-]*) +\|/gm), ([, name]) => name);
}

export function libraryNotice(name: string, holders: string[]): string {
  const library = LIBRARIES[name];
  if (!library) throw new Error(`${holders[0]} holds ${name}. Give its terms in scripts/package/compiled.ts.`);
  const terms = library.terms ?? textOf('build/licences/libraries', `${library.file ?? name}.txt`);
  return `## ${name}\n\nIt is in ${holders.join(', ')}. Its source code is at ${library.source}\n\n${terms}`;
}

function compiledNotices(packages: Package[]): string[] {
  const holders = new Map<string, string[]>();
  for (const found of packages)
    for (const name of librariesIn(found)) holders.set(name, [...(holders.get(name) ?? []), found.name]);
  const standard = readdirSync(join(ROOT, 'build/licences/standard'));
  return [
    `# Libraries compiled into those packages\n\n${ABOUT_COMPILED}`,
    ...[...holders.keys()].sort().map((name) => libraryNotice(name, holders.get(name) ?? [])),
    '# Licences that are named above',
    ...standard.map((file) => `## ${file.replace('.txt', '')}\n\n${textOf('build/licences/standard', file)}`),
  ];
}

const document = (...parts: string[]): string => `${['# Third-party notices', ...new Set(parts)].join('\n\n')}\n`;

/** For the npm package, which holds only our bundles. */
export const packageNotices = (): string =>
  document(
    'These packages are bundled into Coalign. Those that npm installs beside it come with notices of their own.',
    ...[...bundledIn(['cli', 'program', 'kernels', 'library']), COMPILER].map(noticeOf).sort(),
  );

/** For the app. Vite has listed what is in the window's bundle. */
export function appNotices(): string {
  const whole = dependencies();
  return document(
    "Electron's and Chromium's are in LICENSE.electron.txt and LICENSES.chromium.html, which come with the app.",
    ...[...whole, ...bundledIn(['app', 'cli', 'program', 'kernels']), COMPILER].map(noticeOf).sort(),
    textOf('dist/renderer/notices.md').replace(/^[^]*?(?=^## )/m, ''),
    textOf('samples/README.md').replace(/^# /, '## '),
    ...compiledNotices(whole.map(packageAt)),
  );
}

export function writeNotices(folder: string, notices: string): void {
  mkdirSync(join(ROOT, folder), { recursive: true });
  writeFileSync(join(ROOT, folder, 'THIRD-PARTY.md'), notices);
}
