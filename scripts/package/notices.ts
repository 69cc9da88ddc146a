// The licences of all that a package holds and we didn't write.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../../main/setup/shell.ts';

interface Installed {
  name: string;
  version: string;
  license?: string;
  path: string;
  /** From the project's folder, so empty for the project itself. */
  location: string;
}

/** It leaves no trace in a source map, yet part of its standard library is in the kernels. */
const COMPILER = 'assemblyscript';

function packagesBundledIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.map'))
    .flatMap((name) => {
      const { sources } = JSON.parse(readFileSync(join(folder, name), 'utf8')) as { sources: string[] };
      return sources.flatMap((source) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(source)?.[1] ?? []);
    });
}

/** libvips and what it links are listed in the README of the package that holds them. */
const statesTerms = (name: string, file: string): boolean =>
  /^(licen[cs]e|copying|notice)/i.test(file) || (name.startsWith('@img/sharp-') && file === 'README.md');

/** What a package's own files leave unsaid. */
const REMARKS: Record<string, string> = {
  'libraw-wasm': 'Its WebAssembly module holds LibRaw (LGPL-2.1 or CDDL-1.0) and Little CMS (MIT).',
};

function noticeOf({ name, version, license, path }: Installed): string {
  const files = readdirSync(path, { withFileTypes: true }).filter(
    (file) => file.isFile() && statesTerms(name, file.name),
  );
  const texts = files.map((file) => readFileSync(join(path, file.name), 'utf8').trim());
  return [`## ${name} - ${version} (${license ?? 'see below'})`, ...texts, REMARKS[name] ?? ''].join('\n\n');
}

/** Fills dist/notices. Vite has listed what is in the window's bundle, and Electron brings its own. */
export function writeNotices(): void {
  const bundled = ['dist/app', 'dist/cli'].flatMap((folder) => packagesBundledIn(join(ROOT, folder)));
  const query = (selector: string): Installed[] =>
    JSON.parse(run(`npm query "${selector}"`, [], { shell: true, cwd: ROOT })) as Installed[];
  const used = new Set([...bundled, COMPILER]);
  const packages = [
    ...query('.prod'),
    ...query('.dev').filter(({ name, location }) => used.has(name) && location === `node_modules/${name}`),
  ];
  const windowNotices = readFileSync(join(ROOT, 'dist/renderer/notices.md'), 'utf8').replace(/^[^]*?(?=^## )/m, '');
  const photographs = readFileSync(join(ROOT, 'samples/README.md'), 'utf8').replace(/^# /, '## ');
  const folder = join(ROOT, 'dist/notices');
  mkdirSync(folder, { recursive: true });
  const parts = [
    '# Third-party notices',
    ...new Set(packages.filter(({ location }) => location).map(noticeOf)),
    windowNotices,
    photographs,
  ];
  writeFileSync(join(folder, 'THIRD-PARTY.md'), parts.join('\n\n'));
}
