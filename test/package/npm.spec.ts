// Installs the npm package outside the checkout. From git, that is the last commit. COALIGN_NODE names another Node to try.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../main/setup/shell.ts';
import { expect, test } from '../e2e/fixtures.ts';
import { sample } from '../support/command.ts';

const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const SOURCES = {
  'npm pack': (home) => `./${run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', home).trim()}`,
  git: () => `git+${pathToFileURL(ROOT)}`,
};

for (const [name, source] of Object.entries(SOURCES)) {
  test(`from ${name}, the command and the manual's example work`, ({ home }) => {
    test.setTimeout(900_000);
    writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
    run(home, 'npm', 'install', '--no-audit', '--no-fund', source(home));
    const notices = readFileSync(join(home, 'node_modules/coalign/dist/library/THIRD-PARTY.md'), 'utf8');
    expect(notices).toContain('## zod - ');
    const manual = readFileSync(join(home, 'node_modules/coalign/docs/reference/library.md'), 'utf8');
    writeFileSync(join(home, 'example.js'), /```js\n([^]*?)```/.exec(manual)[1]);
    const photos = [1, 2].map((number) => sample(`bracket-${number}.jpg`));

    for (const [index, node] of [process.execPath, process.env.COALIGN_NODE].filter(Boolean).entries()) {
      const coalign = (...args) => run(home, node, 'node_modules/.bin/coalign', ...args);
      coalign('project', 'create', `Trip${index}`);
      coalign('project', 'add', `Trip${index}`, ...photos);
      expect(coalign('project', 'run', `Trip${index}`, 'align')).toContain('aligned');
      expect(run(home, node, 'example.js', ...photos)).toMatch(/^aligned \[[^]*\n0000022222\n$/);
    }

    const check = ['--noEmit', '--strict', '--checkJs', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
    const tsc = (file) =>
      run(
        home,
        process.execPath,
        join(ROOT, 'node_modules/typescript/bin/tsc'),
        ...check,
        '--typeRoots',
        join(ROOT, 'node_modules/@types'),
        file,
      );
    expect(tsc('example.js')).toBe('');
    writeFileSync(
      join(home, 'wrong.js'),
      readFileSync(join(home, 'example.js'), 'utf8').replace("'similarity'", "'wobbly'"),
    );
    expect(() => tsc('wrong.js')).toThrow();
  });
}
