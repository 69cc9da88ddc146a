import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { retryWhileHeld, syncFolder } from '../../../../native-worker/io/files/durable.ts';
import { temporaryFolder } from '../../../support/files.ts';

/** A rename that fails so many times before it works. */
const failing = (times, code) =>
  vi.fn(() => {
    if (times-- > 0) throw Object.assign(new Error(code), { code });
  });

test.each(['EPERM', 'EACCES', 'EBUSY'])('Windows waits for a scanner to let go of a file: %s', (code) => {
  const [rename, wait] = [failing(3, code), vi.fn()];
  retryWhileHeld(rename, 'win32', wait);
  expect(rename).toHaveBeenCalledTimes(4);
  expect(wait.mock.calls.flat()).toEqual([10, 20, 40]);
});

test.each([
  ['win32', 'EBUSY', 9],
  ['win32', 'ENOENT', 1],
  ['linux', 'EBUSY', 1],
  ['darwin', 'EPERM', 1],
])('on %s, a lasting %s is thrown after %i tries', (platform, code, tries) => {
  const rename = failing(Infinity, code);
  expect(() => retryWhileHeld(rename, platform, vi.fn())).toThrow(code);
  expect(rename).toHaveBeenCalledTimes(tries);
});

test.skipIf(process.platform === 'win32')('a folder is synced wherever it can be opened', () => {
  const folder = temporaryFolder();
  expect(['linux', 'darwin', 'win32'].map((platform) => syncFolder(folder, platform))).toEqual([true, true, false]);
  expect(syncFolder(join(folder, 'gone'), 'linux')).toBe(false);
});
