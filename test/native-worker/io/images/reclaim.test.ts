import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { reclaimBefore } from '../../../../native-worker/io/images/reclaim.ts';

test('a large photograph that is no longer used is collected before the next is decoded', async () => {
  await reclaimBefore(200e6);
  const unused = new WeakRef(new Uint8Array(16));
  await setImmediate();
  await reclaimBefore(200e6);
  expect(unused.deref()).toBeUndefined();
});
