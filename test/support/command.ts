import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The built command line. `npm test` builds it first; otherwise run `npm run build -- kernels cli`. */
export const COALIGN = fileURLToPath(new URL('../../dist/cli/coalign.js', import.meta.url));

/** Coalign opens no connection, and Node would spend a tenth of a second on these certificates at every start. */
const environment = () => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined });

/** Runs `coalign`, and gives its `status`, `stdout` and `stderr`. */
export const coalign = (...args) =>
  spawnSync(process.execPath, [COALIGN, ...args.map(String)], { encoding: 'utf8', env: environment() });

export const sample = (name) => fileURLToPath(new URL(`../../samples/${name}`, import.meta.url));
