#!/usr/bin/env node
// Takes the arguments that electron-builder gives fpm, which it would have to download, and makes the same package with
// dpkg-deb. Plain JavaScript, since electron-builder runs it as a program.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** @type {Map<string, string[]>} */
const flags = new Map();
const mappings = [];
const words = process.argv.slice(2).filter((word) => word !== '--force');
for (let word; (word = words.shift()) !== undefined;) {
  if (word.startsWith('-')) flags.set(word, [...(flags.get(word) ?? []), words.shift() ?? '']);
  else mappings.push(word);
}
/** @param {string} flag */
const valueOf = (flag) => (flags.get(flag) ?? []).join(', ');

const root = mkdtempSync(join(tmpdir(), 'coalign-deb-'));
try {
  for (const mapping of mappings) {
    const split = mapping.lastIndexOf('=');
    cpSync(mapping.slice(0, split), join(root, mapping.slice(split + 1)), { recursive: true, verbatimSymlinks: true });
  }
  const control = {
    Package: valueOf('--name'),
    Version: valueOf('--version'),
    Architecture: valueOf('--architecture'),
    Maintainer: valueOf('--maintainer'),
    'Installed-Size': parseInt(execFileSync('du', ['-sk', root], { encoding: 'utf8' })),
    Depends: valueOf('-d'),
    Recommends: valueOf('--deb-recommends'),
    Section: valueOf('--category'),
    Priority: valueOf('--deb-priority'),
    Homepage: valueOf('--url'),
    Description: valueOf('--description'),
  };
  mkdirSync(join(root, 'DEBIAN'));
  const lines = Object.entries(control).flatMap(([field, value]) => (value ? [`${field}: ${value}\n`] : []));
  writeFileSync(join(root, 'DEBIAN/control'), lines.join(''));
  for (const [script, flag] of Object.entries({ postinst: '--after-install', postrm: '--after-remove' })) {
    cpSync(valueOf(flag), join(root, 'DEBIAN', script));
    chmodSync(join(root, 'DEBIAN', script), 0o755);
  }
  execFileSync('chmod', ['-R', 'u+w,go-w,a+rX', root]);
  const compression = `-Z${valueOf('--deb-compression').replace(/^gz$/, 'gzip')}`;
  execFileSync('dpkg-deb', ['--root-owner-group', compression, '--build', root, valueOf('--package')]);
} finally {
  rmSync(root, { recursive: true, force: true });
}
