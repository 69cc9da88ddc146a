import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { cached } from '../../main/setup/cache.ts';
import { checkIntegrity } from '../../scripts/setup/fallback-electron.ts';
import { requirePrograms } from '../../scripts/setup/system.ts';
import { temporaryFolder } from '../support/files.ts';

afterEach(() => vi.unstubAllEnvs());

test('a cache entry is made once, whole or not at all, even in a race', async () => {
  const cache = temporaryFolder();
  vi.stubEnv('COALIGN_CACHE', cache);
  await expect(cached('tool', () => Promise.reject(new Error('interrupted')))).rejects.toThrow('interrupted');
  expect(readdirSync(cache)).toEqual([]);
  const make = vi.fn((folder) => writeFileSync(join(folder, 'file'), 'whole'));
  await Promise.all([cached('tool', make), cached('tool', make)]);
  make.mockClear();
  expect(readFileSync(join(await cached('tool', make), 'file'), 'utf8')).toBe('whole');
  expect([readdirSync(cache), make.mock.calls]).toEqual([['tool'], []]);
});

test('a fallback runtime with another hash is refused', async () => {
  const archive = join(temporaryFolder(), 'runtime.tgz');
  writeFileSync(archive, 'something else');
  await expect(checkIntegrity(archive)).rejects.toThrow(/does not match its pinned hash/);
});

test.runIf(process.platform === 'linux')('what cannot be installed is named with the command that installs it', () => {
  vi.stubEnv('PATH', temporaryFolder());
  expect(() => requirePrograms({ Xvfb: 'xvfb' })).toThrow(/lacks Xvfb.*sudo apt-get satisfy "xvfb"/s);
});
