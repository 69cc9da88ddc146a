// The entry of a pool's worker.
import { loadBundle } from './code-cache.ts';

loadBundle<{ serve(): never }>(__filename.replace(/\.cjs$/, '-tasks.cjs')).exports.serve();
