import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSqlite } from '../../db/binding.ts';
import { openDatabase, pragmasFor } from '../../db/database.ts';
import { temporaryFolder } from '../support/files.ts';

const FIRST = "CREATE TABLE notes (text TEXT); INSERT INTO notes VALUES ('kept')";
const SECOND = 'ALTER TABLE notes ADD COLUMN stars INTEGER DEFAULT 3';

function saved(migrations) {
  const file = join(temporaryFolder(), 'project.sqlite');
  openDatabase(file, { migrations }).close();
  return file;
}

function contents(db) {
  const found = { format: db.pragma('user_version', { simple: true }), notes: db.prepare('SELECT * FROM notes').all() };
  db.close();
  return found;
}

test('an older format is backed up, then migrated', () => {
  const file = saved([FIRST]);
  expect(contents(openDatabase(file, { migrations: [FIRST, SECOND] }))).toEqual({
    format: 2,
    notes: [{ text: 'kept', stars: 3 }],
  });
  expect(contents(openSqlite(`${file}.format-1.backup`))).toEqual({ format: 1, notes: [{ text: 'kept' }] });
});

test('a migration that fails changes nothing', () => {
  const file = saved([FIRST]);
  expect(() => openDatabase(file, { migrations: [FIRST, SECOND, 'not SQL'] })).toThrow(file);
  expect(contents(openDatabase(file, { migrations: [FIRST] }))).toEqual({ format: 1, notes: [{ text: 'kept' }] });
});

test('a newer format is refused by name, and left as it is', () => {
  const file = saved([FIRST, SECOND]);
  const before = readFileSync(file);
  expect(() => openDatabase(file, { migrations: [FIRST] })).toThrow(
    /newer Coalign \(format 2; this one reads up to 1\)/,
  );
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('other databases and other files are refused', () => {
  const [foreign, text] = ['foreign', 'text'].map((name) => join(temporaryFolder(), name));
  openSqlite(foreign).exec(FIRST).close();
  writeFileSync(text, 'a letter, and long enough to have a header '.repeat(10));
  expect(() => openDatabase(foreign)).toThrow('not a Coalign project');
  expect(() => openDatabase(text)).toThrow(`${text}: the project's database is damaged`);
});

test('on macOS a commit is forced out of the drive’s cache', () => {
  const syncsFully = (platform) => {
    const db = openSqlite(join(temporaryFolder(), 'project.sqlite'));
    for (const pragma of pragmasFor(platform)) db.pragma(pragma);
    const settings = ['synchronous', 'fullfsync'].map((name) => db.pragma(name, { simple: true }));
    db.close();
    return settings.join();
  };
  expect(['darwin', 'linux', 'win32'].map(syncsFully)).toEqual(['2,1', '2,0', '2,0']);
});
