// Clusters often limit a process's address space (`ulimit -v`). By default V8 reserves up to 10 GiB of addresses round
// every WebAssembly memory, so that the processor can check bounds, and each decoder has a memory of its own.
import { readFileSync } from 'node:fs';

/** Node's flag that has V8 check bounds itself, and reserve no more than a memory's maximum. */
export const EXPLICIT_BOUNDS_FLAG = '--disable-wasm-trap-handler';

/** The solvers' memory, sharp's and two decoders' at 10 GiB each, and room for threads. */
export const AMPLE_ADDRESS_SPACE = 64 * 2 ** 30;

/** The soft limit in the text of Linux's /proc/self/limits, in bytes. */
export const parseAddressLimit = (limits: string): number =>
  Number(/^Max address space\s+(\d+)/m.exec(limits)?.[1] ?? Infinity);

function readAddressLimit(): number {
  try {
    return parseAddressLimit(readFileSync('/proc/self/limits', 'latin1'));
  } catch {
    return Infinity;
  }
}

export const addressLimit = readAddressLimit();

export const describeAddressLimit = (): string =>
  `the address space is limited to ${(addressLimit / 2 ** 30).toFixed(1)} GB (ulimit -v)`;
