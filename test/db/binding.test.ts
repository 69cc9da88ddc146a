import { expect, test, vi } from 'vitest';
import { openSqlite } from '../../db/binding.ts';

test('SQLite works on this runtime', () => {
  const database = openSqlite(':memory:');
  expect(database.prepare('select ? || ? as text').get('写', '真')).toEqual({ text: '写真' });
  database.close();
});

test('an old runtime with no compiled binding gets a message, not a crash', async () => {
  vi.resetModules();
  vi.doMock('../../package.json', () => ({ default: { dependencies: { 'better-sqlite3': '0.0.0' } } }));
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, napi: '9' });
  const binding = await import('../../db/binding.ts');
  expect(() => binding.openSqlite(':memory:')).toThrow(/npm run build.*Node 22\.14/);
  vi.restoreAllMocks();
});
