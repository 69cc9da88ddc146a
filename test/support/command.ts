import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The built command line. `npm test` builds it first; otherwise run `npm run build -- kernels cli`. */
export const COALIGN = fileURLToPath(new URL('../../dist/cli/coalign.js', import.meta.url));

/** Runs `coalign`, and gives its `status`, `stdout` and `stderr`. */
export const coalign = (...args) => spawnSync(process.execPath, [COALIGN, ...args.map(String)], { encoding: 'utf8' });

export const sample = (name) => fileURLToPath(new URL(`../../samples/${name}`, import.meta.url));
