#!/usr/bin/env node
// The `coalign` executable. It does no more than it must before it hands over to the bundled program.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { loadBundle } from '../../native-worker/parallel/code-cache.ts';
import { needsRelaunch, relaunch } from './address-limit.ts';
import type * as Program from './coalign.ts';

// Codecs share libuv's threads with the disk, and there are four unless this is set before their first use. Node's
// module loader would use them, so this file is built as CommonJS.
process.env.UV_THREADPOOL_SIZE ??= String(Math.min(availableParallelism() + 2, 32));

/** Settles when the command has ended. */
export const finished = needsRelaunch()
  ? relaunch()
  : loadBundle<typeof Program>(join(__dirname, '../program/program.cjs')).exports.main();
