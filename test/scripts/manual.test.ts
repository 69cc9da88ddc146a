import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { FLAGS_PAGE, flagsPage } from '../../scripts/flags-page.ts';

const pages = ['README.md', ...readdirSync('docs', { recursive: true }).map((name) => join('docs', name))].filter(
  (file) => file.endsWith('.md'),
);
const read = (file) => readFileSync(file, 'utf8');

test('the page of flags is what `npm run docs` makes', async () => {
  expect(read(FLAGS_PAGE)).toBe(await flagsPage());
});

test.each(pages)('the links of %s lead somewhere, and its flags exist', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
  const known = new Set(read(FLAGS_PAGE).match(/--[\w-]+/g));
  const typed =
    read(page)
      .match(/^coalign .*/gm)
      ?.flatMap((line) => line.match(/--[\w-]+/g) ?? []) ?? [];
  expect(typed.filter((flag) => !known.has(flag))).toEqual([]);
});
