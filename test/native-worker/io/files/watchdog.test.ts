import { createHook } from 'node:async_hooks';
import { afterEach, expect, test, vi } from 'vitest';
import { keepFileThreadsAwake } from '../../../../native-worker/io/files/watchdog.ts';

afterEach(() => void vi.useRealTimers());

test.each([
  ['linux', ['RANDOMBYTESREQUEST', 'RANDOMBYTESREQUEST']],
  ['darwin', []],
  ['win32', []],
])(
  'on %s, the requests that wake the file threads in two seconds are %j, and none touches a disk',
  (platform, expected) => {
    vi.useFakeTimers();
    keepFileThreadsAwake(platform);
    const requests = [];
    const hook = createHook({ init: (_, type) => void requests.push(type) }).enable();
    vi.advanceTimersByTime(2000);
    hook.disable();
    expect(requests).toEqual(expected);
  },
);
