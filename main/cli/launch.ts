#!/usr/bin/env node
// The `coalign` executable. It does no more than it must before it hands over to the bundled program.
import { fileURLToPath } from 'node:url';
import { loadBundle } from '../../native-worker/parallel/code-cache.ts';
import { needsRelaunch, relaunch } from './address-limit.ts';
import type * as Program from './coalign.ts';

if (needsRelaunch()) await relaunch();
else await loadBundle<typeof Program>(fileURLToPath(new URL('program.cjs', import.meta.url))).exports.main();
